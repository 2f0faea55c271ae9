import { useStoreQuery } from 'nuxt-shapestore/runtime'
import { describe, expect, it } from 'vitest'
import { watch } from 'vue'
import { failure } from './backend'
import { errorOf, ids, mount, setUp, someTasks, STORES, task, titles } from './tasks'

describe.each(STORES)('after a write to %s', (_, define) => {
  describe.each([true, false])('with optimistic: %s', (optimistic) => {
    it('a row moves from one filter to the other', async () => {
      const { list, update, quiet } = await setUp(define, { optimistic })
      const [open, done] = [await list({ status: 'open' }), await list({ status: 'done' })]
      await update(3, { status: 'done' })
      await quiet()
      expect([ids(open), ids(done)]).toEqual([[1, 5], [2, 3, 4, 6]])
    })

    it('a search gains the rows that fit it now, and loses the others', async () => {
      const { list, create, update, quiet } = await setUp(define, { optimistic })
      const found = await list({ q: '2' })
      await Promise.all([update(2, { title: 'Two' }), update(5, { title: '25' }), create({ title: 'Seven' })])
      await quiet()
      expect(ids(found)).toEqual([5])
    })

    it('a sorted list has the server\'s order', async () => {
      const { list, create, update, quiet } = await setUp(define, { optimistic })
      const sorted = await list({ sort: 'title' })
      await update(1, { title: 'Zero' })
      await create({ title: 'Alpha' })
      await quiet()
      expect(ids(sorted)).toEqual([7, 2, 3, 4, 5, 6, 1])
    })

    it('pages fill up again', async () => {
      const { list, remove, quiet } = await setUp(define, { optimistic })
      const [first, second] = [await list({ limit: 3 }), await list({ limit: 3, page: 2 })]
      await remove(1)
      await quiet()
      expect([ids(first), ids(second)]).toEqual([[2, 3, 4], [5, 6]])
    })

    it('a full page does not grow', async () => {
      const { list, create, quiet } = await setUp(define, { optimistic })
      const first = await list({ limit: 3 })
      await create({ title: 'New' })
      await quiet()
      expect(ids(first)).toEqual([1, 2, 3])
    })

    it.each([
      ['an empty 201', () => new Response(null, { status: 201 })],
      ['a 204', () => undefined],
      ['an empty object', () => ({})],
    ])('a create that is answered with %s shows its row', async (_, reply) => {
      const { api, list, create, quiet } = await setUp(define, { optimistic })
      const all = await list()
      api.on('POST /tasks', (_, usual) => usual() && reply())
      await create({ title: 'New' })
      await quiet()
      expect(all.data.value.list).toEqual([...someTasks(), task(7, { title: 'New' })])
    })
  })

  it.each(['fails', 'is given up'])('an empty create leaves no stand-in if its refetch %s', async (how) => {
    const { api, tasks, list, create, quiet } = await setUp(define)
    const all = await list()
    api.on('POST /tasks', (_, usual) => void usual())
    api.on('GET /tasks', () => failure(500))
    await create({ title: 'New' })
    if (how !== 'fails') all.stop()
    await quiet()
    expect(tasks.view.list.value).toEqual(someTasks())
  })

  it('a read that reports on the collection or on the written row is asked for again', async () => {
    const action = ({ api }) => ({ count: api.get({ url: '/tasks/count' }), log: api.get({ url: '/tasks/:id/log' }) })
    const { api, show, create, update, quiet } = await setUp(define, { action })
    api.on('GET /tasks/count', () => api.tables['/tasks'].length)
    const count = await show('count')
    for (const id of [1, 2]) {
      api.on(`GET /tasks/${id}/log`, () => [])
      await show('log', { params: { id } })
    }
    await create({ title: 'New' })
    await quiet()
    expect([count.data.value, api.takeReads()]).toEqual([7, ['/tasks/count']])
    await update(1, { title: 'Changed' })
    await quiet()
    expect(api.takeReads()).toEqual(['/tasks/1/log', '/tasks/count'])
  })

  it.each([4, 1])('a last page that deleting row %i has emptied stays empty, though it is a 404', async (id) => {
    const { list, create, remove, quiet } = await setUp(define, { tables: { '/tasks': someTasks(4) } })
    const last = await list({ limit: 3, page: 2 })
    await remove(id)
    await quiet()
    expect([ids(last), last.error.value, last.status.value]).toEqual([[], null, 'success'])
    await create({ title: 'New' })
    await quiet()
    expect(titles(last)).toEqual(['New'])
  })

  it('a page that never existed is still an error', async () => {
    const { list, remove, quiet } = await setUp(define)
    const beyond = await list({ limit: 3, page: 9 })
    await remove(1)
    await quiet()
    expect([beyond.data.value, beyond.error.value?.status]).toEqual([undefined, 404])
  })

  it('a result that nothing shows is refetched on its next use, whatever its staleTime', async () => {
    const { api, tasks, list, update, quiet } = await setUp(define, { staleTime: Infinity })
    const closed = await list({ status: 'done' })
    closed.stop()
    await tasks.action.list({ query: { status: 'open' } })
    api.takeReads()
    await update(3, { status: 'done' })
    await quiet()
    expect(api.takeReads()).toEqual([])
    expect(ids(await list({ status: 'done' }))).toEqual([2, 3, 4, 6])
    expect((await tasks.action.list({ query: { status: 'open' } })).list).toEqual([task(1), task(5)])
  })

  it('a read that was running when the write went through is not the last word', async () => {
    const { api, list, update, quiet } = await setUp(define)
    const release = api.holdReply('GET /tasks')
    const done = await list({ status: 'done' })
    await update(3, { status: 'done' })
    release()
    await quiet()
    expect(ids(done)).toEqual([2, 3, 4, 6])
  })

  it('a total that a further commit holds is asked for again', async () => {
    const counted = ({ api }) => ({
      counted: api.get(
        { url: '/tasks' },
        { model: 'list', mode: 'set' },
        { model: 'current', mode: 'set', transform: rows => task(100, { title: `${rows.length} in all` }) },
      ),
    })
    const { show, remove, quiet } = await setUp(define, { action: counted })
    const { data } = await show('counted')
    await remove(1)
    await quiet()
    expect(data.value.current.title).toBe('5 in all')
  })

  it('a list under another path is not taken for the whole collection', async () => {
    const action = ({ api }) => ({ feed: api.get({ url: '/tasks/feed' }, { model: 'list', mode: 'set' }) })
    const { api, show, update, quiet } = await setUp(define, { action })
    api.on('GET /tasks/feed', () => api.tables['/tasks'].filter(row => row.status === 'open'))
    const feed = await show('feed')
    await update(2, { status: 'open' })
    await quiet()
    expect(ids(feed)).toEqual([1, 2, 3, 5])
  })

  it('the refetch shows no loading and no older value, and keeps the rows that are unchanged', async () => {
    const { api, list, update, quiet } = await setUp(define)
    const open = await list({ status: 'open' })
    const [first] = open.data.value.list
    const seen = []
    const shown = () => `${open.loading.value} ${open.data.value?.list[1].title}`
    mount(() => ({ end: watch(shown, value => seen.push(value), { flush: 'sync' }) }))
    const release = api.holdReply('GET /tasks')
    await update(3, { title: 'First' })
    await quiet()
    expect(open.fetching.value).toBe(true)
    await update(3, { title: 'Second' })
    release()
    await quiet()
    expect(seen).toEqual(['false First', 'false Second'])
    expect(open.data.value.list[0]).toBe(first)
  })

  describe('whose outcome is unknown', () => {
    const endings = {
      'a broken connection': ({ api }) => api.requests.at(-1).raw.destroy(),
      'a timeout': ({ pass }) => pass(500),
      'an abort': (_, controller) => controller.abort(),
    }

    it.each(Object.keys(endings))('through %s, every result is asked for again', async (ending) => {
      const context = await setUp(define)
      const { api, list, show, update, arrived, quiet } = context
      const [all, open, one] = [await list(), await list({ status: 'open' }), await show('get', { params: { id: 3 } })]
      const controller = new AbortController()
      api.holdReply('PATCH /tasks/3')
      const failed = errorOf(update(3, { status: 'done' }, { timeout: 500, signal: controller.signal }))
      await arrived()
      await endings[ending](context, controller)
      expect(await failed).toBeInstanceOf(Error)
      await quiet()
      expect(ids(open)).toEqual([1, 5])
      expect([all.data.value.list[2].status, one.data.value.current.status]).toEqual(['done', 'done'])
    })
  })

  describe('a query of the deleted row', () => {
    it.each([undefined, ['tasks']])('has no row, error or refetch, with invalidates: %j', async (invalidates) => {
      const { api, show, remove, quiet } = await setUp(define, { invalidates })
      const { data, error, loading } = await show('get', { params: { id: 2 } })
      await remove(2)
      await quiet()
      expect([data.value, error.value, loading.value, api.takeReads()]).toEqual([undefined, null, false, []])
    })

    it('is not refetched by a later write', async () => {
      const { api, show, create, remove, quiet } = await setUp(define, { invalidates: ['tasks'] })
      const { error } = await show('get', { params: { id: '2' } })
      await remove(2)
      await quiet()
      await create({ title: 'New' })
      await quiet()
      expect([error.value, api.takeReads()]).toEqual([null, []])
    })

    it('has its row again if the delete is refused', async () => {
      const { api, tasks, remove, quiet } = await setUp(define)
      const { data } = mount(() => useStoreQuery(tasks, 'get', { params: { id: 2 } }))
      await quiet()
      api.on('DELETE /tasks/2', () => failure(409))
      await errorOf(remove(2))
      await quiet()
      expect(data.value.current).toEqual(task(2))
    })
  })
})
