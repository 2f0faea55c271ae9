import { createResource, shape } from 'nuxt-shapestore/runtime'
import { createTestApp } from 'nuxt-shapestore/testing'
import { onTestFinished } from 'vitest'
import { effectScope } from 'vue'
import { serve } from '../../support/server'

export const bookShape = shape(f => ({ id: f.number(), title: f.string(), shelf: f.string().nullable().default(null) }))
export const book = (id, title = `Book ${id}`, shelf = null) => ({ id, title, shelf })
export const titles = rows => rows?.map(row => row.title)

/** A books resource in a fresh app, against a loopback server. */
export async function setUp(options = {}, answer?) {
  const api = await serve(answer)
  createTestApp({ network: true, action: { endpoint: api.url, retry: 0 } })
  const books = createResource({ name: 'books', shape: bookShape, url: '/books', ...options })
  /** Answers the next request, and waits for the call. */
  const answered = async (call, ...reply) => ((await api.next()).reply(...reply), call)
  return { api, books, answered, shown: () => titles(books.view.list.value) }
}

/** Runs composables as a component would. `stop` stands for unmounting. */
export function mount(setup) {
  const scope = effectScope()
  onTestFinished(() => scope.stop())
  const { then: _, ...result } = scope.run(setup)
  return { ...result, stop: () => scope.stop() }
}
