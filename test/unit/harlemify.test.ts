// @vitest-environment happy-dom
// What docs/start/harlemify.md says that we do, where Harlemify does otherwise.
import { ActionApiError, ActionConcurrentError, ActionHandlerError, createStore, shape, useStoreModel } from 'nuxt-shapestore/runtime'
import { createTestApp } from 'nuxt-shapestore/testing'
import { beforeEach, expect, it, onTestFinished, vi } from 'vitest'
import { mountWith } from './composables/mount'

const bookShape = shape(f => ({
  id: f.number(),
  author: f.object({ firstName: f.string().meta({ alias: 'first_name' }) }).optional(),
}))
const post = vi.fn()
const store = createStore({
  name: 'books',
  model: ({ many }) => ({ list: many(bookShape) }),
  action: ({ api, handler }) => ({
    list: api.get({ url: '/books', hooks: { post } }, { model: 'list', mode: 'set' }),
    create: api.post({ url: '/books' }, { model: 'list', mode: 'add' }),
    elsewhere: api.get({ url: 'https://other.example/books' }),
    run: handler(({ payload }) => payload()),
  }),
  compose: () => ({ now: work => work() }),
})
const rows = () => [...store.model.list]
const failureOf = call => call.then(() => expect.unreachable('the call succeeded'), error => error)

let app
beforeEach(() => {
  app = createTestApp({ action: { endpoint: 'https://api.example/v1' } })
  app.reply('GET /books', [{ id: 1 }], { headers: { 'x-total': '1' } })
})

it('does not use a replaced global $fetch', async () => {
  const $fetch = vi.fn()
  const fetch = vi.fn(async () => Response.json([{ id: 2 }]))
  vi.stubGlobal('$fetch', $fetch).stubGlobal('fetch', fetch)
  onTestFinished(() => vi.unstubAllGlobals())
  createTestApp({ network: true })
  await store.action.list()
  expect(rows()).toEqual([{ id: 2 }])
  expect($fetch).not.toHaveBeenCalled()
})

it('gives the post hook a Headers', async () => {
  await store.action.list()
  expect(post.mock.lastCall[0].response.headers.get('X-Total')).toBe('1')
})

it('keeps a compose function synchronous', () => {
  expect(store.compose.now(() => store.compose.now.active.value)).toBe(true)
  expect(store.compose.now.active.value).toBe(false)
  expect(() => store.compose.now(() => JSON.parse('{'))).toThrow(SyntaxError)
})

it('constructs errors from a message and options', () => {
  const cause = new Error('Lost')
  expect(new ActionApiError('Gone', { status: 404, data: 1, cause })).toMatchObject({ message: 'Gone', status: 404, data: 1, cause })
  expect(new ActionHandlerError('Failed', { cause }).cause).toBe(cause)
  expect(new ActionConcurrentError('Busy').message).toBe('Busy')
})

it('names the action in a message, and keeps what was thrown as the cause', async () => {
  const cause = new RangeError('Too far')
  const thrown = await failureOf(store.action.run({ payload: () => Promise.reject(cause) }))
  expect(thrown).toBeInstanceOf(ActionHandlerError)
  expect(thrown.message).toMatch(/^books\.run: .*Too far/)
  expect(thrown.cause).toBe(cause)

  app.reply('GET /books', { reason: 'Closed' }, { status: 403 })
  const refused = await failureOf(store.action.list())
  expect(refused).toMatchObject({ kind: 'http', status: 403, data: { reason: 'Closed' } })
  expect(refused.cause).toEqual({ reason: 'Closed' })
  expect(refused.message).toMatch(/^books\.list: /)
})

it('is idle after an abort, with no error', async () => {
  const controller = new AbortController()
  const call = store.action.list({ signal: controller.signal })
  controller.abort()
  expect((await failureOf(call)).name).toBe('AbortError')
  expect([store.action.list.status.value, store.action.list.error.value]).toEqual(['idle', null])
})

it('sends null in a query as an empty value, and undefined not at all, over a default too', async () => {
  app = createTestApp({ action: { query: { shelf: 'top', page: 1 } } })
  app.reply('GET /books', [])
  await store.action.list({ query: { shelf: null, page: undefined } })
  expect(app.requests[0].query).toEqual({ shelf: '' })
})

it('applies nested aliases both ways', async () => {
  app.reply('POST /books', { id: 1, author: { first_name: 'Jane' } })
  await store.action.create({ body: { author: { firstName: 'Jane' } } })
  expect(app.requests[0].body).toEqual({ author: { first_name: 'Jane' } })
  expect(rows()).toEqual([{ id: 1, author: { firstName: 'Jane' } }])
})

it('puts no endpoint before an absolute URL', async () => {
  await store.action.elsewhere()
  expect(app.requests[0].url).toBe('https://other.example/books')
})

it('applies every debounced add', async () => {
  const { add } = mountWith(() => useStoreModel(store, 'list', { debounce: 1 }))
  for (const id of [1, 2, 3]) add({ id })
  expect(rows()).toEqual([])
  await expect.poll(rows).toEqual([{ id: 1 }, { id: 2 }, { id: 3 }])
})

it('removes nothing for an empty matcher', () => {
  store.model.list.set([{ id: 1 }])
  store.model.list.remove({})
  expect(rows()).toEqual([{ id: 1 }])
})
