import { createResource, createStore, shape, useStoreInfiniteQuery } from 'nuxt-shapestore/runtime'
import { createTestApp } from 'nuxt-shapestore/testing'
import { ofetch } from 'ofetch'
import { expect, it, onTestFinished, vi } from 'vitest'
import { effectScope } from 'vue'

const bookShape = shape(f => ({ id: f.number(), title: f.string() }))
const someBooks = () => [{ id: 1, title: 'Dune' }]

let stores = 0

function resource(options = {}) {
  createTestApp().reply('GET /books', someBooks())
  return createResource({ name: `books${stores++}`, url: '/books', shape: bookShape, ...options })
}

it('a row that nothing else has seen is stored as it was parsed', async () => {
  const books = resource()
  const parse = vi.spyOn(JSON, 'parse')
  onTestFinished(() => parse.mockRestore())
  const { list } = await books.action.list()
  expect(parse.mock.results.some(({ value }) => value?.[0] === list[0])).toBe(true)
  expect(Object.isFrozen(list[0])).toBe(true)
})

/** Each hands the reply's rows to `keep`, and resolves to the store. */
const READERS = {
  'meta': keep => loaded(resource({ meta: rows => void keep(rows) })),
  'unwrap': keep => loaded(resource({ unwrap: keep })),
  'transformer.response': keep => loaded(resource(), { transformer: { response: keep } }),
  'a hook': keep => loaded(resource({ hooks: { post: ({ response }) => void keep(response.data) } })),
  'a client'(keep) {
    const client = ofetch.create({ onResponse: ({ response }) => void keep(response._data) })
    return loaded(resource({ client }))
  },
  'a source': keep => loaded(resource({ url: undefined, source: { list: async () => keep(someBooks()) } })),
  async next(keep) {
    const books = resource()
    await effectScope().run(() => useStoreInfiniteQuery(books, 'list', {}, { next: rows => void keep(rows) }))
    return books
  },
  'the transform of another commit'(keep) {
    createTestApp().reply('GET /books', someBooks())
    const commits = [{ model: 'list', mode: 'set' }, { model: 'other', mode: 'set', transform: keep }]
    return loaded(createStore({
      name: 'twoCommits',
      model: ({ many }) => ({ list: many(bookShape), other: many(bookShape) }),
      view: ({ from }) => ({ list: from('list') }),
      action: ({ api }) => ({ list: api.get({ url: '/books' }, ...commits) }),
    }))
  },
}

async function loaded(store, call?) {
  await store.action.list(call)
  return store
}

it.each(Object.entries(READERS))('the rows that %s has seen stay its own', async (_, load) => {
  const kept = []
  const store = await load((rows) => {
    kept.push(...rows)
    return rows
  })
  kept[0].title = 'Changed'
  expect(store.view.list.value).toEqual(someBooks())
})
