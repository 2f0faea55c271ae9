import {
  nextLink, provideStore, useStoreAction, useStoreCompose, useStoreInfiniteQuery, useStoreModel, useStoreQuery, useStoreView,
} from 'nuxt-shapestore/runtime'
import { expectTypeOf, it } from 'vitest'
import { computed, ref } from 'vue'
import { books, library } from './library'
import type { Book } from './library'

it('adds undefined to the result of execute() where a failure does not reject', async () => {
  expectTypeOf(await useStoreAction(library, 'list').execute()).toEqualTypeOf<{ list: Book[] } | undefined>()
  expectTypeOf(await useStoreAction(library, 'list', { throws: true }).execute()).toEqualTypeOf<{ list: Book[] }>()
  expectTypeOf(await useStoreAction(library, 'either').execute()).toEqualTypeOf<{ list: Book[] } | undefined>()
  expectTypeOf(await useStoreAction(library, 'create').execute()).toEqualTypeOf<{ list: Book | Book[] }>()
  expectTypeOf(await useStoreAction(library, 'rename').execute({ payload: '' })).toEqualTypeOf<number>()
  expectTypeOf(await useStoreAction(library, 'rename', { throws: false }).execute({ payload: '' })).toEqualTypeOf<number | undefined>()
  expectTypeOf(await useStoreAction(library, 'rename', { throws: Math.random() > 0.5 }).execute({ payload: '' })).toEqualTypeOf<number | undefined>()
})

it('checks the call that execute() makes', () => {
  // @ts-expect-error params are missing
  useStoreAction(library, 'get').execute()
  // @ts-expect-error not a string
  useStoreAction(library, 'rename').execute({ payload: 1 })
})

it('takes execute() as an event listener when it needs no options', () => {
  expectTypeOf(useStoreAction(library, 'list').execute).toExtend<(event: MouseEvent) => void>()
  expectTypeOf(useStoreAction(library, 'get').execute).not.toExtend<(event: MouseEvent) => void>()
})

it('has the input refs only when isolated', () => {
  expectTypeOf(useStoreAction(library, 'rename', { isolated: true }).payload.value).toEqualTypeOf<string | undefined>()
  expectTypeOf(useStoreAction(library, 'list', { isolated: true }).query.value).toEqualTypeOf<Record<string, unknown> | undefined>()
  expectTypeOf(useStoreAction(library, 'get', { isolated: true }).params.value?.id).toEqualTypeOf<string | number | bigint | boolean | Date | undefined>()
  expectTypeOf(useStoreAction(library, 'get', { isolated: true })).not.toHaveProperty('payload')
  expectTypeOf(useStoreAction(library, 'get')).not.toHaveProperty('params')
})

it('types views, models and compose functions', () => {
  expectTypeOf(useStoreView(library, 'books').data.value).toEqualTypeOf<Book[]>()
  expectTypeOf(useStoreView(library, 'words').data.value).toEqualTypeOf<string[]>()
  expectTypeOf(useStoreView(library, 'byId', find => find(1)).data.value).toEqualTypeOf<Book | undefined>()
  const { data, track } = useStoreView(library, 'book')
  expectTypeOf(data.value).toEqualTypeOf<Book>()
  track(book => expectTypeOf(book).toEqualTypeOf<Book>(), { throttle: 1 })
  expectTypeOf(useStoreModel(library, 'current', { debounce: 1 }).set).parameter(0).toEqualTypeOf<Book>()
  expectTypeOf(useStoreCompose(library, 'open').execute).toEqualTypeOf<(id: number) => Promise<Book>>()
  expectTypeOf(provideStore(library, 'left')).toEqualTypeOf(library)
})

it('refuses an unknown key', () => {
  // @ts-expect-error not an action
  useStoreAction(library, 'books')
  // @ts-expect-error not a view
  useStoreView(library, 'list')
  // @ts-expect-error not a model
  useStoreModel(library, 'book')
  // @ts-expect-error not a compose function
  useStoreCompose(library, 'list')
})

it('types a query by its action, awaited or not', async () => {
  expectTypeOf(useStoreQuery(books, 'list').data.value).toEqualTypeOf<{ list: Book[] } | undefined>()
  expectTypeOf((await useStoreQuery(library, 'get', () => ({ params: { id: 1 } }))).data.value).toEqualTypeOf<{ current: Book } | undefined>()
  useStoreQuery(books, 'get', computed(() => ({ params: { id: 1 } })), { enabled: () => true })
  useStoreQuery(books, 'list', ref({ query: { page: 1 } }))
  useStoreQuery(books, 'list', undefined, { staleTime: 1 })
  // @ts-expect-error params are missing
  useStoreQuery(books, 'get')
  // @ts-expect-error the wrong param
  useStoreQuery(books, 'get', () => ({ params: { isbn: 1 } }))
  // @ts-expect-error it is a write
  useStoreQuery(library, 'create')
  // @ts-expect-error it is a handler
  useStoreQuery(library, 'rename', { payload: '' })
})

it('types an infinite query and its next page', async () => {
  const { data, hasNext } = await useStoreInfiniteQuery(books, 'list', {}, { next: nextLink })
  expectTypeOf(data.value).toEqualTypeOf<{ list: Book[] } | undefined>()
  expectTypeOf(hasNext.value).toEqualTypeOf<boolean>()
  useStoreInfiniteQuery(books, 'list', {}, { next: (reply: { cursor?: string }) => reply.cursor ? { query: { cursor: reply.cursor } } : undefined })
  // @ts-expect-error `next` is missing
  useStoreInfiniteQuery(books, 'list', {}, {})
})
