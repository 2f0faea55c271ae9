import { createResource, shape, useStoreAction, useStoreQuery } from 'nuxt-shapestore/runtime'
import { expectTypeOf, it } from 'vitest'
import { books, bookShape } from './library'
import type { Book } from './library'

const pageShape = shape(f => ({ total: f.number() }))
const tagShape = shape(f => ({ slug: f.string().meta({ identifier: true }), label: f.string() }))
const params = { id: 1 }

it('types the built-in members from the shape', async () => {
  expectTypeOf(books.view.list.value).toEqualTypeOf<Book[]>()
  expectTypeOf(books.view.current.value).toEqualTypeOf<Book>()
  expectTypeOf(books.view.byId.value(1)).toEqualTypeOf<Book | undefined>()
  expectTypeOf([...books.model.list]).toEqualTypeOf<Book[]>()
  expectTypeOf(await books.action.list()).toEqualTypeOf<{ list: Book[] }>()
  expectTypeOf(await books.action.get({ params })).toEqualTypeOf<{ current: Book }>()
  expectTypeOf(await useStoreAction(books, 'create').execute({ body: { title: 'Dune' } })).toEqualTypeOf<{ list: Book }>()
  expectTypeOf<keyof typeof books.action>().toEqualTypeOf<'list' | 'get' | 'create' | 'update' | 'delete'>()
})

it('checks bodies and params', () => {
  books.action.update({ params, body: { title: 'Dune' } })
  // @ts-expect-error not a string
  books.action.create({ body: { title: 1 } })
  // @ts-expect-error not a field
  books.action.update({ params, body: { titel: 'Dune' } })
  // @ts-expect-error the body is missing
  books.action.create()
  // @ts-expect-error params are missing
  books.action.update({ body: {} })
  // @ts-expect-error the wrong param
  books.action.delete({ params: { isbn: 1 } })
})

it('asks for a whole row when update is a PUT', () => {
  const { action } = createResource({ name: 'put', shape: tagShape, url: '/tags', identifier: 'slug', updateMethod: 'PUT' })
  action.update({ params: { slug: 'a' }, body: { label: 'A' } })
  // @ts-expect-error not a whole row
  action.update({ params: { slug: 'a' }, body: {} })
})

it('names the row param after the identifier, beside those of the URL', () => {
  const named = createResource({ name: 'named', shape: tagShape, url: '/projects/:project/tags', identifier: 'slug' })
  named.action.get({ params: { project: 1, slug: 'a' } })
  // @ts-expect-error no project
  named.action.list()
  // @ts-expect-error the slug is missing
  named.action.get({ params: { project: 1, id: 'a' } })
  // @ts-expect-error not a field
  createResource({ name: 'wrong', shape: tagShape, url: '/tags', identifier: 'id' })

  const marked = createResource({ name: 'marked', shape: tagShape, url: '/tags' })
  marked.action.get({ params: { slug: 'a' } })
  // @ts-expect-error not a field
  marked.action.get({ params: { id: 'a' } })
})

it('types further sections together with the built-in ones', async () => {
  const store = createResource({
    name: 'more',
    shape: bookShape,
    url: '/books',
    unwrap: (reply: { data: unknown }) => reply.data,
    headers: view => ({ 'x-book': view.current.value.title }),
    model: ({ one }) => ({ page: one(pageShape) }),
    view: ({ merge, select }) => ({ left: merge(['list', 'page'], (list, page) => page.total - list.length), titles: select('list', { map: book => book.title }) }),
    action: ({ api, handler }) => ({
      search: api.get({ url: '/search', query: view => ({ skip: view.list.value.length, left: view.left.value }) }, { model: 'list', mode: 'set' }, { model: 'page', mode: 'set' }),
      first: handler(({ view }) => view.byId.value(view.left.value)),
    }),
    compose: ({ action, model }) => ({
      async copy(book: Book) {
        model.page.reset()
        return [(await action.create({ body: book })).list, await action.first()] as const
      },
    }),
    extensions: [() => ({ ready: true })],
  })
  expectTypeOf(store.view.left.value).toEqualTypeOf<number>()
  expectTypeOf(store.view.titles.value).toEqualTypeOf<readonly string[]>()
  expectTypeOf(store.view.list.value).toEqualTypeOf<Book[]>()
  expectTypeOf(useStoreQuery(store, 'search').data.value).toEqualTypeOf<{ list: Book[], page: { total: number } } | undefined>()
  expectTypeOf(await store.compose.copy(bookShape.defaults())).toEqualTypeOf<readonly [Book, Book | undefined]>()
  expectTypeOf(store.ready).toExtend<boolean>()
  store.onAfterMutation(['page:set', 'list:add'], () => {})
})

it('types one further section without the others, and lets it replace a built-in', async () => {
  const withAction = createResource({ name: 'action', shape: bookShape, url: '/books', action: ({ handler }) => ({ list: handler(({ view }) => view.list.value.length) }) })
  expectTypeOf(await withAction.action.list()).toEqualTypeOf<number>()
  expectTypeOf<keyof typeof withAction.model>().toEqualTypeOf<'list' | 'current'>()
  const withCompose = createResource({ name: 'compose', shape: bookShape, url: '/books', compose: ({ action }) => ({ load: () => action.list() }) })
  expectTypeOf(await withCompose.compose.load()).toEqualTypeOf<{ list: Book[] }>()
  // @ts-expect-error not a model
  createResource({ name: 'wrong', shape: bookShape, url: '/books', view: ({ from }) => ({ page: from('page') }) })
})
