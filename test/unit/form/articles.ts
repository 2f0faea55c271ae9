import { createResource, shape } from 'nuxt-shapestore/runtime'
import { createTestApp } from 'nuxt-shapestore/testing'
import { onTestFinished } from 'vitest'
import { effectScope } from 'vue'
import { serve } from '../../support/server'

export const articleShape = shape(f => ({
  id: f.number(),
  title: f.string().min(1, 'Give it a title'),
  body: f.string(),
  stars: f.number().nullable(),
  tags: f.array(f.string().min(2, 'Too short')),
  author: f.object({ name: f.string().min(1, 'Who?'), city: f.string() }),
}))

export function article(id, more = {}) {
  const author = { name: 'Ann', city: 'Oslo' }
  return { id, title: `Article ${id}`, body: 'Text', stars: 3, tags: ['vue'], author, ...more }
}

/** Runs a composable as a component would. `stop` stands for unmounting. */
export function mount(setup) {
  const scope = effectScope()
  onTestFinished(() => scope.stop())
  const made = scope.run(setup)
  return { ...made, ready: made.then(() => {}), stop: () => scope.stop() }
}

/** A loopback server that answers when the test says so, and a fresh app that talks to it. */
export async function connect() {
  const api = await serve()
  createTestApp({ network: true, action: { endpoint: api.url, retry: 0 } })
  /** Answers the next request, waits for the call, and returns the request with the call's result. */
  async function answer(call, ...reply) {
    const request = await api.next()
    await request.reply(...reply)
    return { ...request, result: await call }
  }
  /** Mounts a form or a query, and answers its read. */
  async function open(setup, reply) {
    const mounted = mount(setup)
    await answer(mounted.ready, reply)
    return mounted
  }
  return { api, answer, open, sent: () => api.requests.map(({ method, url }) => `${method} ${url}`) }
}

export async function setUp(options = {}) {
  const link = await connect()
  const articles = createResource({ name: 'articles', shape: articleShape, url: '/articles', ...options })
  /** Someone else's change arrives. */
  const refetch = row => link.answer(articles.action.get({ params: { id: row.id }, force: true }), row)
  return { ...link, articles, refetch }
}
