import { createStore, useIsolatedActionError, useIsolatedActionStatus, useStoreAction, useStoreModel, useStoreView } from 'nuxt-shapestore/runtime'
import type * as Old from 'nuxt-shapestore/runtime'
import { assertType, expectTypeOf, it } from 'vitest'
import { bookShape, library } from './library'
import type { Book } from './library'

it('takes a transform whose context is annotated with a body', () => {
  const transform = (_: { id: number }, { request }: { request: { body: unknown } }) => request.body
  const wrong = (_: unknown, { reply }: { reply: unknown }) => reply
  createStore({
    name: 'books',
    model: ({ many }) => ({ list: many(bookShape) }),
    action: ({ api }) => ({
      add: api.post({ url: '/books' }, { model: 'list', mode: 'add', transform }),
      // @ts-expect-error the context has no such member
      other: api.post({ url: '/books' }, { model: 'list', mode: 'add', transform: wrong }),
    }),
  })
})

it('takes options that are annotated with Harlemify\'s names', () => {
  const bind: Old.ActionCallBindOptions = { status: useIsolatedActionStatus(), error: useIsolatedActionError() }
  const transformer: Old.ActionCallTransformerOptions = { request: request => request, response: data => data }
  const commit: Old.ActionCallCommitOptions = { mode: 'add', options: { prepend: true } }
  const base: Old.ActionCallBaseOptions = { concurrent: 'cancel', bind }
  const call: Old.ActionApiCallOptions = { ...base, transformer, commit, query: { page: 1 } }
  const rename: Old.ActionHandlerCallOptions<string> = { ...base, payload: 'Emma' }
  const one: Old.ModelOneCommitOptions = { deep: true, silent: true }
  const many: Old.ModelManyCommitOptions<Book> = { by: 'title', prepend: true, unique: true }
  const paced: Old.UseStoreModelOptions = { debounce: 100 }
  const tracked: Old.UseStoreViewTrackOptions = { immediate: true, throttle: 100 }

  library.action.list(call)
  library.model.current.patch({ title: 'Emma' }, one)
  library.model.list.add([], many)
  useStoreModel(library, 'list', paced)
  useStoreView(library, 'count').track(() => {}, tracked)
  expectTypeOf(rename.payload).toEqualTypeOf<string | undefined>()
  assertType<Old.RuntimeConfig>({ model: { identifier: 'uuid' }, view: { clone: 'deep' }, action: { endpoint: '/api' }, logger: 0 })
  // @ts-expect-error -- a single model has no start to add at
  assertType<Old.ModelOneCommitOptions>({ prepend: true })
})

it('takes definitions that are annotated with them', () => {
  const cloned: Old.ViewDefinitionOptions = { clone: 'shallow' }
  const counting: Old.ActionHandlerOptions<number> = { payload: 1, concurrent: 'skip' }
  const greet: Old.ComposeCallback<[name: string]> = async (name) => {
    expectTypeOf(name).toBeString()
  }
  const pre = ({ request }: Old.ActionHookPreContext) => assertType<Old.ActionHookRequest>(request)
  const post = ({ response }: Old.ActionHookPostContext) => assertType<Old.ActionHookResponse | undefined>(response)
  const store = createStore({
    name: 'moved',
    model: ({ many }) => ({ list: many(bookShape) }),
    view: ({ from }) => ({ reversed: from('list', books => books.reverse(), cloned) }),
    action: ({ api, handler }) => ({
      list: api.get({ url: '/books', hooks: { pre, post } }),
      count: handler<number, number>(({ payload }) => payload, counting),
    }),
    compose: () => ({ greet }) satisfies Old.ComposeDefinitions,
  })

  assertType<Old.ComposeCall<[string]>>(store.compose.greet)
  assertType<Old.ComposeCall>(library.compose.open)
  // @ts-expect-error -- it takes a string
  assertType<Old.ComposeCall<[number]>>(store.compose.greet)
  expectTypeOf<Old.ActionHookResponse['headers']>().toEqualTypeOf<Headers>()
})

it('holds any action in a variable of Harlemify\'s type, and checks its result and payload', () => {
  const { list, get, rename } = library.action
  assertType<Old.ActionApiCall[]>([list, get])
  assertType<Old.ActionApiCall<{ current: Book }>>(get)
  assertType<Old.ActionHandlerCall<string, number>>(rename)
  assertType<Old.ActionCall[]>([list, get, rename])
  // @ts-expect-error -- it resolves the list
  assertType<Old.ActionApiCall<{ current: Book }>>(list)
  // @ts-expect-error -- its payload is a string
  assertType<Old.ActionHandlerCall<boolean, number>>(rename)

  const action: Old.ActionCall = list
  expectTypeOf(action.loading.value).toBeBoolean()
  expectTypeOf(action()).resolves.toBeUnknown()
})

it('names an isolated binding', () => {
  const isolated: Old.IsolatedActionCall = useStoreAction(library, 'list', { isolated: true })
  expectTypeOf(isolated.query.value).toEqualTypeOf<Record<string, unknown> | undefined>()
  // @ts-expect-error -- a shared binding does not keep its input
  assertType<Old.IsolatedActionCall>(useStoreAction(library, 'list'))
})

it('takes a transform whose context is annotated with a body', () => {
  const transform = (_: unknown, { request }: { request: { body: unknown } }) => request.body
  const store = createStore({
    name: 'annotated',
    model: ({ many }) => ({ list: many(bookShape) }),
    action: ({ api }) => ({ add: api.post({ url: '/books' }, { model: 'list', mode: 'add', transform }) }),
  })
  expectTypeOf(store.action.add.error.value?.serverMessage).toEqualTypeOf<string | undefined>()
})
