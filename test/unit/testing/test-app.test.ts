import { createResource, createStore, shape, useStoreQuery } from 'nuxt-shapestore/runtime'
import { createTestApp } from 'nuxt-shapestore/testing'
import { describe, expect, it, vi } from 'vitest'
import { serve } from '../../support/server'

const bookShape = shape(f => ({ id: f.number(), title: f.string() }))
const books = createResource({ name: 'books', shape: bookShape, url: '/books' })
const dune = { id: 1, title: 'Dune' }

describe('a test app', () => {
  it('starts every store afresh, and aborts the calls of the app before it', async () => {
    const first = createTestApp()
    first.seed(books, { list: [dune] })
    first.reply('GET /books', () => new Promise(() => {}))
    const call = books.action.list()

    const second = createTestApp()
    await expect(call).rejects.toMatchObject({ name: 'AbortError' })
    expect([books.view.list.value, books.action.list.status.value, second.requests]).toEqual([[], 'idle', []])
  })

  it('stops polling when it ends', async () => {
    vi.useFakeTimers()
    const app = createTestApp()
    app.reply('GET /books', [dune])
    await useStoreQuery(books, 'list', {}, { refetchInterval: 1000 })
    await vi.advanceTimersByTimeAsync(1000)
    expect(app.requests).toHaveLength(2)

    app.dispose()
    await vi.advanceTimersByTimeAsync(10_000)
    expect(app.requests).toHaveLength(2)
  })

  it('does not end its successor when it is disposed late', () => {
    const first = createTestApp()
    createTestApp().seed(books, { list: [dune] })
    first.dispose()
    expect(books.view.list.value).toEqual([dune])
  })

  it('seeds each kind of model with a copy, and runs no hook', () => {
    const post = vi.fn()
    const store = createStore({
      name: 'shelves',
      model: ({ one, many }) => ({ current: one(bookShape, { post }), shelves: many(bookShape, { kind: 'record', post }) }),
      view: ({ merge }) => ({ all: merge(['current', 'shelves'], (...values) => values) }),
    })
    const app = createTestApp()
    app.seed(store, { current: dune, shelves: { top: [dune] } })

    expect(store.view.all.value).toEqual([dune, { top: [dune] }])
    expect(Object.isFrozen(dune)).toBe(false)
    expect(post).not.toHaveBeenCalled()
    expect(() => app.seed(store, { shelf: {} })).toThrow('Model "shelf" not found')
  })
})

describe('scripted replies', () => {
  it('get the request, and record it', async () => {
    const app = createTestApp()
    app.reply('PATCH /books/:id', ({ params, body }) => ({ ...body, id: Number(params.id) }))
    app.seed(books, { list: [dune] })
    await books.action.update({ params: { id: 1 }, query: { notify: true }, headers: { 'X-Trace': 'a' }, body: { title: 'Emma' } })

    expect(books.view.list.value).toEqual([{ id: 1, title: 'Emma' }])
    expect(app.requests).toMatchObject([
      { method: 'PATCH', url: '/books/1?notify=true', path: '/books/1', params: { id: '1' }, query: { notify: 'true' }, headers: { 'x-trace': 'a' }, body: { title: 'Emma' } },
    ])
  })

  it.each([[false], [0], [[1]], ['{ not json']])('record the body %j as it was given', async (body) => {
    const store = createStore({ name: 'raw', model: () => ({}), action: ({ api }) => ({ send: api.post({ url: '/raw', headers: { 'content-type': 'application/json' } }) }) })
    const app = createTestApp()
    app.reply('POST /raw')
    await store.action.send({ body })
    expect(app.requests[0].body).toEqual(body)
  })

  it.each(['GET /books', 'GET /v2/books'])('match "%s" under an endpoint', async (route) => {
    createTestApp({ action: { endpoint: 'https://api.test/v2/' } }).reply(route, [dune])
    expect(await books.action.list()).toEqual({ list: [dune] })
  })

  it('are validated, and the latest for a route wins', async () => {
    const app = createTestApp()
    app.reply('GET /books', [dune])
    app.reply('GET /books', [{ id: 1 }])
    await expect(books.action.list()).rejects.toMatchObject({ name: 'ActionValidationError' })
  })

  it('carry Date, BigInt, Set and Map in their JSON forms', async () => {
    const richShape = shape(f => ({ at: f.date(), big: f.bigint(), tags: f.set(f.string()), counts: f.map(f.string(), f.number()) }))
    const store = createStore({ name: 'rich', model: ({ one }) => ({ row: one(richShape) }), action: ({ api }) => ({ get: api.get({ url: '/rich' }, { model: 'row', mode: 'set' }) }) })
    const row = { at: new Date(5), big: 2n ** 70n, tags: new Set(['a']), counts: new Map([['b', 1]]) }
    createTestApp().reply('GET /rich', row)
    expect(await store.action.get()).toEqual({ row })
  })

  it('can be a Response, any number of times', async () => {
    createTestApp().reply('GET /books', Response.json([dune]))
    expect([await books.action.list(), await books.action.list()]).toEqual([{ list: [dune] }, { list: [dune] }])
  })

  it('fail with a status, a network error or a timeout, and are not retried', async () => {
    const app = createTestApp()
    app.reply('GET /books', { message: 'Down' }, { status: 503 })
    await expect(books.action.list()).rejects.toMatchObject({ kind: 'http', status: 503, data: { message: 'Down' } })
    app.reply('GET /books', () => Promise.reject(new Error('Offline')))
    await expect(books.action.list()).rejects.toMatchObject({ kind: 'network' })
    app.reply('GET /books', () => new Promise(() => {}))
    await expect(books.action.list({ timeout: 1 })).rejects.toMatchObject({ kind: 'timeout' })
    expect(app.requests).toHaveLength(3)
  })

  it('can be held, to see an optimistic write before it lands', async () => {
    const app = createTestApp()
    const { promise, resolve } = Promise.withResolvers()
    app.reply('POST /books', () => promise)
    const call = books.action.create({ body: { title: 'Dune' } })
    expect(books.model.list.isPending(books.view.list.value[0])).toBe(true)

    resolve(dune)
    await call
    expect(books.view.list.value).toEqual([dune])
  })

  it('keep other requests off the network, unless it is asked for', async () => {
    const server = await serve(() => [dune])
    createTestApp({ action: { endpoint: server.url } }).reply('POST /books', dune)
    await expect(books.action.list()).rejects.toThrow('no reply is scripted for "GET /books"')
    expect(server.requests).toEqual([])

    createTestApp({ network: true, action: { endpoint: server.url } })
    expect(await books.action.list()).toEqual({ list: [dune] })
  })

  it('refuse a route with no method', () => {
    expect(() => createTestApp().reply('/books', [])).toThrow('Write a method and a path')
  })
})
