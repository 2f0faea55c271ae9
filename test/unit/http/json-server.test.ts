import { once } from 'node:events'
import jsonServer from 'json-server'
import { createResource, createStore, nextLink, shape, useStoreInfiniteQuery } from 'nuxt-shapestore/runtime'
import { createTestApp } from 'nuxt-shapestore/testing'
import { beforeEach, describe, expect, it, onTestFinished } from 'vitest'
import { effectScope } from 'vue'

const bookShape = shape(f => ({ id: f.number(), title: f.string(), genre: f.enum(['sf', 'art']), published: f.date().meta({ alias: 'published_at' }) }))
const dune = { title: 'Dune', genre: 'sf', published: new Date('1965-08-01') }
const idsOf = rows => rows.map(({ id }) => id)

let database
/** The server's rows, as the store should hold them. */
const onServer = () => database.getState().books.map(({ published_at, ...row }) => ({ ...row, published: new Date(published_at) }))

beforeEach(async () => {
  const books = [1, 2, 3, 4, 5, 6, 7].map(id => ({ id, title: `Book ${id}`, genre: id % 2 ? 'sf' : 'art', published_at: `200${id}-01-01T00:00:00.000Z` }))
  const router = jsonServer.router({ books })
  database = router.db
  const server = jsonServer.create().use(jsonServer.bodyParser).use('/api', router).listen(0, '127.0.0.1')
  await once(server, 'listening')
  createTestApp({ network: true, action: { endpoint: `http://127.0.0.1:${server.address().port}/api` } })
  return () => server.close().closeAllConnections()
})

const byHand = method => createStore({
  name: 'books',
  model: ({ one, many }) => ({ current: one(bookShape), list: many(bookShape) }),
  view: ({ from }) => ({ current: from('current'), list: from('list') }),
  action: ({ api }) => ({
    list: api.get({ url: '/books' }, { model: 'list', mode: 'set' }),
    get: api.get({ url: '/books/:id' }, { model: 'current', mode: 'set' }),
    create: api.post({ url: '/books' }, { model: 'list', mode: 'add' }),
    update: api({ method, url: '/books/:id' }, { model: 'list', mode: 'patch' }, { model: 'current', mode: 'patch' }),
    delete: api.delete({ url: '/books/:id' }, { model: 'list', mode: 'remove' }),
  }),
})
const resource = updateMethod => createResource({ name: 'books', shape: bookShape, url: '/books', updateMethod })

describe.each([['createStore', byHand], ['createResource', resource]])('%s against json-server', (_, create) => {
  it.each(['PATCH', 'PUT'])('lists, creates, gets, updates with %s and deletes, in step with the server', async (method) => {
    const { action, view } = create(method)
    await action.list()
    expect(view.list.value).toEqual(onServer())

    const { list: created } = await action.create({ body: dune })
    expect([created, onServer().at(-1), view.list.value]).toEqual([{ ...dune, id: 8 }, created, onServer()])

    await action.get({ params: { id: '8' } })
    await action.update({ params: { id: 8 }, body: { ...method === 'PUT' && view.current.value, title: 'Dune Messiah' } })
    expect([view.current.value, view.list.value]).toEqual([{ ...created, title: 'Dune Messiah' }, onServer()])

    await action.delete({ params: { id: '3' } })
    expect([idsOf(view.list.value), view.list.value]).toEqual([[1, 2, 4, 5, 6, 7, 8], onServer()])
  })

  it.each(['get', 'update', 'delete'])('keeps its rows when %s meets a 404', async (name) => {
    const { action, view } = create('PATCH')
    const { list } = await action.list()
    database.getState().books.shift()
    await expect(action[name]({ params: { id: 1 }, ...name === 'update' && { body: dune } })).rejects.toMatchObject({ status: 404, message: `books.${name}: the server answered 404 (Not Found). Check the URL.` })
    expect(view.list.value).toEqual(list)
  })

  it.each([
    [{ genre: 'art' }, [2, 4, 6]],
    [{ id: [1, 5] }, [1, 5]],
    [{ q: 'Book 7' }, [7]],
    [{ published_at_gte: new Date('2006-01-01'), genre: undefined }, [6, 7]],
    [{ genre: 'none' }, []],
    [{ _sort: 'title', _order: 'desc', _page: 2, _limit: 3 }, [4, 3, 2]],
  ])('filters and pages by %j', async (query, ids) => {
    const { action, view } = create('PATCH')
    await action.list({ query })
    expect(idsOf(view.list.value)).toEqual(ids)
  })

  it('appends a page with a commit override', async () => {
    const { action, view } = create('PATCH')
    await action.list({ query: { _page: 1, _limit: 2 } })
    await action.list({ query: { _page: 2, _limit: 2 }, commit: { mode: 'add' } })
    expect(idsOf(view.list.value)).toEqual([1, 2, 3, 4])
  })

  it('follows the Link header to the last page, and refetches a list that has shrunk', async () => {
    const store = create('PATCH')
    const scope = effectScope()
    onTestFinished(() => scope.stop())
    const { data, hasNext, loadNext, refresh } = await scope.run(() => useStoreInfiniteQuery(store, 'list', { query: { _page: 1, _limit: 3, _sort: 'id' } }, { next: nextLink }))
    const pages = [idsOf(data.value.list)]
    while (hasNext.value && pages.length < 5) {
      await loadNext()
      pages.push(idsOf(data.value.list))
    }
    expect(pages).toEqual([[1, 2, 3], [1, 2, 3, 4, 5, 6], [1, 2, 3, 4, 5, 6, 7]])

    database.getState().books.splice(0, 2)
    await refresh()
    expect([idsOf(data.value.list), hasNext.value]).toEqual([[3, 4, 5, 6, 7], false])
  })
})

it('a resource sends an edit of a row that is still being created to the id that json-server gives it', async () => {
  const { action, view } = resource('PATCH')
  await action.list()
  const creating = action.create({ body: dune })
  await Promise.all([creating, action.update({ params: { id: view.list.value.at(-1).id }, body: { title: 'Dune Messiah' } })])
  expect([onServer().at(-1), view.list.value]).toEqual([{ ...dune, id: 8, title: 'Dune Messiah' }, onServer()])
})
