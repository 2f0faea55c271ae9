import { createStore, invalidateTags, resetStores, useStoreQuery } from 'nuxt-shapestore/runtime'
import { createTestApp } from 'nuxt-shapestore/testing'
import { afterEach, describe, expect, it, vi } from 'vitest'
import { nextTick, ref, watch } from 'vue'
import { book, bookShape, mount, setUp, titles } from './books'

const idle = query => vi.waitFor(() => expect(query.fetching.value).toBe(false), { interval: 2 })
const glance = ({ data, status, fetching, error }) => [titles(data.value?.list), status.value, fetching.value, error.value?.status]

describe('a query', () => {
  it('may be awaited, and leaves a failure in error', async () => {
    const { books, answered } = await setUp()
    const query = await answered(useStoreQuery(books, 'list'), {}, 500)
    expect(glance(query)).toEqual([undefined, 'error', false, 500])
    await answered(query.refresh(), [book(1, 'a')])
    expect(glance(query)).toEqual([['a'], 'success', false, undefined])
    await answered(query.refresh(), {}, 503)
    expect(glance(query)).toEqual([['a'], 'success', false, 503])
    expect(books.action.list.status.value).toBe('idle')
  })

  it('follows its arguments, aborts what it no longer needs, and counts only the latest', async () => {
    const { api, books, shown } = await setUp({ concurrent: 'block' })
    const q = ref('a')
    const query = mount(() => useStoreQuery(books, 'list', () => ({ query: { q: q.value } })))
    const first = await api.next()
    q.value = 'b'
    ;(await api.next()).reply([book(2, 'b')])
    await vi.waitFor(() => expect(first.raw.destroyed).toBe(true))
    await idle(query)
    expect([glance(query), shown()]).toEqual([[['b'], 'success', false, undefined], ['b']])
  })

  it('follows refs inside its options, and does not refetch for equal ones', async () => {
    const { api, books } = await setUp({}, ({ path }) => book(+path.at(-1)))
    const id = ref(1)
    const query = mount(() => useStoreQuery(books, 'get', { params: { id } }))
    for (const value of ['1', 2]) {
      await idle(query)
      id.value = value
      await nextTick()
    }
    await idle(query)
    expect([query.data.value.current.id, api.requests.length]).toEqual([2, 2])
  })

  it('shares one request, which goes on when one of its users ends', async () => {
    const { api, books } = await setUp()
    const [first, second] = [0, 1].map(() => mount(() => useStoreQuery(books, 'list')))
    const request = await api.next()
    first.stop()
    request.reply([book(1, 'a')])
    await idle(second)
    expect([titles(second.data.value.list), api.requests.length]).toEqual([['a'], 1])
  })

  it('shows a cached result at once, in the model too, while it refreshes it', async () => {
    const { api, books, answered, shown } = await setUp()
    const first = mount(() => useStoreQuery(books, 'list'))
    await answered(idle(first), [book(1, 'a')])
    first.stop()
    await answered(books.action.list({ query: { q: 'other' } }), [book(2, 'b')])
    const second = await useStoreQuery(books, 'list')
    expect([glance(second), second.loading.value, shown()]).toEqual([[['a'], 'success', true, undefined], false, ['a']])
    ;(await api.next()).reply([book(1, 'newer')])
    await idle(second)
    expect([titles(second.data.value.list), shown()]).toEqual([['newer'], ['newer']])
  })

  it('keeps its own live result while the latest started commits to the model', async () => {
    const { api, books, answered, shown } = await setUp()
    const top = mount(() => useStoreQuery(books, 'list', { query: { shelf: 'top' } }))
    const older = await api.next()
    const low = mount(() => useStoreQuery(books, 'list', { query: { shelf: 'low' } }))
    await answered(idle(low), [book(3, 'c')])
    older.reply([book(1, 'a'), book(2, 'b')])
    await idle(top)
    const woken = vi.fn()
    watch(low.data, woken, { flush: 'sync' })
    books.model.list.patch({ id: 1, title: 'patched' })
    const removal = books.action.delete({ params: { id: 2 } }).catch(() => {})
    expect([titles(top.data.value.list), titles(low.data.value.list), shown()]).toEqual([['patched'], ['c'], ['c']])
    await answered(removal, {}, 500)
    expect(titles(top.data.value.list)).toEqual(['patched', 'b'])
    expect(woken).not.toHaveBeenCalled()
  })

  it('keeps the model in step with a refetch that began before another query showed the same result', async () => {
    const { api, books, answered, shown } = await setUp({ staleTime: Infinity })
    const first = await answered(useStoreQuery(books, 'list'), [book(1, 'a')])
    const refreshed = first.refresh()
    const request = await api.next()
    await useStoreQuery(books, 'list')
    request.reply([book(2, 'b')])
    await refreshed
    expect(shown()).toEqual(['b'])
  })

  it('has no data while its one row is deleted, and asks the server again on its next use', async () => {
    const { books, answered } = await setUp({ staleTime: Infinity })
    const open = () => useStoreQuery(books, 'get', { params: { id: 1 } })
    const { data } = await answered(open(), book(1))
    const failing = books.action.delete({ params: { id: 1 } }).catch(() => {})
    expect(data.value).toBeUndefined()
    await answered(failing, {}, 500)
    expect(data.value).toEqual({ current: book(1) })
    await answered(books.action.delete({ params: { id: 1 } }))
    expect(glance(await answered(open(), {}, 404))).toEqual([undefined, 'error', false, 404])
  })

  it('wakes no one when a refetch changes nothing', async () => {
    const { books } = await setUp({}, () => [book(1)])
    const query = await useStoreQuery(books, 'list')
    const woken = vi.fn()
    watch([query.data, query.loading, query.status, books.view.list], woken, { flush: 'sync' })
    await query.refresh()
    expect(woken).not.toHaveBeenCalled()
  })

  it('keeps the previous result on request, and waits while it is not enabled', async () => {
    const { books, answered } = await setUp()
    const [page, enabled] = [ref(1), ref(false)]
    const query = mount(() => useStoreQuery(books, 'list', { query: { page } }, { keepPrevious: true, enabled }))
    expect(glance(query)).toEqual([undefined, 'idle', false, undefined])
    enabled.value = true
    await answered(nextTick(), [book(1, 'a')])
    await idle(query)
    for (page.value of [2, 3]) await nextTick()
    expect(glance(query)).toEqual([['a'], 'pending', true, undefined])
    page.value = 1
    await nextTick()
    expect(glance(query)).toEqual([['a'], 'success', true, undefined])
  })

  it('reports options that make no request, and an action that is no read', async () => {
    const { books } = await setUp()
    const query = await useStoreQuery(books, 'get', { params: { id: undefined } })
    expect(query.error.value.message).toMatch(/books\.get.*"id"/)
    expect(() => useStoreQuery(books, 'create')).toThrow('books.create is a POST action')
  })

  it('gives the reply of an action that has no commit', async () => {
    await setUp({}, () => ({ total: 3 }))
    const store = createStore({ name: 'stats', model: () => ({}), action: ({ api }) => ({ total: api.get({ url: '/total' }) }) })
    expect((await useStoreQuery(store, 'total')).data.value).toEqual({ total: 3 })
  })

  it('keeps its awaiter waiting when an invalidation starts its request over', async () => {
    const { api, books, answered } = await setUp()
    const query = useStoreQuery(books, 'list')
    await api.next()
    invalidateTags('books')
    expect(await answered(query.then(glance), [book(1, 'a')])).toEqual([['a'], 'success', false, undefined])
  })

  it('forgets its failure when another query brings the result', async () => {
    const { books, answered } = await setUp()
    const first = await answered(useStoreQuery(books, 'list'), {}, 500)
    await answered(useStoreQuery(books, 'list'), [book(1, 'a')])
    expect(glance(first)).toEqual([['a'], 'success', false, undefined])
  })

  it('keeps the previous result on request when it is disabled', async () => {
    const { books, answered } = await setUp()
    const enabled = ref(true)
    const query = await answered(useStoreQuery(books, 'list', undefined, { keepPrevious: true, enabled }), [book(1, 'a')])
    enabled.value = false
    await nextTick()
    expect(glance(query)).toEqual([['a'], 'idle', false, undefined])
  })

  it('tells results apart by a param that is not in the URL, and by transformers with the same text', async () => {
    const { api, books } = await setUp({ staleTime: Infinity }, () => ({ top: [book(1, 'a')], low: [book(2, 'b')] }))
    const shelf = ref('top')
    const pick = name => ({ response: reply => reply[name] })
    const query = await useStoreQuery(books, 'list', () => ({ transformer: pick(shelf.value) }))
    shelf.value = 'low'
    await nextTick()
    await idle(query)
    expect(titles(query.data.value.list)).toEqual(['b'])
    const transformer = pick('top')
    for (const tenant of [1, 1, 2]) await useStoreQuery(books, 'list', { transformer, params: { tenant } })
    expect(api.requests).toHaveLength(4)
  })

  it('shows later writes to the key that it has added to a record', async () => {
    await setUp({}, () => [book(1)])
    const shelves = createStore({
      name: 'shelves',
      model: ({ many }) => ({ all: many(bookShape, { kind: 'record' }) }),
      action: ({ api }) => ({ get: api.get({ url: '/shelves/:name' }, { model: 'all', mode: 'add' }) }),
    })
    const { data } = await useStoreQuery(shelves, 'get', { params: { name: 'top' } })
    shelves.model.all.patch({ top: [book(2)] })
    expect(data.value.all).toEqual({ key: 'top', value: [book(2)] })
  })

  it('tries again on an invalidation after its first request failed', async () => {
    const { books, answered } = await setUp()
    const query = await answered(useStoreQuery(books, 'list'), {}, 500)
    invalidateTags('books')
    await answered(idle(query), [book(1, 'a')])
    expect(glance(query)).toEqual([['a'], 'success', false, undefined])
  })
})

describe('refetching', () => {
  afterEach(() => vi.unstubAllGlobals())

  async function inTab(options) {
    const { books } = await setUp()
    const app = createTestApp()
    app.reply('GET /books', () => [book(1)])
    const [window, document] = [new EventTarget(), new EventTarget()]
    vi.stubGlobal('window', window).stubGlobal('document', document).useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'Date', 'performance'] })
    const query = mount(() => useStoreQuery(books, 'list', undefined, options))
    const requestsAfter = async (delay, event?) => {
      await vi.advanceTimersByTimeAsync(delay)
      if (event === 'hidden' || event === 'visible') Object.assign(document, { visibilityState: event }).dispatchEvent(new Event('visibilitychange'))
      else if (event) window.dispatchEvent(new Event(event))
      while (query.fetching.value) await new Promise(resolve => setImmediate(resolve))
      return app.requests.length
    }
    await requestsAfter(0)
    return { books, query, requestsAfter }
  }

  it.each(['focus', 'online', 'visible'])('on "%s" fetches only what is stale', async (event) => {
    const { requestsAfter } = await inTab({ staleTime: 1000 })
    expect([await requestsAfter(500, event), await requestsAfter(600, event)]).toEqual([1, 2])
  })

  it('is spared for the query\'s whole staleTime, also where that is longer than five minutes', async () => {
    const { books, query, requestsAfter } = await inTab({ staleTime: 3_600_000 })
    query.stop()
    await requestsAfter(600_000)
    mount(() => useStoreQuery(books, 'list', undefined, { staleTime: 3_600_000 }))
    expect(await requestsAfter(1)).toBe(1)
  })

  it('on focus and reconnect can be turned off', async () => {
    const { requestsAfter } = await inTab({ refetchOnFocus: false, refetchOnReconnect: false })
    expect([await requestsAfter(10, 'focus'), await requestsAfter(10, 'online')]).toEqual([1, 1])
  })

  it('polls, pauses in a hidden tab, and ends with its component', async () => {
    const { query, requestsAfter } = await inTab({ refetchInterval: 1000, staleTime: Infinity })
    expect([await requestsAfter(1000), await requestsAfter(1, 'hidden'), await requestsAfter(10_000), await requestsAfter(0, 'visible'), await requestsAfter(1000)]).toEqual([2, 2, 2, 3, 4])
    query.stop()
    expect(await requestsAfter(10_000, 'focus')).toBe(4)
  })

  it.each(['refresh', 'invalidation', 'focus', 'online'])('stops after resetStores, until "%s" gives it a reason', async (reason) => {
    const { query, requestsAfter } = await inTab({ refetchInterval: 1000 })
    resetStores()
    expect([await requestsAfter(5000), glance(query)]).toEqual([1, [undefined, 'idle', false, undefined]])
    if (reason === 'refresh') query.refresh()
    if (reason === 'invalidation') invalidateTags('books')
    expect([await requestsAfter(0, reason), glance(query)]).toEqual([2, [['Book 1'], 'success', false, undefined]])
  })
})
