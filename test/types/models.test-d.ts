import { createStore } from 'nuxt-shapestore/runtime'
import { expectTypeOf, it } from 'vitest'
import { bookShape, library } from './library'
import type { Book } from './library'

const { current, list, shelves } = library.model
const book = bookShape.defaults()

it('gives each kind of model its own mutations', () => {
  expectTypeOf(current.set).parameter(0).toEqualTypeOf<Book>()
  expectTypeOf([...list]).toEqualTypeOf<Book[]>()
  list.add([book], { prepend: true, unique: true, by: 'title', silent: 'pre' })
  list.remove({ id: 1 })
  list.move(1, 0)
  shelves.add({ key: 'read', value: [book] })
  shelves.remove('read')
  // @ts-expect-error a single model has no rows to add to
  current.add(book)
  // @ts-expect-error a single model has no such mode
  current.commit('remove')
  // @ts-expect-error not a whole row
  list.add({ id: 1 })
  // @ts-expect-error not a field
  list.patch({ id: 1 }, { by: 'titel' })
  // @ts-expect-error not an entry
  shelves.add(book)
  // @ts-expect-error not a model
  library.model.lists.reset()
})

it('takes part of a nested object only in a deep patch', () => {
  current.patch({ author: { born: 1920 } }, { deep: true })
  list.patch([{ id: 1, author: { born: 1920 } }], { deep: true })
  // @ts-expect-error it would drop the author's name
  current.patch({ author: { born: 1920 } })
  // @ts-expect-error not a string
  current.patch({ title: 1 })
})

it('types the options and hooks of a model', () => {
  createStore({
    name: 'options',
    model: ({ one, many }) => ({
      current: one(bookShape, { default: () => book, pre: ({ state }) => void expectTypeOf(state).toEqualTypeOf<Book>() }),
      list: many(bookShape, { identifier: 'title', default: () => [], post: ({ state }) => void expectTypeOf(state).toEqualTypeOf<Book[]>() }),
      shelves: many(bookShape, { kind: 'record', post: ({ state }) => void expectTypeOf(state).toEqualTypeOf<Record<string, Book[]>>() }),
      // @ts-expect-error not a field
      misnamed: many(bookShape, { identifier: 'isbn' }),
      // @ts-expect-error not a whole row
      partial: one(bookShape, { default: () => ({ id: 1 }) }),
    }),
  })
})
