import { createResource, shape, useStoreQuery } from 'nuxt-shapestore/runtime'
import { createTestApp } from 'nuxt-shapestore/testing'
import { z } from 'zod'
import { serve } from '../../support/server'
import { mount } from '../query/books'

export const rowShape = shape(f => ({ id: f.number(), title: f.string(), likes: f.number() }))
export const detailShape = shape.extend(rowShape, { body: z.string() })

export const row = (id, more = {}) => ({ id, title: `Title ${id}`, likes: 0, ...more })
export const full = (id, more = {}) => ({ ...row(id), body: `Body ${id}`, ...more })

export const failureOf = call => call.then(() => undefined, error => error)

/** A resource of articles in a fresh app, against a loopback server that answers when the test says so. */
export async function setUp(options = {}) {
  const api = await serve()
  createTestApp({ network: true, action: { endpoint: api.url, retry: 0 } })
  const articles = createResource({ name: 'articles', shape: rowShape, url: '/articles', ...options })

  /** Answers the next request, and waits for the call. */
  async function answered(call, ...reply) {
    (await api.next()).reply(...reply)
    return call
  }

  /** Mounts a query and answers it. */
  async function show(action, call, reply) {
    const query = mount(() => useStoreQuery(articles, action, call))
    await answered(undefined, reply)
    while (query.loading.value) await new Promise(resolve => setImmediate(resolve))
    return query
  }

  return {
    api,
    articles,
    answered,
    show,
    list: rows => answered(articles.action.list(), rows),
    get: (id, reply = full(id)) => answered(articles.action.get({ params: { id } }), reply),
    /** The method and URL of each request so far. */
    routes: () => api.requests.map(({ method, url }) => `${method} ${url}`),
    shown: () => ({ list: articles.view.list.value, current: articles.view.current.value }),
  }
}
