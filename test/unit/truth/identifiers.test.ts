import { createStore, shape } from 'nuxt-shapestore/runtime'
import { describe, expect, it } from 'vitest'
import { computed } from 'vue'
import { failure } from './backend'
import { errorOf, ids, setUp, slugShape, someTasks, STORES, task, taskShape, titles } from './tasks'

const slugged = () => ({ '/tasks': ['first', 'old', 'last'].map((slug, index) => task(index + 1, { slug })) })
const bySlug = options => ({ tables: slugged(), shape: slugShape, identifier: 'slug', ...options })
const slugs = ({ data }) => data.value.list.map(row => row.slug)

describe.each(STORES)('the identifier in a reply to %s', (_, define) => {
  it.each([
    ['the body', { slug: 'new' }],
    ['the server', { title: 'New' }],
  ])('renames the row in every result, in its place, when %s chose it', async (_, body) => {
    const { api, tasks, list, show, quiet } = await setUp(define, bySlug())
    const [all, done] = [await list(), await list({ status: 'done' })]
    const one = await show('get', { params: { slug: 'old' } })
    api.on('PATCH /tasks/old', request => Object.assign(api.tables['/tasks'][1], request.body, { slug: 'new' }))
    await tasks.action.update({ params: { slug: 'old' }, body })
    expect([slugs(all), slugs(done), one.data.value.current.slug]).toEqual([['first', 'new', 'last'], ['new'], 'new'])
    expect([tasks.view.byId.value('old'), tasks.view.byId.value('new')?.slug]).toEqual([undefined, 'new'])
    await quiet()
    expect(api.takeReads()).toEqual(['/tasks?status=done'])
  })

  it('is the one that later writes go by, and the old one is not read again', async () => {
    const { api, tasks, show, quiet } = await setUp(define, bySlug({ invalidates: ['tasks'] }))
    const { data, error } = await show('get', { params: { slug: 'old' } })
    await tasks.action.update({ params: { slug: 'old' }, body: { slug: 'new' } })
    await quiet()
    await tasks.action.update({ params: { slug: 'new' }, body: { title: 'Edited' } })
    await quiet()
    expect([data.value.current.title, error.value]).toEqual(['Edited', null])
    expect(api.takeReads()).not.toContain('/tasks/old')
  })

  it('stays when a read from before the rename arrives', async () => {
    const { api, tasks, list, arrived, quiet } = await setUp(define, bySlug())
    const all = await list()
    const release = api.holdReply('GET /tasks')
    all.refresh()
    await arrived()
    await tasks.action.update({ params: { slug: 'old' }, body: { slug: 'new' } })
    release()
    await quiet()
    expect(slugs(all)).toEqual(['first', 'new', 'last'])
  })

  it('makes no second row when a read brings it first', async () => {
    const { api, tasks, list, arrived, quiet } = await setUp(define, bySlug())
    const all = await list()
    const release = api.holdReply('PATCH /tasks/old')
    tasks.action.update({ params: { slug: 'old' }, body: { slug: 'new' } })
    await arrived()
    await all.refresh()
    release()
    await quiet()
    expect(slugs(all)).toEqual(['first', 'new', 'last'])
  })

  it('is the old one again after a refusal', async () => {
    const { api, tasks, list } = await setUp(define, bySlug())
    const all = await list()
    api.on('PATCH /tasks/old', () => failure(409))
    await errorOf(tasks.action.update({ params: { slug: 'old' }, body: { slug: 'last' } }))
    expect([slugs(all), titles(all)]).toEqual([['first', 'old', 'last'], ['Task 1', 'Task 2', 'Task 3']])
  })

  it.each([true, false])('names the row behind a nickname, with optimistic: %s', async (optimistic) => {
    const tables = { '/tasks': someTasks().with(3, task(4, { slug: 'first-task' })) }
    const { list, show, update, quiet } = await setUp(define, { tables, optimistic })
    const [all, one] = [await list(), await show('get', { params: { id: 'first-task' } })]
    await update('first-task', { title: 'Saved' })
    expect(all.data.value.list).toEqual(someTasks().with(3, task(4, { title: 'Saved' })))
    await update(4, { title: 'Again' })
    await quiet()
    expect([one.data.value.current, ids(all)]).toEqual([task(4, { title: 'Again' }), [1, 2, 3, 4, 5, 6]])
  })

  it('names the row behind a nickname that is text, as identifiers are', async () => {
    const { api, tasks, list } = await setUp(define, bySlug())
    const all = await list()
    api.on('PATCH /tasks/mine', ({ body }) => Object.assign(api.tables['/tasks'][2], body))
    await tasks.action.update({ params: { slug: 'mine' }, body: { title: 'Saved' } })
    expect([slugs(all), titles(all)]).toEqual([['first', 'old', 'last'], ['Task 1', 'Task 2', 'Saved']])
  })

  it.each([['post', '/tasks/:slug'], ['post', '/tasks/:slug/copy'], ['patch', '/tasks/:slug/parent']])(
    'renames nothing after a %s of %s',
    async (method, url) => {
      const action = ({ api }) => ({ other: api[method]({ url }, { model: 'list', mode: 'patch' }) })
      const { api, tasks, list } = await setUp(define, bySlug({ action }))
      const all = await list()
      api.on(`${method.toUpperCase()} ${url.replace(':slug', 'old')}`, () => task(9, { slug: 'another' }))
      await tasks.action.other({ params: { slug: 'old' } })
      expect(all.data.value.list[1]).toEqual({ slug: 'old', title: 'Task 2', status: 'done' })
    },
  )

  it('is asked for after a write to a nickname with an empty reply', async () => {
    const tables = { '/tasks': [{ id: 'a', slug: 'mine', title: 'Old' }, { id: 'b', title: 'Other' }] }
    const textShape = shape(f => ({ id: f.string(), title: f.string() }))
    const { api, show, list, update, remove, quiet } = await setUp(define, { tables, shape: textShape })
    api.on('PATCH /tasks/mine', (_, usual) => void usual())
    const { data, stop } = await show('get', { params: { id: 'mine' } })
    await update('mine', { title: 'New' })
    await quiet()
    expect(data.value.current).toEqual({ id: 'a', title: 'New' })
    stop()
    const all = await list()
    await remove('mine')
    await quiet()
    expect(ids(all)).toEqual(['b'])
  })

  it('does not overrule a commit\'s own key', async () => {
    const commit = { model: 'list', mode: 'remove', key: ({ params }) => params.id }
    const action = ({ api }) => ({ archive: api.post({ url: '/tasks/:id/archive' }, commit) })
    const { api, tasks, list } = await setUp(define, { action })
    const all = await list()
    api.on('POST /tasks/2/archive', () => task(5))
    await tasks.action.archive({ params: { id: 2 } })
    expect(ids(all)).toEqual([1, 3, 4, 5, 6])
  })
})

describe.each([
  ['shares its rows', { shares: 'list' }],
  ['stands alone', {}],
])('a single model that %s', (_, options) => {
  const define = ({ optimistic }) => createStore({
    name: 'articles',
    model: ({ many, one }) => ({
      list: many(slugShape, { identifier: 'slug' }),
      current: one(slugShape, { identifier: 'slug', ...options }),
    }),
    view: ({ from }) => ({ current: from('current') }),
    action: ({ api }) => ({
      get: api.get({ url: '/tasks/:slug' }, { model: 'current', mode: 'set' }),
      favorite: api.post({ url: '/tasks/:slug/favorite', optimistic }, { model: 'current', mode: 'patch' }),
    }),
  })

  it.each([false, true])('takes a write about its own row only, with optimistic: %s', async (optimistic) => {
    const { api, tasks, show } = await setUp(define, { tables: slugged(), optimistic })
    const { data } = await show('get', { params: { slug: 'first' } })
    const shown = () => [data.value.current, tasks.view.current.value].map(({ slug, title }) => `${slug}: ${title}`)
    const favorite = (slug) => {
      api.on(`POST /tasks/${slug}/favorite`, () => ({ slug, title: 'Liked', status: 'open' }))
      return tasks.action.favorite({ params: { slug }, body: { title: 'Liked' } })
    }
    const other = favorite('last')
    expect(shown()).toEqual(['first: Task 1', 'first: Task 1'])
    await other
    expect(shown()).toEqual(['first: Task 1', 'first: Task 1'])
    await favorite('first')
    expect(tasks.view.current.value.title).toBe('Liked')
  })
})

describe('lookup and group', () => {
  const define = () => createStore({
    name: 'keys',
    model: ({ many }) => ({ list: many(taskShape) }),
    view: ({ lookup, group }) => ({
      byId: lookup('list'),
      withId: group('list', 'id'),
      byTitle: group('list', 'title'),
    }),
  })

  it('read keys as URLs do', () => {
    const { model, view } = define()
    model.list.set([task(1, { title: '7' }), task(2)])
    expect([view.byId.value('2'), view.withId.value('2')]).toEqual([task(2), [task(2)]])
    expect(view.byTitle.value(7)).toEqual([task(1, { title: '7' })])
  })

  it.each(['', ' 2', '2x', '0x2', 'null'])('find nothing for %j', (key) => {
    const { model, view } = define()
    model.list.set([task(0), task(2)])
    expect([view.byId.value(key), view.withId.value(key)]).toEqual([undefined, []])
  })

  it('follow a row that was asked for by text before it came', () => {
    const { model, view } = define()
    const title = computed(() => view.byId.value('2')?.title)
    expect(title.value).toBeUndefined()
    model.list.add(task(2))
    expect(title.value).toBe('Task 2')
    model.list.patch({ id: 2, title: 'Edited' })
    expect(title.value).toBe('Edited')
  })
})
