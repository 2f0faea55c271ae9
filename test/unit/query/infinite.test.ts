import { invalidateTags, nextLink, useStoreInfiniteQuery } from 'nuxt-shapestore/runtime'
import { describe, expect, it, vi } from 'vitest'
import { nextTick, ref } from 'vue'
import { book, mount, setUp } from './books'

const ids = query => query.data.value?.list.map(row => row.id)
const range = count => Array.from({ length: count }, (_, index) => index + 1)
const idle = query => vi.waitFor(() => expect(query.fetching.value).toBe(false), { interval: 2 })

/** Pages of two, by number or by cursor, in an envelope and with a `Link` header. */
async function pagedBooks(count, options?) {
  const server = { ids: range(count), fails: false }
  const context = await setUp({ unwrap: 'items', ...options }, ({ method, query }) => {
    if (method !== 'GET') return { items: book(99) }
    if (server.fails) return new Response(null, { status: 500 })
    const start = query.after ? server.ids.findIndex(id => id > query.after) : ((query.page ?? 1) - 1) * 2
    const items = server.ids.slice(start, start + 2).map(id => book(id))
    const cursor = start + 2 < server.ids.length ? items.at(-1).id : null
    const link = `<https://elsewhere.invalid/books?page=1>; rel="first prev"${cursor ? `, </books?after=${cursor}&tag=a,b>; rel=next` : ''}`
    return Response.json({ items, cursor }, { headers: { link } })
  })
  return { ...context, server }
}

const byPage = (reply, _, page) => reply.cursor && { query: { page: page + 1 } }
const byCursor = reply => reply.cursor && { query: { after: reply.cursor } }

describe('an infinite query', () => {
  it.each([['page number', byPage], ['cursor', byCursor], ['Link header', nextLink]])('pages by %s', async (_, next) => {
    const { api, books } = await pagedBooks(5)
    const query = await useStoreInfiniteQuery(books, 'list', { query: { q: 'kept' } }, { next })
    const seen = [[ids(query), query.hasNext.value]]
    for (let times = 0; times < 3; times++) {
      await Promise.all([query.loadNext(), query.loadNext()])
      seen.push([ids(query), query.hasNext.value])
    }
    expect(seen).toEqual([[range(2), true], [range(4), true], [range(5), false], [range(5), false]])
    expect(api.requests.map(request => request.query.q)).toEqual(['kept', 'kept', 'kept'])
    expect(books.view.list.value).toEqual(query.data.value.list)
  })

  it('has no repeated rows and a right hasNext after the list shrinks or shifts', async () => {
    const { books, server } = await pagedBooks(7)
    const query = await useStoreInfiniteQuery(books, 'list', {}, { next: byPage })
    server.ids.unshift(0)
    await query.loadNext()
    await query.loadNext()
    expect([ids(query), query.hasNext.value]).toEqual([range(5), true])
    server.ids = [2, 5, 7]
    await query.refresh()
    expect([ids(query), query.hasNext.value]).toEqual([[2, 5, 7], false])
  })

  it('keeps its rows when a page fails, and can try again', async () => {
    const { books, server } = await pagedBooks(4)
    const query = await useStoreInfiniteQuery(books, 'list', {}, { next: byCursor })
    server.fails = true
    const loading = query.loadNext()
    expect([query.loadingNext.value, query.loading.value]).toEqual([true, false])
    await loading
    expect([ids(query), query.error.value.status, query.hasNext.value, query.loadingNext.value]).toEqual([range(2), 500, true, false])
    server.fails = false
    await query.loadNext()
    expect([ids(query), query.error.value]).toEqual([range(4), null])
  })

  it('keeps the writes that are made while a page loads', async () => {
    const { api, books, answered } = await setUp()
    const query = await answered(useStoreInfiniteQuery(books, 'list', {}, { next: (_, __, page) => ({ query: { page: page + 1 } }) }), [book(1), book(2)])
    const failing = books.action.update({ params: { id: 2 }, body: { title: 'Pending' } }).catch(() => {})
    const update = await api.next()
    const loading = query.loadNext()
    const page = await api.next()
    await answered(books.action.delete({ params: { id: 1 } }))
    page.reply([book(3)])
    await loading
    expect(query.data.value.list).toEqual([book(2, 'Pending'), book(3)])
    update.reply({}, 500)
    await failing
    expect(query.data.value.list).toEqual([book(2), book(3)])
  })

  it('loads every page again when it is invalidated, also in the middle of loading one', async () => {
    const { books, server } = await pagedBooks(9)
    const query = await useStoreInfiniteQuery(books, 'list', {}, { next: byCursor })
    await query.loadNext()
    const loading = query.loadNext()
    server.ids.shift()
    invalidateTags('books')
    await loading
    await idle(query)
    expect(ids(query)).toEqual([2, 3, 4, 5, 6, 7])
  })

  it('starts over for new arguments, and has its pages back for the old ones', async () => {
    const { api, books } = await pagedBooks(9, { staleTime: Infinity })
    const q = ref('a')
    const query = mount(() => useStoreInfiniteQuery(books, 'list', { query: { q } }, { next: byCursor }))
    await idle(query)
    await query.loadNext()
    q.value = 'b'
    await nextTick()
    await idle(query)
    expect(ids(query)).toEqual(range(2))
    q.value = 'a'
    await nextTick()
    expect([ids(query), api.requests.length]).toEqual([range(4), 3])
  })

  it('ends when the server points at the same page again', async () => {
    const { books } = await setUp({}, () => [book(1)])
    const query = await useStoreInfiniteQuery(books, 'list', {}, { next: () => ({ query: { after: 1 } }) })
    await query.loadNext()
    expect([ids(query), query.hasNext.value]).toEqual([[1], false])
  })
})
