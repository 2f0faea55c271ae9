import { createStore, shape } from 'nuxt-shapestore/runtime'
import { createTestApp } from 'nuxt-shapestore/testing'
import { expect } from 'vitest'
import { serve } from '../../support/server'

export const bookShape = shape(f => ({ id: f.number(), title: f.string(), done: f.boolean() }))

export const book = (id, fields = {}) => ({ id, title: `Book ${id}`, done: false, ...fields })

/** A reply with exactly this body and content type. */
export const raw = (body, type?, init = {}) => new Response(Buffer.from(body), { headers: type && { 'content-type': type }, ...init })

/**
 * A store with one model of each kind, in a fresh app whose endpoint is a loopback server. `answer` is the server's
 * function, or the one reply that it gives to everything; without it, requests are held.
 */
export async function bookshop(action, answer?, { row = bookShape, defaults = {}, seed = {} } = {}) {
  const server = await serve(answer === undefined || typeof answer === 'function' ? answer : () => answer instanceof Response ? answer.clone() : answer)
  const app = createTestApp({ network: true, action: { endpoint: server.url, ...defaults } })
  const store = createStore({
    name: 'books',
    model: ({ one, many }) => ({ current: one(row), list: many(row), shelves: many(row, { kind: 'record' }) }),
    view: ({ from }) => ({ current: from('current'), list: from('list'), shelves: from('shelves') }),
    action,
  })
  app.seed(store, seed)
  const { model, view } = store
  const state = () => [view.current.value, view.list.value, view.shelves.value]

  /** Makes a call that must fail and leave every model as it was, and returns its error. */
  async function failure(call) {
    const before = state()
    const error = await call().then(() => expect.unreachable('the call succeeded'), thrown => thrown)
    state().forEach((value, index) => expect(value).toBe(before[index]))
    return error
  }

  return { app, server, store, model, view, action: store.action, failure }
}

/** A shop with the one action `run`. */
export async function shopWith(method, request, commits, answer?, options?) {
  const shop = await bookshop(({ api }) => ({ run: api[method](typeof request === 'string' ? { url: request } : request, ...[commits].flat()) }), answer, options)
  return { ...shop, run: shop.action.run, fails: call => shop.failure(() => shop.action.run(call)) }
}

export const noContent = () => undefined

export const SET_LIST = { model: 'list', mode: 'set' }
