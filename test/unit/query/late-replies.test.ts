import { createStore } from 'nuxt-shapestore/runtime'
import { describe, expect, it } from 'vitest'
import { book, bookShape, setUp, titles } from './books'

async function withDesk() {
  const context = await setUp()
  const desk = createStore({
    name: 'desk',
    model: ({ one, many }) => ({ list: many(bookShape), current: one(bookShape), shelves: many(bookShape, { kind: 'record' }) }),
    view: ({ from }) => ({ list: from('list'), current: from('current'), shelves: from('shelves') }),
    action: ({ api }) => ({
      list: api.get({ url: '/books', staleTime: Infinity }, { model: 'list', mode: 'set' }),
      replace: api.put({ url: '/books' }, { model: 'list', mode: 'set' }),
      clear: api.delete({ url: '/books' }, { model: 'list', mode: 'reset' }),
      get: api.get({ url: '/books/:id' }, { model: 'current', mode: 'set' }),
      put: api.put({ url: '/books/:id' }, { model: 'current', mode: 'set' }),
      shelf: api.get({ url: '/shelves/:name', staleTime: Infinity }, { model: 'shelves', mode: 'add' }),
      stock: api.put({ url: '/shelves/:name' }, { model: 'shelves', mode: 'add' }),
    }),
  })
  return { ...context, desk }
}

describe.each([['replace', [book(2, 'b')], ['b']], ['clear', undefined, []]])('a write that does a whole list\'s "%s"', (name, reply, expected) => {
  it('is not undone by a read that began before it, nor by that read\'s cached result', async () => {
    const { api, desk, answered } = await withDesk()
    const read = desk.action.list()
    const request = await api.next()
    await answered(desk.action[name]({ body: reply }), reply)
    request.reply([book(1, 'a')])
    await read
    expect(titles(desk.view.list.value)).toEqual(expected)
    await desk.action.list()
    expect([titles(desk.view.list.value), api.requests.length]).toEqual([expected, 2])
  })

  it('makes the other cached results stale', async () => {
    const { api, desk, answered } = await withDesk()
    await answered(desk.action.list({ query: { page: 1 } }), [book(1, 'a')])
    await answered(desk.action.list({ query: { page: 2 } }), [book(3, 'c')])
    await answered(desk.action[name]({ body: reply }), reply)
    const read = desk.action.list({ query: { page: 1 } })
    expect(titles(desk.view.list.value)).toEqual(expected)
    await answered(read, [])
    expect(api.requests).toHaveLength(4)
  })
})

describe('a record\'s key', () => {
  it('keeps a write that overtook its read', async () => {
    const { api, desk, answered } = await withDesk()
    const read = desk.action.shelf({ params: { name: 'top' } })
    const request = await api.next()
    await answered(desk.action.stock({ params: { name: 'top' }, body: [book(2)] }), [book(2)])
    request.reply([book(1)])
    await read
    expect(desk.view.shelves.value).toEqual({ top: [book(2)] })
  })

  it('is fetched again once the model has lost what was cached', async () => {
    const { api, desk, answered } = await withDesk()
    const read = () => desk.action.shelf({ params: { name: 'top' } })
    await answered(read(), [book(1)])
    await read()
    expect(api.requests).toHaveLength(1)
    desk.model.shelves.remove('top')
    await answered(read(), [book(2)])
    expect(desk.view.shelves.value).toEqual({ top: [book(2)] })
  })
})

describe('a single model that moves on to another row', () => {
  it('is not pulled back by the reply to a write of the first', async () => {
    const { api, desk, answered } = await withDesk()
    await answered(desk.action.get({ params: { id: 1 } }), book(1))
    const write = desk.action.put({ params: { id: 1 }, body: book(1, 'Edited') })
    const request = await api.next()
    await answered(desk.action.get({ params: { id: 2 } }), book(2))
    request.reply(book(1, 'Edited'))
    await write
    expect(desk.view.current.value).toEqual(book(2))
  })

  it('leaves the first row as it is in the list that shares it', async () => {
    const { books } = await setUp()
    books.model.list.set([book(1, 'a')])
    books.model.current.set(book(1, 'a'))
    books.model.current.patch({ id: 2, title: 'b' })
    expect([books.view.list.value, books.view.current.value]).toEqual([[book(1, 'a')], book(2, 'b')])
  })
})
