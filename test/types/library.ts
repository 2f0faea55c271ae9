import { createResource, createStore, ModelManyMode, ModelOneMode, shape } from 'nuxt-shapestore/runtime'

export interface Book {
  id: number
  title: string
  published: Date
  author: { name: string, born: number }
}

export const bookShape = shape(f => ({
  id: f.number().meta({ identifier: true }),
  title: f.string(),
  published: f.date(),
  author: f.object({ name: f.string(), born: f.number() }),
}))

export const library = createStore({
  name: 'library',
  model: ({ one, many }) => ({ current: one(bookShape), list: many(bookShape), shelves: many(bookShape, { kind: 'record' }) }),
  view: ({ from, lookup, lazy }) => ({
    book: from('current'),
    books: from('list'),
    count: from('list', books => books.length),
    byId: lookup('list'),
    words: lazy('list', async books => books.map(book => book.title), []),
  }),
  action: ({ api, handler }) => ({
    list: api.get({ url: '/books' }, { model: 'list', mode: ModelManyMode.SET }),
    get: api.get({ url: '/books/:id' }, { model: 'current', mode: ModelOneMode.SET }),
    create: api.post({ url: '/books' }, { model: 'list', mode: ModelManyMode.ADD }),
    either: api({ method: view => view.count.value ? 'PUT' : 'GET', url: '/books' }, { model: 'list', mode: 'set' }),
    rename: handler<string, number>(({ model, payload }) => {
      model.current.patch({ title: payload })
      return payload.length
    }),
  }),
  compose: ({ action, view }) => ({
    async open(id: number) {
      return (await action.get({ params: { id } })).current
    },
    has: (title: string, from = 0) => view.books.value.slice(from).some(book => book.title === title),
  }),
})

export const books = createResource({ name: 'books', shape: bookShape, url: '/books' })
