import { configureStores, createStore } from 'nuxt-shapestore/runtime'
import { describe, expect, it, vi } from 'vitest'
import { App } from '../../../src/runtime/store/app'
import { serve } from '../../support/server'
import { bookShape, SET_LIST } from './bookshop'

const leak = new Error('[GET] "http://vault.internal:8200/token?key=1": 500')

const store = createStore({
  name: 'books',
  model: ({ many }) => ({ list: many(bookShape) }),
  view: ({ from }) => ({ list: from('list') }),
  action: ({ api, handler }) => ({ list: api.get({ url: '/books' }, SET_LIST), run: handler(() => Promise.reject(leak)) }),
})

/** Makes a call as a server render does, and returns how it ended. */
async function render(answer, call) {
  const { url, requests } = await serve(answer)
  const outcome = await new App({ server: true, options: { action: { endpoint: url } } }).run(call).catch(error => error)
  return { outcome, requests }
}

describe('on the server', () => {
  it.each([[undefined, 1], [1, 2]])('a read with retry: %s is sent %i times', async (retry, tries) => {
    const { outcome, requests } = await render(({ reply }) => reply({}, 503), () => store.action.list({ retry }))
    expect([outcome.status, requests.length]).toEqual([503, tries])
  })

  it.each([
    ['a handler', () => store.action.run()],
    ['the API', () => store.action.list({ query: { fail: 1 } })],
    ['a transformer', () => store.action.list({ transformer: { response: vi.fn().mockThrow(leak) } })],
    ['the headers function', () => (configureStores({ headers: () => Promise.reject(leak) }), store.action.list())],
  ])('a message holds no URL that %s quotes', async (_, call) => {
    const { outcome } = await render(({ query, reply }) => query.fail ? reply({ message: leak.message }, 500) : [], call)
    expect(outcome.message).toMatch(/^books\.\w+: .*\[GET\] "<url>": 500/)
    expect((outcome.cause ?? outcome.data).message).toContain('vault.internal')
  })

  it('transforms run in their own request\'s app', async () => {
    const transformer = { request: request => ({ ...request, query: { held: store.view.list.value.length } }), response: () => store.view.list.value }
    const { outcome, requests } = await render(() => [], () => {
      store.model.list.add(bookShape.defaults())
      configureStores({ headers: async () => ({}) })
      return store.action.list({ transformer })
    })
    expect([requests[0].url, outcome.list.length]).toEqual(['/books?held=1', 1])
  })
})
