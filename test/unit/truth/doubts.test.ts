import { createStore, invalidateTags, persist, shape, useStoreInfiniteQuery, useStoreQuery } from 'nuxt-shapestore/runtime'
import { createTestApp } from 'nuxt-shapestore/testing'
import { describe, expect, it } from 'vitest'
import { z } from 'zod'
import { takeLogs } from '../../support/logs'
import { connect } from '../live/connect'
import { failure } from './backend'
import { errorOf, ids, mount, resource, setUp, slugShape, someTasks, STORES, task, taskShape, titles } from './tasks'

describe.each(STORES)('in %s', (_, define) => {
  describe('while a create is pending', () => {
    async function creating() {
      const world = await setUp(define, { tables: { '/tasks': [] } })
      const all = await world.list()
      const release = world.api.holdRequest('POST /tasks')
      world.create({ title: 'Task 1', status: 'open' })
      return { ...world, all, release }
    }

    it('a row that looks like it is itself in its own query, and in the list afterwards', async () => {
      const { api, all, show, release, quiet } = await creating()
      api.tables['/tasks'].push(task(1), task(2))
      const one = await show('get', { params: { id: 1 } })
      await all.refresh()
      expect([one.data.value.current, titles(all)]).toEqual([task(1), ['Task 1', 'Task 2']])
      release()
      await quiet()
      expect([one.data.value.current, ids(all)]).toEqual([task(1), [1, 2, 3]])
    })

    it('a pushed row that shares only a status shows, and the own one shows once', async () => {
      const { tasks, all, release, quiet } = await creating()
      const { upsert } = connect(tasks)
      upsert(task(7))
      upsert(task(1))
      expect(titles(all)).toEqual(['Task 1', 'Task 7'])
      release()
      await quiet()
      expect(ids(all).sort()).toEqual([1, 7])
    })
  })

  describe('a 404', () => {
    const causes = [['a write', ({ update }) => update(1, {})], ['an invalidation', ({ tasks }) => connect(tasks).invalidate()]]

    describe.each(causes)('after %s', (_, cause) => {
      it.each([{ status: 'open' }, { page: 1, limit: 2 }, { offset: 0 }, { created_after: '2030' }, { token: 't' }])('is an error for the list %j', async (query) => {
        const world = await setUp(define)
        const some = await world.list(query)
        const before = ids(some)
        world.api.on('GET /tasks', () => failure(404))
        await cause(world)
        await world.quiet()
        expect([ids(some), some.error.value?.status]).toEqual([before, 404])
      })
    })

    it('is an error for a row that someone else has deleted', async () => {
      const { api, tasks, show, quiet } = await setUp(define)
      const one = await show('get', { params: { id: 1 } })
      api.tables['/tasks'].shift()
      connect(tasks).invalidate()
      await quiet()
      expect(one.error.value?.status).toBe(404)
    })
  })

  it.each([
    ['a push', ({ live }) => live.upsert(task(1))],
    ['a catch-up', ({ live }) => live.invalidate()],
    ['a read of a list', ({ list }) => list()],
  ])('a restored row returns to its query after %s', async (_, tell) => {
    const world = await setUp(define)
    const one = await world.show('get', { params: { id: 1 } })
    const live = connect(world.tasks)
    live.remove(1)
    await world.quiet()
    await tell({ ...world, live })
    await world.quiet()
    expect([one.data.value?.current, one.error.value]).toEqual([task(1), null])
  })

  it('a late push under a slug that a write has replaced makes no second row', async () => {
    const tables = { '/tasks': [task(1, { slug: 'old' })] }
    const { tasks, list } = await setUp(define, { tables, shape: slugShape, identifier: 'slug' })
    const all = await list()
    const { upsert } = connect(tasks)
    await tasks.action.update({ params: { slug: 'old' }, body: { slug: 'new' } })
    upsert(task(1, { slug: 'old' }))
    expect(all.data.value.list.map(row => row.slug)).toEqual(['new'])
  })

  describe('rows in two languages', () => {
    const speaking = language => ({ headers: { 'Accept-Language': language } })
    async function open(options) {
      const world = await setUp(define, { staleTime: Infinity, ...options })
      const answer = ({ headers }) => task(1, { title: headers['accept-language'] })
      world.api.on('GET /tasks', request => [answer(request)])
      world.api.on('PATCH /tasks/1', answer)
      return world
    }

    it('do not mix when the visitor goes back to the first', async () => {
      const { show } = await open()
      for (const language of ['en', 'fr', 'en']) {
        const all = await show('list', speaking(language))
        expect(titles(all)).toEqual([language])
        all.stop()
      }
    })

    it('do not mix after a write in the other', async () => {
      const { show, update, quiet } = await open()
      const english = await show('list', speaking('en'))
      await update(1, {}, speaking('fr'))
      await quiet()
      expect(titles(english)).toEqual(['en'])
    })

    it('show together if `scope` names the header', async () => {
      const { show } = await open({ scope: ['accept-language'] })
      const both = [await show('list', speaking('en')), await show('list', speaking('fr'))]
      expect(both.map(titles)).toEqual([['en'], ['fr']])
    })
  })

  it('a call with `revalidate: false` leaves a query of the same request revalidated', async () => {
    const { tasks, list, update, quiet } = await setUp(define)
    const open = await list({ status: 'open' })
    await tasks.action.list({ query: { status: 'open' }, revalidate: false })
    await update(1, { status: 'done' })
    await quiet()
    expect(ids(open)).toEqual([3, 5])
  })

  it.each([
    ['a Set', id => ({ ids: new Set([id]) }), '{"ids":[7]}'],
    ['a Map', id => ({ by: new Map([[id, id]]) }), '{"by":{"7":7}}'],
    ['a key', id => ({ by: { [id]: true } }), '{"by":{"7":true}}'],
    ['URLSearchParams', id => new URLSearchParams({ id }), 'id=7'],
  ])('a temporary identifier in %s is not sent', async (_, bodyOf, sent) => {
    const { api, tasks, create } = await setUp(define, { action: ({ api }) => ({ link: api.post({ url: '/links' }) }) })
    api.on('POST /links', () => undefined)
    create({ title: 'New' })
    await tasks.action.link({ body: bodyOf(tasks.view.list.value[0].id) })
    expect(api.requests.at(-1).text).toBe(sent)
  })

  it.each([3, { id: 3 }, null])('a pending row does not show the field %j, which does not fit', async (owner) => {
    const ann = { id: 1, name: 'Ann' }
    const withOwner = shape.extend(taskShape, { owner: z.object({ id: z.number(), name: z.string() }) })
    const { api, list, update, create } = await setUp(define, { shape: withOwner, tables: { '/tasks': [task(1, { owner: ann })] } })
    const all = await list()
    for (const route of ['PATCH /tasks/1', 'POST /tasks']) api.on(route, () => failure(422))
    const calls = [update(1, { title: 'Edited', owner }), create({ title: 'New', owner })].map(errorOf)
    expect(all.data.value.list).toMatchObject([{ title: 'Edited', owner: ann }, { title: 'New', owner: { id: 0, name: '' } }])
    await Promise.all(calls)
  })
})

it.each([['9', '10'], ['v9', 'v10'], [5, 1]])('a row whose version goes from %j to %j takes saves and reads', async (from, to) => {
  const versioned = shape.extend(taskShape, { at: z.union([z.string(), z.number()]) })
  const { api, list, update } = await setUp(resource, { shape: versioned, version: 'at', tables: { '/tasks': [task(1, { at: from })] } })
  const all = await list()
  Object.assign(api.tables['/tasks'][0], { at: to, title: 'Read' })
  await all.refresh()
  expect(titles(all)).toEqual(['Read'])
  api.tables['/tasks'][0].at = from
  await all.refresh()
  await update(1, { at: to, title: 'Saved' })
  expect(titles(all)).toEqual(['Saved'])
})

it.each([
  ['9', '10'], ['v9', 'v10'], ['01J09A', '01J0A0'], ['0199', '019a'], ['17.25', '17.5'],
  ['2030-01-01T00:00:00Z', '2030-01-01T00:00:00.5Z'], ['2030-01-01T02:30+02:00', '2030-01-01T02:10+01:00'],
])('a push with the version %s is older than one with %s', async (older, newer) => {
  const tasks = resource({ shape: shape.extend(taskShape, { at: z.string() }), version: 'at' })
  const { upsert } = connect(tasks)
  for (const at of [older, newer, older]) upsert(task(1, { at }))
  expect(tasks.view.list.value[0].at).toBe(newer)
})

it('a write goes to the URL that its caller has spelled', async () => {
  const lower = shape(f => ({ id: f.string().toLowerCase(), title: f.string() }))
  const { api, list, update } = await setUp(resource, { shape: lower, tables: { '/tasks': [task('AB')] } })
  const all = await list()
  await update('AB', { title: 'Saved' })
  expect([api.requests[0].path, titles(all)]).toEqual(['/tasks/AB', ['Saved']])
})

it.each(['update', 'remove'])('a nickname that has moved on to another row leaves the list true after %s', async (write) => {
  const tables = { '/tasks': someTasks(3).with(0, task(1, { slug: 'next' })) }
  const world = await setUp(resource, { tables })
  const all = await world.list()
  await world.show('get', { params: { id: 'next' } })
  tables['/tasks'].forEach(row => row.slug = row.id === 2 ? 'next' : undefined)
  await world[write]('next', {})
  await world.quiet()
  expect(ids(all)).toEqual(tables['/tasks'].map(row => row.id))
})

it('a detail in another language does not stay in a cached list', async () => {
  const { api, show } = await setUp(resource, { staleTime: Infinity, detail: shape.extend(taskShape, { body: z.string() }) })
  const answer = ({ headers }) => task(1, { title: headers['x-language'], body: '' })
  api.on('GET /tasks', request => [answer(request)])
  api.on('GET /tasks/1', answer)
  ;(await show('list', { headers: { 'x-language': 'en' } })).stop()
  await show('get', { params: { id: 1 }, headers: { 'x-language': 'fr' } })
  expect(titles(await show('list', { headers: { 'x-language': 'en' } }))).toEqual(['en'])
})

it('a deleted row returns to its query after a bulk write has restored it', async () => {
  const action = ({ collection }) => ({ undo: collection.post('undo') })
  const { api, tasks, show, remove, quiet } = await setUp(resource, { action })
  const one = await show('get', { params: { id: 1 } })
  await remove(1)
  api.on('POST /tasks/undo', () => void api.tables['/tasks'].push(task(1)))
  await tasks.action.undo()
  await quiet()
  expect(one.data.value.current).toEqual(task(1))
})

it('a report under a parent that a write does not name is asked for again', async () => {
  const action = ({ api }) => ({ stats: api.get({ url: '/projects/:project/stats' }) })
  const { api, show, update, quiet } = await setUp(resource, { action })
  api.on('GET /projects/1/stats', () => ({}))
  await show('stats', { params: { project: 1 } })
  await update(1, { status: 'done' })
  await quiet()
  expect(api.takeReads()).toEqual(['/projects/1/stats'])
})

it('the rows in a bulk write\'s reply stay out of a page that has none of them', async () => {
  const action = ({ collection }) => ({ closeAll: collection.post('close') })
  const { api, tasks, list } = await setUp(resource, { action })
  const second = await list({ limit: 3, page: 2 })
  api.on('POST /tasks/close', () => [task(1, { status: 'done' })])
  await tasks.action.closeAll()
  expect([ids(second), tasks.view.list.value.length]).toEqual([[4, 5, 6], 3])
})

it.each(['settings', 'userSettings'])('a store named %s takes an empty reply for what `/settings` has brought', async (name) => {
  const define = () => createStore({
    name,
    model: ({ one }) => ({ mine: one(shape(f => ({ id: f.number(), theme: f.string() }))) }),
    view: ({ from }) => ({ mine: from('mine') }),
    action: ({ api }) => ({
      get: api.get({ url: '/settings' }, { model: 'mine', mode: 'set' }),
      save: api.patch({ url: '/users/:userId/settings' }, { model: 'mine', mode: 'patch' }),
      theme: api.patch({ url: '/users/:userId/theme' }, { model: 'mine', mode: 'patch' }),
    }),
  })
  const { api, tasks: store, show, quiet } = await setUp(define)
  const settings = { id: 1, theme: 'light' }
  api.on('GET /settings', () => settings)
  for (const end of ['settings', 'theme']) api.on(`PATCH /users/7/${end}`, ({ body }) => void Object.assign(settings, body))
  await store.action.get()
  await store.action.save({ params: { userId: 7 }, body: { theme: 'dark' } })
  expect(store.view.mine.value.theme).toBe('dark')

  const { data } = await show('get')
  await store.action.theme({ params: { userId: 7 }, body: { theme: 'blue' } })
  await quiet()
  expect(data.value.mine.theme).toBe('blue')
})

it.each([
  ['pushes', (live, count) => live.upsert(task(1, { title: `Push ${count}` }))],
  ['invalidations', () => invalidateTags('tasks')],
])('a slow query and its next page resolve under %s that never pause', async (_, disturb) => {
  const { tasks, pass } = await setUp(resource)
  const app = createTestApp({ revalidate: true })
  app.reply('GET /tasks', ({ query }) => new Promise(resolve => setTimeout(resolve, 2500, [task(Number(query.page))])))
  const live = connect(tasks)
  const done = []
  const next = (_rows, _headers, page) => ({ query: { page: page + 1 } })
  mount(() => {
    useStoreQuery(tasks, 'list', { query: { page: 9 } }).then(() => done.push('query'))
    useStoreInfiniteQuery(tasks, 'list', { query: { page: 1 } }, { next })
      .then(({ loadNext }) => loadNext()).then(() => done.push('page'))
    return {}
  })
  for (let count = 0; count < 100; count++) {
    disturb(live, count)
    await pass(200)
  }
  expect(done).toEqual(['query', 'page'])
})

describe('memory does not grow with the pushes', () => {
  /** How many of 2,000 values of one row are still alive. */
  async function survivors(tasks) {
    const { upsert } = connect(tasks)
    const values = []
    for (let count = 0; count < 2000; count++) {
      upsert(task(1, { title: `Push ${count}` }))
      values.push(new WeakRef(tasks.view.list.value[0]))
      if (count % 50 === 0) await new Promise(resolve => setImmediate(resolve))
    }
    await new Promise(resolve => setImmediate(resolve))
    globalThis.gc()
    return values.filter(value => value.deref()).length
  }

  it('while a write hangs, which still does not undo them', async () => {
    const app = createTestApp()
    const tasks = resource({ optimistic: false })
    const { promise, resolve } = Promise.withResolvers()
    app.seed(tasks, { list: someTasks(1) })
    app.reply('PATCH /tasks/1', () => promise)
    const saving = tasks.action.update({ params: { id: 1 }, body: {} })
    expect(await survivors(tasks)).toBeLessThan(600)
    resolve(task(1))
    await saving
    expect(tasks.view.list.value[0].title).toBe('Push 1999')
  })

  it('while the storage is full, which gets the last one when it has room again', async () => {
    const items = new Map()
    let isFull = true
    const setItem = (key, text) => {
      if (isFull) throw new Error('Full')
      items.set(key, text)
    }
    const storage = { getItem: key => items.get(key), removeItem: key => items.delete(key), setItem }
    const tasks = resource({ extensions: [persist({ storage })] })
    expect(await survivors(tasks)).toBeLessThan(200)
    isFull = false
    tasks.model.list.add(task(2))
    await expect.poll(() => items.get('shapestore:tasks')).toMatch(/Push 1999.*Task 2/)
    expect(takeLogs()).toEqual([expect.stringContaining('Full')])
  })
})
