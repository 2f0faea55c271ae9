import { describe, expect, it } from 'vitest'
import { z } from 'zod'
import { takeLogs } from '../../support/logs'
import { failureOf, row, setUp } from './articles'

const params = { id: 1 }

const action = ({ row, collection }) => ({
  like: row.post('like', { optimistic: ({ likes }) => ({ likes: likes + 1 }) }),
  unlike: row.delete('like'),
  duplicate: row.post('duplicate'),
  preview: row.get('preview/:size'),
  replace: row.put(),
  purge: row.delete('', { query: { force: true } }),
  import: collection.post('import'),
  clear: collection.delete(),
})

async function listed(options = {}) {
  const context = await setUp({ action, ...options })
  await context.list([row(1), row(2)])
  return context
}

describe('the URL of an action', () => {
  it.each([
    [{ url: '/articles' }, '/articles/1/like', '/articles/import'],
    [{ url: '/articles/' }, '/articles/1/like/', '/articles/import/'],
    [{ url: '/articles/', rowUrl: '/article/:id' }, '/article/1/like', '/articles/import/'],
    [{ url: '/articles?v=2' }, '/articles/1/like?v=2', '/articles/import?v=2'],
  ])('extends that of the row or the collection: %j', async (options, ...urls) => {
    const { api, articles, answered } = await setUp({ action, ...options })
    await answered(articles.action.like({ params }))
    await answered(articles.action.import())
    expect(api.requests.map(({ url }) => url)).toEqual(urls)
  })

  it('shares rows between parents where a row\'s URL has none', async () => {
    const { articles, show, answered } = await setUp({ url: '/blogs/:blog/articles', rowUrl: '/articles/:articleId' })
    const queries = [await show('list', { params: { blog: 'a' } }, [row(1)]), await show('list', { params: { blog: 'b' } }, [row(1)])]
    await answered(articles.action.update({ params: { articleId: '1' }, body: { likes: 1 } }), row(1, { likes: 1 }))
    expect(queries.map(({ data, fetching }) => [data.value.list[0].likes, fetching.value])).toEqual([[1, false], [1, false]])
  })

  it('finds a row by another field than its identifier', async () => {
    const { articles, answered, routes, shown } = await listed({ rowUrl: '/articles/by-title/:title' })
    const like = articles.action.like({ params: { title: 'Title 2' } })
    expect(shown().list).toEqual([row(1), row(2, { likes: 1 })])
    await answered(like)
    await answered(articles.action.delete({ params: { title: 'Title 1' } }))
    expect(shown().list).toEqual([row(2, { likes: 1 })])
    expect(routes()[1]).toBe('POST /articles/by-title/Title%202/like')
  })

  it('must be text', async () => {
    await expect(setUp({ action: ({ row }) => ({ like: row.post({ retry: 1 }) }) })).rejects.toThrow('articles.like: the path is no string')
  })
})

describe('an action on a row', () => {
  it('builds on the row as it is shown, waits in its queue, and is confirmed by an empty reply', async () => {
    const { api, articles, shown } = await listed()
    const calls = [articles.action.like({ params }), articles.action.like({ params }), articles.action.update({ params, body: { title: 'x' } })]
    expect(shown().list[0]).toEqual({ id: 1, title: 'x', likes: 2 })
    for (const [index, call] of calls.entries()) {
      const request = await api.next()
      expect(api.requests).toHaveLength(index + 2)
      request.reply()
      await call
    }
    expect(shown().list[0]).toEqual({ id: 1, title: 'x', likes: 2 })
  })

  it('is taken back when it is refused, and waits with optimistic: false', async () => {
    const { articles, answered, shown } = await listed()
    await answered(failureOf(articles.action.like({ params })), {}, 403)
    const like = articles.action.like({ params, optimistic: false })
    expect(shown().list[0].likes).toBe(0)
    await answered(like)
    expect(shown().list[0].likes).toBe(1)
  })

  it('is sent although its guess throws', async () => {
    const { articles, answered, shown } = await listed({ action: ({ row }) => ({ like: row.post('like', { optimistic: row => row.a.b }) }) })
    await answered(articles.action.like({ params }), { likes: 3 })
    expect([shown().list[0].likes, takeLogs()]).toEqual([3, [expect.stringContaining('articles.like: `optimistic` threw')]])
  })

  it('adds a reply that is another row, and never gives the row a command\'s body', async () => {
    const { articles, answered, shown } = await listed()
    const duplicate = articles.action.duplicate({ params, body: { title: 'Copy' } })
    expect(shown().list).toEqual([row(1), row(2)])
    expect(await answered(duplicate, row(3, { title: 'Copy' }))).toEqual({ list: row(3, { title: 'Copy' }) })
    expect(shown().list).toEqual([row(1), row(2), row(3, { title: 'Copy' })])
  })

  it.each([[{ id: 2, title: 'A job' }], [{ likes: 'queued' }], [[]], [[{ id: 2 }, { id: 3 }]], [7]])(
    'takes a reply that is no row as an acknowledgement: %j',
    async (reply) => {
      const { articles, answered, shown } = await listed()
      await answered(articles.action.like({ params }), reply)
      expect(shown().list).toEqual([row(1, { likes: 1 }), row(2)])
    },
  )

  it('removes the row only with a DELETE of its own URL', async () => {
    const { articles, answered, routes, shown } = await listed()
    await answered(articles.action.unlike({ params }), { likes: -1 })
    await answered(articles.action.purge({ params: { id: 2 } }))
    expect([shown().list, routes().at(-1)]).toEqual([[row(1, { likes: -1 })], 'DELETE /articles/2?force=true'])
  })

  it('fills current if it is a read', async () => {
    const { articles, answered, routes, shown } = await listed()
    await answered(articles.action.preview({ params: { id: 2, size: 's' } }), row(2))
    expect([shown().current, routes()[1]]).toEqual([row(2), 'GET /articles/2/preview/s'])
  })
})

describe('a write on the collection', () => {
  it('adds or replaces the rows of its reply, and has the lists fetched again', async () => {
    const { articles, show, answered } = await setUp({ action, unwrap: { list: 'articles', row: 'article' } })
    const { data } = await show('list', {}, [row(1), row(2)])
    await answered(articles.action.import(), { articles: [row(2, { likes: 1 }), row(3)] })
    expect(data.value.list).toEqual([row(1), row(2, { likes: 1 }), row(3)])
    await answered(undefined, [row(3)])
    await expect.poll(() => data.value.list).toEqual([row(3)])
  })

  it.each([[undefined], [{ deleted: 2 }], [[row(1), row(7)]]])('brings no row back from the reply %j', async (reply) => {
    const { articles, show, answered } = await setUp({ action, unwrap: { list: reply => reply.slice() } })
    const { data } = await show('list', {}, [row(1)])
    await answered(articles.action.clear(), reply)
    expect(data.value.list).toEqual([row(1)])
    await answered(undefined, [])
    await expect.poll(() => data.value.list).toEqual([])
  })
})

describe('an action with a built-in name', () => {
  it('replaces it and still inherits', async () => {
    const { api, articles, answered, routes, shown } = await setUp({
      headers: { 'x-key': 'k' },
      wrap: 'article',
      unwrap: 'data',
      prepend: true,
      input: { create: z.object({ title: z.string().min(1) }) },
      action: ({ row, collection }) => ({ list: collection.get('all'), create: collection.post('new'), update: row.post('edit') }),
    })
    await answered(articles.action.list(), { data: [row(1)] })
    const create = articles.action.create({ body: { title: 'Title 2' } })
    expect(shown().list[0].title).toBe('Title 2')
    await answered(create, { data: row(2) })
    await answered(articles.action.update({ params, body: { title: 'Edited' } }))
    expect((await failureOf(articles.action.update({ params, body: { title: '' } }))).kind).toBe('request')
    expect(shown().list).toEqual([row(2), row(1, { title: 'Edited' })])
    expect(routes()).toEqual(['GET /articles/all', 'POST /articles/new', 'POST /articles/1/edit'])
    expect(api.requests[2]).toMatchObject({ headers: { 'x-key': 'k' }, body: { article: { title: 'Edited' } } })
  })
})
