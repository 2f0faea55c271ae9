import { createStore, shape } from 'nuxt-shapestore/runtime'
import { expectTypeOf, it } from 'vitest'
import type { ComputedRef } from 'vue'
import { bookShape, library } from './library'
import type { Book } from './library'

const loanShape = shape(f => ({ id: f.string(), bookId: f.number(), state: f.enum(['out', 'back']) }))
type Loan = { id: string, bookId: number, state: 'out' | 'back' }

const { view } = createStore({
  name: 'views',
  model: ({ one, many }) => ({ current: one(bookShape), books: many(bookShape), loans: many(loanShape), shelves: many(bookShape, { kind: 'record' }) }),
  view: ({ from, merge, lookup, group, select, lazy }) => ({
    shelves: from('shelves'),
    sorted: from('books', books => books.sort((left, right) => left.id - right.id), { clone: 'shallow' }),
    copied: from('books', undefined, { clone: 'deep' }),
    summary: merge(['current', 'loans'], (book, loans) => ({ book, loans })),
    byTitle: lookup('books', 'title'),
    byState: group('loans', 'state'),
    all: select('books'),
    byMapped: select('books', { map: book => ({ size: book.title.length }), where: row => row.size > 0, orderBy: 'size' }),
    filtered: select('books', { where: book => book.id > 1, orderBy: 'title' }),
    joined: select('loans', {
      map: (loan, indexes) => ({ state: loan.state, book: indexes.lookup('books')(loan.bookId), others: indexes.group('loans', 'bookId')(loan.bookId) }),
      where: row => row.book?.title,
      orderBy: row => row.others.length,
    }),
    size: lazy('books', async (books, { signal }) => signal.aborted ? 0 : books.length, 0),
    first: lazy('books', async books => books[0]!),
    nullable: lazy('current', async book => book.title, null),
  }),
})

it('infers the value of each view', () => {
  expectTypeOf(library.view.book).toEqualTypeOf<ComputedRef<Book>>()
  expectTypeOf(library.view.books.value).toEqualTypeOf<Book[]>()
  expectTypeOf(library.view.count.value).toEqualTypeOf<number>()
  expectTypeOf(view.shelves.value).toEqualTypeOf<Record<string, Book[]>>()
  expectTypeOf(view.sorted.value).toEqualTypeOf<Book[]>()
  expectTypeOf(view.copied.value).toEqualTypeOf<Book[]>()
  expectTypeOf(view.summary.value).toEqualTypeOf<{ book: Book, loans: Loan[] }>()
})

it('types the keys and rows of indexed views', () => {
  expectTypeOf(library.view.byId.value(1)).toEqualTypeOf<Book | undefined>()
  expectTypeOf(view.byTitle.value('Dune')).toEqualTypeOf<Book | undefined>()
  expectTypeOf(view.byState.value('out')).toEqualTypeOf<readonly Loan[]>()
  expectTypeOf(view.all.value).toEqualTypeOf<readonly Book[]>()
  expectTypeOf(view.filtered.value).toEqualTypeOf<readonly Book[]>()
  expectTypeOf(view.joined.value).toEqualTypeOf<readonly { state: Loan['state'], book: Book | undefined, others: readonly Loan[] }[]>()
  // @ts-expect-error not a state
  view.byState.value('lost')
  // @ts-expect-error not a title
  view.byTitle.value(1)
})

it('types an async view by its result and its initial value', () => {
  expectTypeOf(view.size.value).toEqualTypeOf<number>()
  expectTypeOf(view.first.value).toEqualTypeOf<Book | undefined>()
  expectTypeOf(view.nullable.value).toEqualTypeOf<string | null>()
  expectTypeOf(library.view.words.value).toEqualTypeOf<string[]>()
  expectTypeOf(view.size.evaluating.value).toEqualTypeOf<boolean>()
  expectTypeOf(view.size.error.value).toEqualTypeOf<Error | null>()
})

it('refuses a model or field that a view cannot read', () => {
  createStore({
    name: 'wrong',
    model: ({ one, many }) => ({ current: one(bookShape), list: many(bookShape) }),
    view: ({ from, merge, lookup, group, select }) => ({
      // @ts-expect-error not a model
      misnamed: from('lists'),
      // @ts-expect-error not a model
      merged: merge(['list', 'lists'], () => 1),
      // @ts-expect-error not a list
      single: lookup('current'),
      // @ts-expect-error not a field
      grouped: group('list', 'titel'),
      // @ts-expect-error not a field
      sorted: select('list', { orderBy: 'titel' }),
      // @ts-expect-error not a field of the mapped row
      mapped: select('list', { map: book => ({ name: book.title }), orderBy: 'title' }),
    }),
  })
})
