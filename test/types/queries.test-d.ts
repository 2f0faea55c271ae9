import {
  createResource, createStore, prefetchStoreQuery, shape, useStoreActivity, useStoreInfiniteQuery, useStoreQuery,
} from 'nuxt-shapestore/runtime'
import type { UseStoreQuery } from 'nuxt-shapestore/runtime'
import { expectTypeOf, it } from 'vitest'
import { z } from 'zod'

type Task = { id: number, title: string }

const taskShape = shape({ id: z.number(), title: z.string() })
const base = { name: 'tasks', url: '/tasks', shape: taskShape } as const
const tasks = createResource({ ...base, detail: shape.extend(taskShape, { notes: z.string() }) })
const params = { id: 1 }

it('types a preview as a row of the list', () => {
  const query = useStoreQuery(tasks, 'get', { params })
  expectTypeOf(query.preview.value).toEqualTypeOf<Task | undefined>()
  expectTypeOf(query).toExtend<UseStoreQuery<{ current: Task & { notes: string } }>>()
  expectTypeOf(useStoreQuery(tasks, 'list').preview.value).toEqualTypeOf<undefined>()

  const store = createStore({
    name: 'own',
    model: ({ one }) => ({ task: one(taskShape) }),
    action: ({ api }) => ({ get: api.get({ url: '/tasks/:id' }, { model: 'task', mode: 'set' }) }),
  })
  expectTypeOf(useStoreQuery(store, 'get', { params }).preview.value).toEqualTypeOf<Task | undefined>()
})

it('prefetches only a read, with its params', () => {
  expectTypeOf(prefetchStoreQuery(tasks, 'list')).toEqualTypeOf<Promise<void>>()
  // @ts-expect-error the identifier is missing
  prefetchStoreQuery(tasks, 'get')
  // @ts-expect-error it is a write
  prefetchStoreQuery(tasks, 'delete', { params })
  expectTypeOf(useStoreActivity(tasks).writing.value).toEqualTypeOf<number>()
})

it('takes `previous` in place of `next`, from the query or the resource', () => {
  const previous = (rows: Task[]) => ({ query: { before: rows[0]?.id } })
  const next = (reply: { next: string | null }) => reply.next
  expectTypeOf(useStoreInfiniteQuery(tasks, 'list', {}, { previous }).hasPrevious.value).toEqualTypeOf<boolean>()
  useStoreInfiniteQuery(createResource({ ...base, previous }), 'list', {}, { insert: 'end', maxPages: 3 })
  useStoreInfiniteQuery(createResource({ ...base, previous, next }), 'list')
  useStoreInfiniteQuery(createResource({ ...base, previous: next }), 'list')
  // @ts-expect-error it has no way to page
  useStoreInfiniteQuery(tasks, 'list', {}, { insert: 'end' })
  // @ts-expect-error there is no such end
  useStoreInfiniteQuery(tasks, 'list', {}, { previous, insert: 'top' })
})
