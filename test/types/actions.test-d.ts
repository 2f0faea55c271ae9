import { ActionApiError, ActionValidationError, createStore, isError, useIsolatedActionError, useIsolatedActionStatus } from 'nuxt-shapestore/runtime'
import type { ActionResolvedApi, ActionStatus, ParamValue } from 'nuxt-shapestore/runtime'
import { expectTypeOf, it } from 'vitest'
import { ref } from 'vue'
import { bookShape, library } from './library'
import type { Book } from './library'

const { action } = createStore({
  name: 'actions',
  model: ({ one, many }) => ({ current: one(bookShape), list: many(bookShape), shelves: many(bookShape, { kind: 'record' }) }),
  view: ({ from }) => ({ book: from('current') }),
  action: ({ api, handler }) => ({
    ping: api.head({ url: 'https://example.com:8443/ping' }),
    cancel: api.post({ url: '/jobs/:id:cancel' }),
    member: api.get({ url: '/projects/:id/members/:idType.json' }),
    shown: api.get({ url: view => `/books/${view.book.value.id}` }, { model: 'current', mode: 'set' }),
    byRef: api.get({ url: ref('/books') }),
    general: api({ method: 'PUT', url: '/books/:id' }, { model: 'current', mode: 'patch' }),
    patch: api.patch({ url: '/books/:id' }, { model: 'list', mode: 'patch', options: { by: 'title', deep: true } }),
    remove: api.delete({ url: '/books/:id' }, { model: 'list', mode: 'remove' }, { model: 'current', mode: 'reset' }),
    shelve: api.post({ url: '/shelves/:name' }, { model: 'shelves', mode: 'add' }),
    page: api.get(
      { url: '/books' },
      { model: 'list', mode: 'set', transform: (reply: { data: unknown[] }) => reply.data },
      { model: 'current', mode: 'patch', transform: (_reply, { view }) => view.book.value },
    ),
    plain: handler(({ model }) => model.list.reset()),
    counted: handler(async ({ model, view }) => [...model.list, view.book.value]),
    defaulted: handler(({ payload }) => payload * 2, { payload: 1 }),
    optional: handler<string | undefined>(() => {}),
    keyed: handler<{ id: number }, boolean>(({ signal }) => signal.aborted, { concurrentKey: ({ payload }) => payload.id }),
    annotated: handler(({ payload }: { payload: Date }) => payload.getTime()),
  }),
})

it('types a result by its commits and their modes', async () => {
  expectTypeOf(await library.action.list()).toEqualTypeOf<{ list: Book[] }>()
  expectTypeOf(await library.action.create()).toEqualTypeOf<{ list: Book | Book[] }>()
  expectTypeOf(await action.shown()).toEqualTypeOf<{ current: Book }>()
  expectTypeOf(await action.ping()).toBeUnknown()
  expectTypeOf(await action.general({ params: { id: 1 } })).toEqualTypeOf<{ current: Partial<Book> }>()
  expectTypeOf(await action.patch({ params: { id: 1 } })).toEqualTypeOf<{ list: Partial<Book> | Partial<Book>[] }>()
  expectTypeOf((await action.remove({ params: { id: 1 } })).current).toEqualTypeOf<Book>()
  expectTypeOf(await action.shelve({ params: { name: 'read' } })).toEqualTypeOf<{ shelves: { key: string, value: Book[] } }>()
  expectTypeOf(await action.page()).toEqualTypeOf<{ list: Book[], current: Partial<Book> }>()
})

it('requires the params of a literal URL, and allows more', () => {
  library.action.get({ params: { id: ref(1), extra: 'yes' } })
  action.cancel({ params: { id: 1 } })
  action.member({ params: { id: 1, idType: 'email' } })
  action.byRef()
  action.shown({ params: { any: 1 } })
  // @ts-expect-error params are missing
  library.action.get()
  // @ts-expect-error the wrong param
  library.action.get({ params: { isbn: 1 } })
  // @ts-expect-error it may be missing
  library.action.get({ params: { id: undefined } })
  // @ts-expect-error one of two
  action.member({ params: { id: 1 } })
  // @ts-expect-error params are missing
  action.general()
})

it('types the options of a call', () => {
  library.action.list({
    bind: { status: useIsolatedActionStatus(), error: useIsolatedActionError() },
    commit: { mode: { list: 'add' }, options: { unique: true } },
    transformer: { request: request => ({ ...request, timeout: 1 }), response: (reply: { data: unknown }) => reply.data },
  })
  // @ts-expect-error not an option
  library.action.list({ payload: 1 })
  // @ts-expect-error not a strategy
  library.action.list({ concurrent: 'wait' })
  // @ts-expect-error not an action
  library.action.lists()
})

it('refuses a commit that its model cannot take', () => {
  createStore({
    name: 'wrong',
    model: ({ one, many }) => ({ current: one(bookShape), list: many(bookShape) }),
    action: ({ api }) => ({
      // @ts-expect-error not a model
      model: api.get({ url: '/' }, { model: 'lists', mode: 'set' }),
      // @ts-expect-error a single model has no such mode
      mode: api.post({ url: '/' }, { model: 'current', mode: 'add' }),
      // @ts-expect-error not a field
      by: api.patch({ url: '/' }, { model: 'list', mode: 'patch', options: { by: 'titel' } }),
      // @ts-expect-error not an option
      misspelt: api.get({ url: '/' }, { model: 'list', mode: 'set', transfrom: () => [] }),
      // @ts-expect-error not an option
      request: api.get({ url: '/', stale: 1 }),
      // @ts-expect-error not a method
      method: api({ url: '/', method: 'FETCH' }),
      // @ts-expect-error the method is missing
      bare: api({ url: '/' }),
    }),
  })
})

it('types the functions of a definition without annotation', () => {
  createStore({
    name: 'contexts',
    model: ({ one }) => ({ current: one(bookShape) }),
    view: ({ from }) => ({ book: from('current') }),
    action: ({ api }) => ({
      save: api.put({
        url: '/books/:id',
        body: view => (expectTypeOf(view.book.value).toEqualTypeOf<Book>(), view.book.value),
        headers: view => ({ 'x-title': view.book.value.title }),
        concurrentKey: ({ params }) => expectTypeOf(params.id).toEqualTypeOf<ParamValue>(),
        invalidates: ({ params }) => [`book:${params.id}`],
        optimistic: ({ view }) => expectTypeOf(view.book.value).toEqualTypeOf<Book>(),
        hooks: { post: ({ response }) => expectTypeOf(response?.status).toEqualTypeOf<number | undefined>() },
      }, {
        model: 'current',
        mode: 'set',
        key: ({ view }) => expectTypeOf(view.book.value).toEqualTypeOf<Book>(),
        transform(reply, { request, params, view }) {
          expectTypeOf(reply).toBeUnknown()
          expectTypeOf(request).toEqualTypeOf<ActionResolvedApi>()
          expectTypeOf(params).toEqualTypeOf<Record<string, ParamValue>>()
          expectTypeOf(view.book.value).toEqualTypeOf<Book>()
        },
      }),
    }),
  })
})

it('types the payload and result of a handler', async () => {
  expectTypeOf(await library.action.rename({ payload: 'Dune' })).toEqualTypeOf<number>()
  expectTypeOf(action.plain()).toEqualTypeOf<Promise<void>>()
  expectTypeOf(await action.counted()).toEqualTypeOf<Book[]>()
  expectTypeOf(await action.defaulted()).toEqualTypeOf<number>()
  expectTypeOf(await action.annotated({ payload: new Date() })).toEqualTypeOf<number>()
  action.defaulted({ payload: 2 })
  action.optional()
  // @ts-expect-error not a string
  library.action.rename({ payload: 1 })
  // @ts-expect-error no payload
  library.action.rename()
  // @ts-expect-error not a number
  action.defaulted({ payload: '2' })
  // @ts-expect-error a handler sends no request
  action.plain({ query: {} })
})

it('types the state of an action, and narrows its error', () => {
  const { status, loading, error: { value: error } } = library.action.list
  expectTypeOf(status.value).toEqualTypeOf<ActionStatus>()
  expectTypeOf(loading.value).toEqualTypeOf<boolean>()
  if (isError(error, ActionApiError)) expectTypeOf(error.status).toEqualTypeOf<number | undefined>()
  if (isError(error, ActionValidationError)) expectTypeOf(error.issues).toBeArray()
  // @ts-expect-error it is read-only
  status.value = 'idle'
})
