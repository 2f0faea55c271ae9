import { createStore, invalidateTags, resetStores, shape, useStoreQuery } from 'nuxt-shapestore/runtime'
import { createTestApp } from 'nuxt-shapestore/testing'
import { describe, expect, it, vi } from 'vitest'
import { book, bookShape, mount, setUp, titles } from './books'

const byShelf = ({ query }) => [book(1), book(query.shelf === 'top' ? 2 : 3)]

describe('staleTime', () => {
  it('commits the cached result and sends nothing, until it has passed or is forced', async () => {
    const { api, books, shown } = await setUp({ staleTime: 1000 }, byShelf)
    vi.useFakeTimers({ toFake: ['Date', 'performance'] })
    await books.action.list({ query: { shelf: 'top' } })
    await books.action.list()
    const cached = books.action.list({ query: { shelf: 'top' } })
    expect([shown(), books.action.list.status.value]).toEqual([['Book 1', 'Book 2'], 'success'])
    expect([await cached, api.requests.length]).toEqual([{ list: [book(1), book(2)] }, 2])
    await books.action.list({ force: true })
    vi.advanceTimersByTime(1001)
    await books.action.list()
    expect(api.requests).toHaveLength(4)
  })

  it('is not stretched by a clock that is set back', async () => {
    const { api, books } = await setUp({ staleTime: 1000 }, byShelf)
    vi.useFakeTimers({ toFake: ['Date', 'performance'] })
    await books.action.list()
    vi.setSystemTime(Date.now() - 3_600_000)
    vi.advanceTimersByTime(1001)
    await books.action.list()
    expect(api.requests).toHaveLength(2)
  })

  it('tells requests apart by URL, query and own headers, in any order and case', async () => {
    const { api, books } = await setUp({ staleTime: Infinity }, ({ path }) => path === '/books' ? [] : book(1))
    const counts = []
    for (const call of [
      () => books.action.list({ query: { a: 1, b: [1, 2] }, headers: { 'X-A': '1' } }),
      () => books.action.list({ query: { b: ['1', '2'], c: undefined, a: '1' }, headers: new Headers({ 'x-a': '1' }) }),
      () => books.action.list({ query: { a: 1, b: [2, 1] }, headers: { 'X-A': '1' } }),
      () => books.action.list({ query: { a: 1, b: [1, 2] }, headers: { 'X-A': '2' } }),
      () => books.action.get({ params: { id: 1 } }),
      () => books.action.get({ params: { id: '1' } }),
      () => books.action.get({ params: { id: 2 } }),
    ]) counts.push(await call().then(() => api.requests.length))
    expect(counts).toEqual([1, 1, 2, 3, 4, 4, 5])
  })

  it('tells requests apart by the definition\'s headers', async () => {
    let tenant = 'a'
    const { api, books, shown } = await setUp({ staleTime: Infinity, headers: () => ({ 'x-tenant': tenant }) }, ({ headers }) => [book(headers['x-tenant'].charCodeAt(), headers['x-tenant'])])
    for (tenant of ['a', 'b', 'a']) {
      await books.action.list()
      expect(shown()).toEqual([tenant])
    }
    expect(api.requests).toHaveLength(2)
  })

  it.each([['list', 'list'], ['list', 'get'], ['get', 'list'], ['get', 'get']])('does not answer a %s with the same identifier from another parent\'s %s', async (own, other) => {
    const answer = ({ path }) => path.endsWith('books') ? [book(1, path.split('/')[2])] : book(1, path.split('/')[2])
    const { books } = await setUp({ url: '/shelves/:name/books', staleTime: Infinity }, answer)
    for (const [action, name] of [[own, 'top'], [other, 'low'], [own, 'top']]) {
      const { list, current = list[0] } = await books.action[action]({ params: { name, id: 1 } })
      expect(current.title).toBe(name)
    }
  })

  it('never undoes a later write, also to a row that only the cache holds', async () => {
    const { books } = await setUp({ staleTime: Infinity, revalidate: false }, request => request.method === 'GET' ? byShelf(request) : undefined)
    await books.action.list({ query: { shelf: 'top' } })
    await books.action.list()
    await books.action.update({ params: { id: 2 }, body: { title: 'Edited' } })
    await books.action.delete({ params: { id: 1 } })
    await books.action.list({ query: { shelf: 'top' } })
    expect(books.view.list.value).toEqual([book(2, 'Edited')])
  })

  it('never undoes a write to a model with no identifier', async () => {
    await setUp({}, ({ body }) => body ?? { theme: 'light' })
    const { action, view } = createStore({
      name: 'settings',
      model: ({ one }) => ({ it: one(shape(f => ({ theme: f.string() }))) }),
      view: ({ from }) => ({ it: from('it') }),
      action: ({ api }) => ({ load: api.get({ url: '/', staleTime: Infinity }, { model: 'it', mode: 'set' }), save: api.put({ url: '/' }, { model: 'it', mode: 'set' }) }),
    })
    await action.load()
    await action.save({ body: { theme: 'dark' } })
    expect([await action.load(), view.it.value]).toEqual([{ it: { theme: 'dark' } }, { theme: 'dark' }])
  })

  it('adds a cached page once, and caches a reply that has no commit', async () => {
    const { api: server } = await setUp({}, ({ query }) => [book(+query.page)])
    const { action, model } = createStore({
      name: 'pages',
      model: ({ many }) => ({ list: many(bookShape) }),
      action: ({ api }) => ({ more: api.get({ url: '/', staleTime: Infinity }, { model: 'list', mode: 'add' }), raw: api.get({ url: '/', staleTime: Infinity }) }),
    })
    for (const page of [1, 2, 1]) await action.more({ query: { page } })
    expect([...model.list]).toEqual([book(1), book(2)])
    ;(await action.raw({ query: { page: 5 } })).length = 0
    expect([await action.raw({ query: { page: 5 } }), server.requests.length]).toEqual([[book(5)], 3])
  })

  it('is forgotten by resetStores', async () => {
    const { api, books } = await setUp({ staleTime: Infinity }, byShelf)
    await books.action.list()
    resetStores()
    await books.action.list()
    expect(api.requests).toHaveLength(2)
  })
})

describe('a created row', () => {
  it('joins the cached results whose filter it passes, and makes all but the plain one stale', async () => {
    const { api, books } = await setUp({ staleTime: Infinity }, ({ body }) => body ? { ...body, id: 9 } : [])
    const queries = [{}, { shelf: 'top' }, { shelf: 'low' }, { page: 1 }, { page: 2 }].map(query => ({ query }))
    for (const call of queries) await books.action.list(call)
    const shown = queries.map(call => mount(() => useStoreQuery(books, 'list', call)))
    const create = books.action.create({ body: { title: 'New', shelf: 'top' } })
    const expected = [['New'], ['New'], [], [], ['New']]
    expect(shown.map(({ data }) => titles(data.value.list))).toEqual(expected)
    await create
    expect(shown.map(({ data }) => titles(data.value.list))).toEqual(expected)
    await vi.waitFor(() => expect(shown.some(({ fetching }) => fetching.value)).toBe(false))
    for (const call of queries) await books.action.list(call)
    expect(api.requests.slice(6).map(({ url }) => url.split('?')[1]).sort()).toEqual(['page=1', 'page=2', 'shelf=low', 'shelf=top'])
  })

  it('stays out of a search that was made after it', async () => {
    const { api, books, answered } = await setUp()
    const create = books.action.create({ body: { title: 'Zebra' } })
    const request = await api.next()
    const { data } = await answered(useStoreQuery(books, 'list', { query: { q: 'book' } }), [book(1)])
    expect(titles(data.value.list)).toEqual(['Book 1'])
    request.reply(book(2, 'Zebra'))
    await create
    expect(titles(data.value.list)).toEqual(['Book 1'])
  })
})

describe('tags', () => {
  const writer = invalidates => createStore({ name: 'other', model: () => ({}), action: ({ api }) => ({ run: api.post({ url: '/run/:id', invalidates }) }) }).action.run

  it('reach across stores: a query in use refetches, the rest on next use', async () => {
    const { api, books } = await setUp({ staleTime: Infinity, tags: ({ params }) => [`book:${params.id}`] }, ({ path }) => book(+path.at(-1), `Read ${api.requests.length}`))
    const run = writer(({ params }) => [`book:${params.id}`, 'book:2'])
    for (const id of [1, 2, 3]) await books.action.get({ params: { id } })
    const { data } = mount(() => useStoreQuery(books, 'get', { params: { id: 1 } }))
    await run({ params: { id: 1 } })
    await vi.waitFor(() => expect(data.value.current.title).toBe('Read 5'))
    for (const id of [1, 2, 3]) await books.action.get({ params: { id } })
    expect(api.requests.slice(4).map(({ path }) => path)).toEqual(['/books/1', '/books/2'])
  })

  it('are not invalidated by a write that the server refused', async () => {
    const { api, books } = await setUp({ staleTime: Infinity }, ({ method }) => method === 'GET' ? [] : new Response(null, { status: 400 }))
    await books.action.list()
    await expect(writer(['books'])({ params: { id: 1 } })).rejects.toThrow('400')
    await books.action.list()
    expect(api.requests).toHaveLength(2)
  })

  it('are invalidated by a write that was aborted on its way, unless by resetStores', async () => {
    const { api, books } = await setUp()
    const run = writer(['books'])
    const controller = new AbortController()
    const calls = [run({ params: { id: 1 }, signal: controller.signal })]
    await api.next()
    calls.push(books.action.list())
    await api.next()
    controller.abort()
    const ended = Promise.allSettled([...calls, api.next().then(() => run({ params: { id: 2 } }))])
    await api.next()
    const sent = vi.spyOn(globalThis, 'fetch')
    resetStores()
    await ended
    expect([api.requests.map(({ method }) => method), sent.mock.calls]).toEqual([['POST', 'GET', 'GET', 'POST'], []])
  })

  it('start a running read over, and only the new reply counts', async () => {
    const { api, books, shown } = await setUp()
    const read = books.action.list()
    const first = await api.next()
    invalidateTags(['books'])
    const second = await api.next()
    await first.reply([book(1, 'Old')])
    second.reply([book(1, 'New')])
    expect([await read, shown(), api.requests.length]).toEqual([{ list: [book(1, 'New')] }, ['New'], 2])
  })
})

describe('memory', () => {
  async function alive(refs) {
    await new Promise(resolve => setImmediate(resolve))
    globalThis.gc()
    return refs.filter(ref => ref.deref()).length
  }

  it('stays bounded over 10,000 distinct searches', async () => {
    const { books } = await setUp({ staleTime: 60_000 })
    createTestApp().reply('GET /books', ({ query }) => [book(+query.q)])
    const rows = []
    for (let q = 0; q < 10_000; q++) rows.push(new WeakRef((await books.action.list({ query: { q } })).list[0]))
    expect(await alive(rows)).toBe(100)
  }, 60_000)

  it('is released gcTime after the last query has let go', async () => {
    const { books } = await setUp()
    createTestApp().reply('GET /books', [book(1)])
    const query = mount(() => useStoreQuery(books, 'list'))
    await vi.waitFor(() => expect(query.status.value).toBe('success'))
    vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] })
    function visit() {
      const { loading: { value: loading }, stop } = mount(() => useStoreQuery(books, 'list'))
      stop()
      return loading
    }
    vi.advanceTimersByTime(600_000)
    query.stop()
    vi.advanceTimersByTime(299_000)
    expect(visit()).toBe(false)
    vi.advanceTimersByTime(300_001)
    expect(visit()).toBe(true)
  })
})
