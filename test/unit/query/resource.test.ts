import { createResource, shape } from 'nuxt-shapestore/runtime'
import { createTestApp } from 'nuxt-shapestore/testing'
import { describe, expect, it } from 'vitest'
import { book, setUp } from './books'

describe('a resource', () => {
  it('unwraps envelopes by key or by function, and takes empty replies', async () => {
    for (const unwrap of ['data', (reply, action) => action === 'list' ? reply.data : { ...reply.data }]) {
      const { books, answered } = await setUp({ unwrap })
      await answered(books.action.list(), { data: [book(1), book(2)], total: 2 })
      await answered(books.action.get({ params: { id: 2 } }), { data: book(2, 'Opened') })
      await answered(books.action.create({ body: { title: 'New' } }), { data: book(3, 'New') })
      await answered(books.action.update({ params: { id: 3 }, body: { title: 'Edited' } }))
      await answered(books.action.delete({ params: { id: 1 } }), { data: null })
      expect(books.view.list.value).toEqual([book(2, 'Opened'), book(3, 'Edited')])
    }
  })

  it('names the keys of an envelope that it was not told about', async () => {
    const { books, answered } = await setUp({ unwrap: 'data' })
    await expect(answered(books.action.list(), { items: [] })).rejects.toThrow(/books\.list.*"items".*`unwrap`/)
  })

  it('builds a row\'s URL from the identifier, keeps a trailing slash, and updates by PUT on request', async () => {
    const { api, answered } = await setUp()
    const pages = createResource({ name: 'pages', url: '/pages/', updateMethod: 'PUT', shape: shape(f => ({ slug: f.string().meta({ identifier: true }) })) })
    await answered(pages.action.update({ params: { slug: 'a/b' }, body: { slug: 'a/b' } }))
    expect(`${api.requests[0].method} ${api.requests[0].url}`).toBe('PUT /pages/a%2Fb/')
  })

  it('takes the module\'s identifier for a shape that has no id, and says so if that is no field either', async () => {
    const keyed = createResource({ name: 'keyed', url: '/keyed', shape: shape(f => ({ key: f.string() })) })
    await expect(async () => keyed.action.list()).rejects.toThrow('keyed: the shape has no field "id"')
    createTestApp({ model: { identifier: 'key' } }).reply('GET /keyed/:key', ({ params }) => params)
    expect(await keyed.action.get({ params: { key: 'a' } })).toEqual({ current: { key: 'a' } })
  })

  it('renames a row whose identifier an update has changed', async () => {
    const { answered } = await setUp()
    const pages = createResource({ name: 'pages', url: '/pages', identifier: 'slug', shape: shape(f => ({ slug: f.string(), title: f.string() })) })
    pages.model.list.set([{ slug: 'old', title: 'a' }, { slug: 'other', title: 'b' }])
    await answered(pages.action.update({ params: { slug: 'old' }, body: { slug: 'new' } }), { slug: 'new', title: 'A' })
    expect(pages.view.list.value).toEqual([{ slug: 'new', title: 'A' }, { slug: 'other', title: 'b' }])
    expect([pages.view.byId.value('old'), pages.view.byId.value('new').title]).toEqual([undefined, 'A'])
  })

  it('waits for the server with optimistic: false', async () => {
    const { books, answered, shown } = await setUp({ optimistic: false })
    const create = books.action.create({ body: { title: 'New' } })
    expect(shown()).toEqual([])
    await answered(create, book(1, 'New'))
    expect(shown()).toEqual(['New'])
  })

  it('holds one row for list and current, through reads and writes', async () => {
    const { books, answered } = await setUp()
    await answered(books.action.get({ params: { id: 1 } }), book(1))
    await answered(books.action.update({ params: { id: 1 }, body: { title: 'Not in the list' } }))
    expect([books.view.current.value.title, books.view.list.value]).toEqual(['Not in the list', []])
    await answered(books.action.list(), [book(1, 'From the list')])
    expect(books.view.current.value).toBe(books.view.list.value[0])
  })

  it('joins further sections to its own', async () => {
    const { books, answered } = await setUp({
      model: ({ one }) => ({ stats: one(shape(f => ({ count: f.number() }))) }),
      view: ({ merge }) => ({ missing: merge(['stats', 'list'], (stats, list) => stats.count - list.length) }),
      action: ({ api }) => ({ count: api.get({ url: '/count' }, { model: 'stats', mode: 'set' }) }),
      compose: ({ action }) => ({ load: async () => [await action.count(), await action.list()] }),
    })
    await answered(answered(books.compose.load(), { count: 5 }).then(() => {}), [book(1)])
    expect(books.view.missing.value).toBe(4)
  })
})

describe('a read that began before a write and ends after it', () => {
  it.each([true, false])('undoes none of it (optimistic: %s)', async (optimistic) => {
    const { api, books, answered } = await setUp({ optimistic })
    const reads = [books.action.list(), books.action.get({ params: { id: 2 } })]
    const requests = [await api.next(), await api.next()]
    await answered(books.action.update({ params: { id: 1 }, body: { title: 'Edited' } }))
    await answered(books.action.delete({ params: { id: 2 } }))
    await answered(books.action.create({ body: { title: 'New' } }), book(4, 'New'))
    books.model.list.patch({ id: 3, shelf: 'pushed' })
    requests.forEach(request => request.reply(request.path === '/books' ? [book(1), book(2), book(3)] : book(2)))
    await Promise.all(reads)
    expect(books.view.list.value).toEqual([book(1, 'Edited'), book(3, 'Book 3', 'pushed'), book(4, 'New')])
    expect(books.view.current.value.id).toBe(0)
  })

  it('still replaces a placeholder that was set locally', async () => {
    const { books, answered } = await setUp()
    const read = books.action.get({ params: { id: 2 } })
    books.model.current.set(book(2, 'Loading'))
    await answered(read, book(2))
    expect(books.view.current.value).toEqual(book(2))
  })

  it('does not hold a created row twice', async () => {
    const { api, books, answered } = await setUp({ optimistic: false })
    const create = books.action.create({ body: { title: 'New' } })
    const request = await api.next()
    await answered(books.action.list(), [book(1, 'New')])
    request.reply(book(1, 'New'))
    await create
    expect(books.view.list.value).toEqual([book(1, 'New')])
  })
})
