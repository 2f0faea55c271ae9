import type { InternalStore } from '@harlem/core'
import { createStore, useStoreAction, useStoreCompose, useStoreModel, useStoreQuery, useStoreView } from 'nuxt-shapestore/runtime'
import type {
  ActionApiCommitContext, ActionCallOptions, ActionHooks, ComposeContext, ModelDefinition, Shape, Store, StoreConfig, UseStoreAction, UseStoreCompose, UseStoreModel,
  UseStoreQuery, UseStoreView,
} from 'nuxt-shapestore/runtime'
import { expectTypeOf, it } from 'vitest'
import { books, bookShape, library } from './library'
import type { Book } from './library'

it('infers sections that are written as methods', async () => {
  const store = createStore({
    name: 'methods',
    lazy: true,
    model({ many }) {
      const list = many(bookShape)
      return { list }
    },
    view({ from }) {
      const all = from('list')
      return { all }
    },
    action({ api, handler }) {
      const load = api.get({ url: '/books/:shelf' }, { model: 'list', mode: 'set' })
      return { load, first: handler(({ view }) => view.all.value[0]) }
    },
    compose({ action }) {
      return {
        load: (shelf: string) => action.load({ params: { shelf } }),
        loadRead() {
          return this.load('read')
        },
      }
    },
  })
  expectTypeOf(store.view.all.value).toEqualTypeOf<Book[]>()
  expectTypeOf(await store.action.first()).toEqualTypeOf<Book | undefined>()
  expectTypeOf(await store.compose.loadRead()).toEqualTypeOf<{ list: Book[] }>()
})

it('gives a store no members in the sections that it lacks', () => {
  const store = createStore({ name: 'bare', model: ({ one }) => ({ current: one(bookShape) }) })
  expectTypeOf({ ...store.view, ...store.action, ...store.compose }).toEqualTypeOf<Record<never, never>>()
})

it('keeps the arguments and results of compose functions', () => {
  expectTypeOf(library.compose.open(1)).toEqualTypeOf<Promise<Book>>()
  expectTypeOf(library.compose.has('Dune', 1)).toEqualTypeOf<boolean>()
  expectTypeOf(library.compose.has.active.value).toEqualTypeOf<boolean>()
  // @ts-expect-error not a number
  library.compose.open('1')
  // @ts-expect-error the default makes it a number
  library.compose.has('Dune', '1')
})

it('takes only real names for triggers', () => {
  library.onAfterMutation(['list:add', 'list:move', 'current:patch'], () => {})
  library.onActionError('rename', ({ name }) => name.length)
  // @ts-expect-error a single model has no such mode
  library.onAfterMutation('current:add', () => {})
  // @ts-expect-error not an action
  library.onBeforeAction('lists', () => {})
})

it('adds what extensions return to the store', () => {
  const named = (store: InternalStore<Record<string, unknown>>) => ({ label: () => store.name })
  const store = createStore({
    name: 'extended',
    model: ({ many }) => ({ list: many(bookShape) }),
    view: ({ from }) => ({ all: from('list') }),
    extensions: [named, () => ({}), harlem => ({ size: harlem.name.length })],
  })
  expectTypeOf(store.label()).toEqualTypeOf<string>()
  expectTypeOf(store.size).toEqualTypeOf<number>()
  expectTypeOf(store.view.all.value).toEqualTypeOf<Book[]>()
  expectTypeOf(store).not.toHaveProperty('other')
})

it('infers a store that a generic function makes', async () => {
  const define = <TShape extends Shape>(name: string, of: TShape) => createStore({
    name,
    model: ({ many }) => ({ list: many(of) }),
    view: ({ lookup }) => ({ byId: lookup('list') }),
    action: ({ api }) => ({ list: api.get({ url: `/${name}` }, { model: 'list', mode: 'set' }) }),
  })
  expectTypeOf(define('books', bookShape).view.byId.value(1)).toEqualTypeOf<Book | undefined>()
  expectTypeOf(await define('books', bookShape).action.list()).toEqualTypeOf<{ list: Book[] }>()
})

it('accepts any config where a bare StoreConfig is asked for', () => {
  const config: StoreConfig = { name: 'loose', model: ({ many }) => ({ list: many(bookShape) }), view: ({ lookup }) => ({ byId: lookup('list') }) }
  expectTypeOf(createStore(config)).toExtend<Store>()
})

it('accepts any store where a bare Store is asked for', () => {
  const stores: Store[] = [library, books]
  expectTypeOf(stores[0]!.name).toEqualTypeOf<string>()
})

it('annotates a config and a compose section that are written apart', () => {
  type Models = { list: ModelDefinition<'list', Book> }
  const clear = ({ model }: ComposeContext<Models>) => ({ clear: () => model.list.reset() })
  const config: StoreConfig<Models> = { name: 'apart', model: ({ many }) => ({ list: many(bookShape) }) }
  expectTypeOf([...createStore(config).model.list]).toEqualTypeOf<Book[]>()
  const store = createStore({ name: 'apart', model: ({ many }) => ({ list: many(bookShape) }), view: ({ from }) => ({ all: from('list') }), compose: clear })
  expectTypeOf(store.compose.clear).toBeCallableWith()
  expectTypeOf(store.view.all.value).toEqualTypeOf<Book[]>()
})

it('annotates call options, hooks and transforms that are written apart', () => {
  const options: ActionCallOptions = { query: { page: 1 } }
  library.action.list(options)
  library.action.get({ ...options, params: { id: 1 } })
  books.action.list(options)
  books.action.delete({ ...options, params: { id: 1 } })

  const hooks: ActionHooks = { pre: ({ request }) => request.url }
  const transform = (_reply: unknown, { params }: ActionApiCommitContext) => params.id
  createStore({
    name: 'apart',
    model: ({ many }) => ({ list: many(bookShape) }),
    action: ({ api }) => ({ remove: api.delete({ url: '/:id', hooks }, { model: 'list', mode: 'remove', transform }) }),
  })
})

it('annotates what composables return', () => {
  expectTypeOf(useStoreAction(library, 'list')).toExtend<UseStoreAction>()
  expectTypeOf(useStoreAction(library, 'list')).toExtend<UseStoreAction<{ list: Book[] } | undefined>>()
  expectTypeOf(useStoreAction(library, 'get')).toExtend<UseStoreAction<unknown, { params: { id: number } }>>()
  expectTypeOf(useStoreAction(library, 'rename')).toExtend<UseStoreAction<number, { payload: string }>>()
  expectTypeOf(useStoreView(library, 'books')).toEqualTypeOf<UseStoreView<Book[]>>()
  // @ts-expect-error the annotation does not change the view
  const _titles: UseStoreView<string[]> = useStoreView(library, 'books')
  expectTypeOf(useStoreModel(library, 'list')).toEqualTypeOf<UseStoreModel<typeof library, 'list'>>()
  expectTypeOf(useStoreCompose(library, 'open')).toExtend<UseStoreCompose<(id: number) => Promise<Book>>>()
  expectTypeOf(useStoreQuery(library, 'list')).toExtend<UseStoreQuery<{ list: Book[] }>>()
})
