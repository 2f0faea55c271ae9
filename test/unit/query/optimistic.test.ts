import { AbortError, createResource, createStore, resetStores, shape, useStoreQuery } from 'nuxt-shapestore/runtime'
import { describe, expect, it, vi } from 'vitest'
import { computed, watch } from 'vue'
import { book, bookShape, setUp } from './books'

async function seeded(options?) {
  const context = await setUp(options)
  context.books.model.list.set([book(1, 'a'), book(2, 'b'), book(3, 'c')])
  return context
}

const failure = call => call.then(() => expect.unreachable(), error => error)

describe('pending writes to one row', () => {
  it.each([
    ['the first fails', [500, 200], [book(1, 'a', 'top'), book(1, 'a', 'top')]],
    ['the second fails', [200, 500], [book(1, 'x', 'top'), book(1, 'x')]],
    ['both fail', [500, 500], [book(1, 'a', 'top'), book(1, 'a')]],
  ])('show no wrong row in between when %s', async (_, statuses, expected) => {
    const { api, books } = await seeded()
    const calls = [{ title: 'x' }, { shelf: 'top' }].map(body => books.action.update({ params: { id: 1 }, body }).catch(() => {}))
    const seen = [books.view.list.value[0]]
    watch(() => books.view.list.value[0], row => seen.push(row), { flush: 'sync' })
    for (const [index, status] of statuses.entries()) {
      (await api.next()).reply({}, status)
      await calls[index]
      expect(books.view.list.value[0]).toEqual(expected[index])
      expect(books.model.list.isPending({ id: 1 })).toBe(index === 0)
    }
    expect(seen).toEqual([...new Map([book(1, 'x', 'top'), ...expected].map(row => [JSON.stringify(row), row])).values()])
  })

  it('are sent one after another, a delete too, while other rows go beside them', async () => {
    const { api, books } = await seeded()
    const calls = [books.action.update({ params: { id: 1 }, body: { title: 'x' } }), books.action.delete({ params: { id: '1' } }), books.action.update({ params: { id: 2 }, body: { title: 'y' } })]
    const running = [await api.next(), await api.next()]
    expect(running.map(({ method, path }) => method + path).sort()).toEqual(['PATCH/books/1', 'PATCH/books/2'])
    running.forEach(request => request.reply())
    await calls[0]
    ;(await api.next()).reply()
    await Promise.all(calls)
    expect(books.view.list.value).toEqual([book(2, 'y'), book(3, 'c')])
  })

  it('lie over a reply and a local write that land meanwhile', async () => {
    const { api, books, answered } = await seeded()
    const update = failure(books.action.update({ params: { id: 1 }, body: { title: 'x' } }))
    const request = await api.next()
    await answered(books.action.list(), [book(1, 'newer')])
    books.model.list.patch({ id: 1, shelf: 'top' })
    expect(books.view.list.value).toEqual([book(1, 'x', 'top')])
    request.reply({}, 500)
    await update
    expect(books.view.list.value).toEqual([book(1, 'newer', 'top')])
  })
})

describe('an optimistic create', () => {
  it('keeps its place and its key, whatever the order of the replies', async () => {
    const { api, books, shown } = await seeded()
    const { keyOf } = books.model.list
    const first = books.action.create({ body: { title: 'd' } })
    const firstRequest = await api.next()
    const second = books.action.create({ body: { title: 'e' } })
    const keys = books.view.list.value.map(keyOf)
    ;(await api.next()).reply(book(4, 'e'))
    expect(await second).toEqual({ list: book(4, 'e') })
    expect(shown()).toEqual(['a', 'b', 'c', 'd', 'e'])
    firstRequest.reply(book(5, 'd'))
    await first
    expect(books.view.list.value.map(row => row.id)).toEqual([1, 2, 3, 5, 4])
    expect(books.view.list.value.map(keyOf)).toEqual(keys)
    expect(new Set(keys).size).toBe(5)
    expect(firstRequest.body).toEqual({ title: 'd' })
  })

  it('is temporary until it is confirmed, and goes first with prepend', async () => {
    const { api, books } = await seeded({ prepend: true })
    const calls = [books.action.create({ body: { title: 'd' } })]
    const request = await api.next()
    const temporary = computed(() => books.view.list.value.map(books.model.list.isTemporary))
    calls.push(...[books.view.list.value[0].id, 1].map(id => failure(books.action.update({ params: { id }, body: { title: 'x' } }))))
    expect(temporary.value).toEqual([true, false, false, false])
    request.reply(book(4, 'd'))
    await calls[0]
    expect([temporary.value, books.view.list.value[0]]).toEqual([[false, false, false, false], book(4, 'x')])
    resetStores()
  })

  it('is not doubled by a read that brings the row first', async () => {
    const { api, books, answered, shown } = await seeded()
    const create = books.action.create({ body: { title: 'd' } })
    const request = await api.next()
    await answered(books.action.list(), [book(4, 'd'), book(1, 'a')])
    expect(shown()).toEqual(['d', 'a'])
    request.reply(book(4, 'd'))
    await create
    expect(books.view.list.value).toEqual([book(4, 'd'), book(1, 'a')])
  })

  it('sends an early edit, and a row of another store that refers to it, with the real identifier', async () => {
    const { api, books } = await seeded()
    const notes = createResource({ name: 'notes', url: '/notes', shape: shape(f => ({ id: f.string(), bookId: f.number() })) })
    const create = books.action.create({ body: { title: 'd' } })
    const { id } = books.view.list.value.at(-1)
    const calls = [books.action.update({ params: { id }, body: { title: 'edited' } }), notes.action.create({ body: { bookId: id } })]
    ;(await api.next()).reply(book(9, 'd'))
    await create
    expect([books.view.byId.value(9), notes.view.list.value[0].bookId]).toEqual([book(9, 'edited'), 9])
    const requests = [await api.next(), await api.next()].sort((left, right) => left.path.localeCompare(right.path))
    expect(requests.map(({ path, body }) => [path, body])).toEqual([['/books/9', { title: 'edited' }], ['/notes', { bookId: 9 }]])
    requests[0].reply()
    requests[1].reply({ id: 'n', bookId: 9 })
    await Promise.all(calls)
    expect(books.view.list.value.at(-1)).toEqual(book(9, 'edited'))
  })

  it('takes its early edits with it when it fails, and sends none', async () => {
    const { api, books, shown } = await seeded()
    const create = failure(books.action.create({ body: { title: 'd' } }))
    const edit = failure(books.action.update({ params: { id: books.view.list.value.at(-1).id }, body: { title: 'edited' } }))
    ;(await api.next()).reply({}, 422)
    expect([(await create).status, (await edit).message]).toEqual([422, expect.stringMatching(/books\.update.*never created/)])
    expect([shown(), api.requests.length]).toEqual([['a', 'b', 'c'], 1])
  })

  it.each([
    ['a UUID', f => f.uuid(), '8f14e45f-ceea-467f-a0e6-0a7d1c1f3b2a'],
    ['a positive integer', f => f.int().positive(), 7],
  ])('takes an early edit where the identifier must be %s', async (_, field, id) => {
    const { api, answered } = await setUp()
    const notes = createResource({ name: 'notes', url: '/notes', shape: shape(f => ({ id: field(f), text: f.string() })) })
    const create = notes.action.create({ body: { text: 'a' } })
    const update = notes.action.update({ params: { id: notes.view.list.value[0].id }, body: { text: 'b' } })
    expect(notes.view.list.value[0].text).toBe('b')
    await answered(create, { id, text: 'a' })
    await answered(update)
    expect([api.requests[1].path, notes.view.list.value]).toEqual([`/notes/${id}`, [{ id, text: 'b' }]])
  })

  it('goes before the edits of a row whose identifier the caller chose', async () => {
    const { books, answered } = await setUp()
    const sent = vi.spyOn(globalThis, 'fetch')
    const create = books.action.create({ body: book(9, 'a') })
    const update = books.action.update({ params: { id: 9 }, body: { title: 'b' } })
    expect(sent).toHaveBeenCalledTimes(1)
    await answered(create, book(9, 'a'))
    await answered(update)
    expect(books.view.list.value).toEqual([book(9, 'b')])
  })

  it('stays out of the result for another parent, or for another value of an aliased field', async () => {
    const { answered } = await setUp()
    const row = shape(f => ({ id: f.number(), bookId: f.number(), state: f.string().meta({ alias: 'review_state' }) }))
    const reviews = createResource({ name: 'reviews', url: '/books/:bookId/reviews', shape: row })
    const open = (bookId, state) => answered(useStoreQuery(reviews, 'list', { params: { bookId }, query: { review_state: state } }), [])
    const queries = [await open(1, 'new'), await open(1, 'old'), await open(2, 'new')]
    await answered(reviews.action.create({ params: { bookId: 1 }, body: { state: 'new' } }), { id: 1, bookId: 1, review_state: 'new' })
    expect(queries.map(({ data }) => data.value.list.length)).toEqual([1, 0, 0])
  })

  it('fills the fields that were not sent from the params and the shape', async () => {
    const { api } = await setUp()
    const members = createResource({ name: 'members', url: '/teams/:teamId/members', shape: shape(f => ({ id: f.uuid(), teamId: f.number(), age: f.number(), boss: f.string().nullable(), note: f.string().optional() })) })
    const create = failure(members.action.create({ params: { teamId: '7' }, body: {} }))
    expect(members.view.list.value).toEqual([{ id: expect.any(String), teamId: 7, age: 0, boss: null }])
    ;(await api.next()).reply({ id: 'no uuid' })
    expect((await create).name).toBe('ActionValidationError')
    expect(members.view.list.value).toEqual([])
  })
})

describe('taking a write back', () => {
  it('puts a row whose delete failed where it was, in the list and in current', async () => {
    const { books, answered, shown } = await seeded()
    books.model.current.set(book(2, 'b'))
    const before = books.view.list.value
    const removal = failure(books.action.delete({ params: { id: 2 } }))
    expect([shown(), books.view.current.value.id]).toEqual([['a', 'c'], 0])
    await answered(removal, {}, 403)
    expect(books.view.list.value).toEqual(before)
    expect(books.view.current.value).toBe(before[1])
  })

  it('happens at once on an abort', async () => {
    const { books, shown } = await seeded()
    const controller = new AbortController()
    const update = failure(books.action.update({ params: { id: 1 }, body: { title: 'x' }, signal: controller.signal }))
    controller.abort()
    expect(shown()).toEqual(['a', 'b', 'c'])
    expect(await update).toBeInstanceOf(AbortError)
  })

  it('writes nothing after resetStores, and starts no queued write', async () => {
    const { api, books, answered } = await seeded()
    const calls = [books.action.update({ params: { id: 1 }, body: { title: 'x' } }), books.action.delete({ params: { id: 1 } }), books.action.list()].map(failure)
    const requests = [await api.next(), await api.next()]
    resetStores()
    books.model.list.set([book(1, 'next user')])
    requests.forEach(request => request.reply(request.method === 'GET' ? [book(7)] : book(1, 'x')))
    expect((await Promise.all(calls)).map(error => error.name)).toEqual(['AbortError', 'AbortError', 'AbortError'])
    await answered(books.action.get({ params: { id: 5 } }), book(5))
    expect([books.view.list.value, books.action.update.status.value, api.requests.length]).toEqual([[book(1, 'next user')], 'idle', 3])
  })
})

describe('optimistic actions of a plain store', () => {
  const storeWith = action => createStore({
    name: 'plain',
    model: ({ one, many }) => ({ current: one(bookShape), list: many(bookShape), shelves: many(bookShape, { kind: 'record' }) }),
    view: ({ merge }) => ({ all: merge(['current', 'list', 'shelves'], (...values) => values) }),
    action: ({ api }) => ({ run: action(api) }),
  })

  it('show what a function gives, in every model, and keep it when the reply is empty', async () => {
    const { answered } = await setUp()
    const store = storeWith(api => api.post({ url: '/books/:id/shelve', optimistic: ({ params }) => ({ id: params.id, shelf: 'top' }) }, { model: 'list', mode: 'patch' }, { model: 'current', mode: 'patch' }))
    store.model.list.set([book(1)])
    store.model.current.set(book(1))
    const expected = [book(1, 'Book 1', 'top'), [book(1, 'Book 1', 'top')], {}]
    const call = store.action.run({ params: { id: 1 } })
    expect(store.view.all.value).toEqual(expected)
    await answered(call)
    expect(store.view.all.value).toEqual(expected)
  })

  it.each([
    ['current', 'put', 'set', book(1, 'x'), book(1, 'x')],
    ['list', 'put', 'set', [book(8)], [book(8)]],
    ['list', 'delete', 'reset', undefined, []],
    ['shelves', 'delete', 'remove', undefined, {}],
    ['shelves', 'patch', 'patch', { 2: [] }, { 1: [book(1)], 2: [] }],
  ])('show and take back a write to %s by %s and %s', async (model, method, mode, body, expected) => {
    const { answered } = await setUp()
    const store = storeWith(api => api[method]({ url: '/books/:id', optimistic: true }, { model, mode }))
    store.model.current.set(book(1))
    store.model.list.set([book(1), book(2)])
    store.model.shelves.set({ 1: [book(1)] })
    const before = store.view.all.value
    const call = failure(store.action.run({ params: { id: 1 }, body }))
    expect(store.view.all.value[['current', 'list', 'shelves'].indexOf(model)]).toEqual(model === 'list' && body ? body : expected)
    await answered(call, {}, 500)
    expect(store.view.all.value).toEqual(before)
  })

  it('leave alone a single model that has moved on to another row', async () => {
    const { answered } = await setUp()
    const store = storeWith(api => api.patch({ url: '/books/:id', optimistic: true }, { model: 'current', mode: 'patch' }))
    store.model.current.set(book(1))
    const call = store.action.run({ params: { id: 1 }, body: { title: 'x' } })
    store.model.current.set(book(2))
    expect(store.view.all.value[0]).toEqual(book(2))
    await answered(call, book(1, 'x'))
    expect(store.view.all.value[0]).toEqual(book(2))
  })
})
