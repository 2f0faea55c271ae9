import { shape, useStoreInfiniteQuery } from 'nuxt-shapestore/runtime'
import { describe, expect, it } from 'vitest'
import { z } from 'zod'
import { mount } from '../query/books'
import { detailShape, failureOf, full, row, rowShape, setUp } from './articles'

const params = { id: 1 }

describe('unwrap', () => {
  it('takes a key or a function for lists and for rows', async () => {
    const { list, get, shown } = await setUp({ unwrap: { list: 'articles', row: reply => reply.found[0].article } })
    await list({ articles: [row(1)] })
    await get(2, { found: [{ article: row(2) }] })
    expect(shown()).toEqual({ list: [row(1)], current: row(2) })
  })

  const withData = shape.extend(rowShape, { data: z.object({ id: z.number() }).nullable() })
  it.each([
    ['a bare row', withData, row(1, { data: { id: 9 } }), row(1, { data: { id: 9 } })],
    ['a bare row with null there', withData, row(1, { data: null }), row(1, { data: null })],
    ['an envelope', withData, { data: row(1, { data: { id: 9 } }) }, row(1, { data: { id: 9 } })],
    ['a column that the shape leaves out', rowShape, row(1, { data: { id: 9 } }), row(1)],
    ['an envelope with an identifier of its own', rowShape, { id: 'request', data: row(1) }, row(1)],
  ])('tells a column named like the key from %s', async (_, shape, reply, current) => {
    const { get } = await setUp({ shape, unwrap: 'data' })
    expect(await get(1, reply)).toEqual({ current })
  })
})

describe('a reply that differs from the list\'s', () => {
  it('has its gaps filled with what was sent', async () => {
    const { articles, answered, routes } = await setUp()
    expect(await answered(articles.action.create({ body: { title: 'New', likes: 2 } }), { id: 1, title: 'Tidied' }))
      .toEqual({ list: { id: 1, title: 'Tidied', likes: 2 } })
    expect(routes()).toEqual(['POST /articles'])
  })

  it('has the row read again if that is not enough, under its parent and with the call\'s headers', async () => {
    const { api, articles, answered, routes, shown } = await setUp({ url: '/blogs/:blog/articles', unwrap: 'data' })
    const call = { params: { blog: 'a' }, query: { notify: true }, headers: { 'x-key': 'k' }, body: { title: 'New' } }
    const create = articles.action.create(call)
    await answered(undefined, { data: { id: 1 } })
    expect(await answered(create, { data: row(1, { likes: 7 }) })).toEqual({ list: row(1, { likes: 7 }) })
    expect(routes()).toEqual(['POST /blogs/a/articles?notify=true', 'GET /blogs/a/articles/1'])
    expect([api.requests[1].headers['x-key'], shown().current.id]).toEqual(['k', 0])
  })

  it('is no failure if the row cannot be read either: the list is fetched again', async () => {
    const { articles, show, answered } = await setUp()
    const { data } = await show('list', {}, [])
    const create = articles.action.create({ body: { title: 'New' } })
    await answered(undefined, { id: 1 })
    expect((await answered(create, {}, 403)).list).toMatchObject({ id: 1, title: 'New' })
    await answered(undefined, [row(1, { likes: 7 })])
    await expect.poll(() => data.value.list).toEqual([row(1, { likes: 7 })])
  })

  it.each([[{ ok: true }], [{ title: 'New' }], [1], ['created']])('is no failure if it names no row: %j', async (reply) => {
    const { articles, show, answered } = await setUp()
    const { data } = await show('list', {}, [])
    await answered(articles.action.create({ body: { title: 'New' } }), reply)
    await answered(undefined, [row(1)])
    await expect.poll(() => data.value.list).toEqual([row(1)])
  })

  it('is no failure if a nested object omits fields: the held one stays until the row is read again', async () => {
    const { articles, show, answered } = await setUp({ shape: shape.extend(rowShape, { author: z.object({ id: z.number(), name: z.string() }) }) })
    const [ann, bo] = [{ id: 1, name: 'Ann' }, { id: 2, name: 'Bo' }]
    const { data } = await show('list', {}, [row(1, { author: ann })])
    await answered(articles.action.update({ params, body: { likes: 1 } }), row(1, { likes: 2, author: { id: 2 } }))
    expect(data.value.list).toEqual([row(1, { likes: 2, author: ann })])
    await answered(undefined, [row(1, { author: bo })])
    await expect.poll(() => data.value.list[0].author).toEqual(bo)
  })

  it('is still a failure if a field has the wrong type', async () => {
    const { articles, answered } = await setUp()
    const error = await answered(failureOf(articles.action.create({ body: { title: 'New' } })), { id: 1, likes: 'many' })
    expect([error.name, error.message]).toEqual(['ActionValidationError', expect.stringContaining('likes')])
  })

  it('may be an array of one row', async () => {
    const action = ({ row }) => ({ like: row.post('like') })
    const { articles, get, answered, shown } = await setUp({ detail: detailShape, action })
    expect((await answered(articles.action.create({ body: { title: 'New' } }), [full(1)])).list).toEqual(row(1))
    await get(1, [full(1)])
    await answered(articles.action.update({ params, body: { title: 'x' } }), [full(1, { title: 'Saved' })])
    await answered(articles.action.like({ params }), [{ id: 1, likes: 1 }])
    const fields = { title: 'Saved', likes: 1 }
    expect(shown()).toEqual({ list: [row(1, fields)], current: full(1, fields) })
  })
})

describe('meta and next', () => {
  const paged = { unwrap: 'rows', meta: (reply, headers) => ({ total: reply.total, type: headers.get('content-type') }) }
  const meta = total => ({ total, type: 'application/json' })

  it('give each result its own meta, which a write refreshes', async () => {
    const { articles, show, answered } = await setUp(paged)
    const all = await show('list', {}, { rows: [row(1), row(2)], total: 2 })
    const some = await show('list', { query: { q: 1 } }, { rows: [row(1)], total: 1 })
    expect([all.data.value.meta, some.data.value.meta]).toEqual([meta(2), meta(1)])
    some.stop()
    await answered(articles.action.delete({ params }))
    await answered(undefined, { rows: [row(2)], total: 1 })
    await expect.poll(() => all.data.value).toEqual({ list: [row(2)], meta: meta(1) })
  })

  it('page any list of the resource, with the last page\'s meta', async () => {
    const action = ({ collection }) => ({ feed: collection.get('feed') })
    const { articles, answered, routes } = await setUp({ ...paged, next: reply => reply.next, action })
    const { data, hasNext, loadNext } = mount(() => useStoreInfiniteQuery(articles, 'feed', { query: { q: 'a' } }))
    await answered(undefined, { rows: [row(1)], total: 3, next: '/elsewhere?page=2' })
    await expect.poll(() => hasNext.value).toBe(true)
    await answered(loadNext(), { rows: [row(2)], total: 2 })
    expect([data.value, hasNext.value]).toEqual([{ list: [row(1), row(2)], meta: meta(2) }, false])
    expect(routes()).toEqual(['GET /articles/feed?q=a', 'GET /articles/feed?q=a&page=2'])
  })
})
