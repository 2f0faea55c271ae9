import { createClient } from '@supabase/supabase-js'
import { createTRPCClient } from '@trpc/client'
import { initTRPC } from '@trpc/server'
import { laravel } from 'nuxt-shapestore/backends'
import {
  createResource, createStore, shape, useStoreForm, useStoreInfiniteQuery, useStoreQuery,
} from 'nuxt-shapestore/runtime'
import type { ParamValue } from 'nuxt-shapestore/runtime'
import { expectTypeOf, it } from 'vitest'
import { ref } from 'vue'
import { z } from 'zod'

const status = z.enum(['open', 'done'])
const taskShape = z.object({ id: z.number(), title: z.string(), status })
const filters = z.object({ status: status.optional(), page: z.number().default(1) })
const base = { name: 'tasks', shape: taskShape } as const
const params = { id: 1 }

type Task = z.infer<typeof taskShape>

const { router, procedure } = initTRPC.create()
const _router = router({
  list: procedure.input(filters).query((): Task[] => []),
  get: procedure.input(z.number()).query(() => ({}) as Task),
  update: procedure.input(taskShape.partial().required({ id: true })).mutation(() => ({}) as Task),
})
const trpc = createTRPCClient<typeof _router>({ links: [] })

it('types a source for a typed client, and has only its actions', async () => {
  const tasks = createResource({
    ...base,
    source: {
      list: ({ query, signal }) => trpc.list.query(query, { signal }),
      get: ({ params }) => trpc.get.query(params.id),
      update: ({ params, body }) => trpc.update.mutate({ id: params.id, ...body }),
    },
    input: { query: filters },
    action: ({ row, collection }) => ({
      close: row.write(({ params }) => trpc.get.query(params.id), { optimistic: () => ({ status: 'done' }) }),
      overdue: collection.read(() => trpc.list.query({})),
    }),
    compose: ({ action }) => ({ load: () => action.list() }),
  })
  expectTypeOf<keyof typeof tasks.action>().toEqualTypeOf<'list' | 'get' | 'update' | 'close' | 'overdue'>()
  expectTypeOf(await tasks.action.overdue()).toEqualTypeOf<{ list: Task[] }>()
  expectTypeOf(useStoreQuery(tasks, 'get', { params }).data.value).toEqualTypeOf<{ current: Task } | undefined>()
  // @ts-expect-error the row is not named
  tasks.action.close()
  // @ts-expect-error a write is no query
  useStoreQuery(tasks, 'close', { params })
})

it('types what a function gets', () => {
  const day = z.codec(z.string(), z.date(), { decode: text => new Date(text), encode: date => date.toISOString() })
  createResource({
    ...base,
    scope: ['teamId'],
    input: { query: filters, create: z.object({ title: z.string(), due: day, at: z.date() }) },
    source: {
      list({ params, query }) {
        expectTypeOf(params.teamId).toEqualTypeOf<ParamValue>()
        expectTypeOf(query).toEqualTypeOf<{ status?: 'open' | 'done', page?: number }>()
      },
      create: ({ body }) => expectTypeOf(body).toEqualTypeOf<{ title: string, due: string, at: Date }>(),
      update: ({ body }) => expectTypeOf(body).toEqualTypeOf<{ title?: string, due?: string, at?: Date }>(),
      delete: ({ params }) => expectTypeOf(params.id).toEqualTypeOf<number>(),
    },
    action: ({ row, collection }) => ({
      move: row.write(({ body }) => expectTypeOf(body).toEqualTypeOf<{ to: number }>(), {
        input: z.object({ to: z.number() }),
        optimistic: (task, { body }) => ({ title: `${task.title} ${body.to}` }),
      }),
      search: collection.read(({ query }) => expectTypeOf(query.q).toBeString(), {
        input: z.object({ q: z.string() }),
      }),
    }),
  })
  const supabase = createClient('', '')
  createResource({ ...base, source: { get: ({ params }) => supabase.from('tasks').select().eq('id', params.id) } })
  const marked = shape(f => ({ slug: f.string().meta({ identifier: true }), title: f.string() }))
  createResource({ name: 'marked', shape: marked, source: { get: ({ params }) => params.slug.toUpperCase() } })
})

it('requires the parents that scope names, and a url or a source', () => {
  const { action } = createResource({ ...base, scope: ['teamId', 'accept-language'], source: { list: () => [] } })
  action.list({ params: { teamId: 1 } })
  // @ts-expect-error the team is missing
  action.list()
  createResource({ ...base, scope: ['status'], input: { query: filters }, source: { list: () => [] } }).action.list()
  createResource({ ...base, url: '/tasks', source: { list: () => [] } }).action.delete({ params })
  // @ts-expect-error it has neither
  createResource(base)
  // @ts-expect-error not a built-in action
  createResource({ ...base, source: { lsit: () => [] } })
  // @ts-expect-error there is no URL to extend
  createResource({ ...base, source: {}, action: ({ row }) => ({ close: row.post('close') }) })
})

it('types filters', () => {
  const tasks = createResource({
    ...base,
    url: '/tasks',
    input: { query: filters },
    action: ({ collection }) => ({ search: collection.get('search', { input: z.object({ q: z.string() }) }) }),
  })
  tasks.action.list({ query: { status: 'open', page: ref(2) } })
  useStoreQuery(tasks, 'list', () => ({ query: { status: 'open' } }))
  useStoreQuery(tasks, 'list', () => ({ query: Math.random() ? { status: 'open' } : { page: 2 } }))
  useStoreInfiniteQuery(tasks, 'list', () => ({ query: { status: 'open' } }), { next: () => null })
  // @ts-expect-error it is misspelt
  useStoreInfiniteQuery(tasks, 'list', () => ({ query: { page: 1, stauts: 'open' } }), { next: () => null })
  // @ts-expect-error it is misspelt
  tasks.action.list({ query: { status: 'open', pgae: 2 } })
  // @ts-expect-error it is misspelt
  useStoreQuery(tasks, 'list', () => ({ query: { status: 'open', pgae: 2 } }))
  // @ts-expect-error no such status
  tasks.action.list({ query: { status: 'closed' } })
  // @ts-expect-error q is required
  tasks.action.search()
})

it('types a singleton', async () => {
  const settingsShape = z.object({ theme: z.string(), size: z.number() })
  type Settings = z.infer<typeof settingsShape>
  const settings = createResource({
    ...laravel,
    name: 'settings',
    url: '/settings',
    shape: settingsShape,
    single: true,
    action: ({ row }) => ({ grow: row.post('grow', { optimistic: ({ size }) => ({ size: size + 1 }) }) }),
  })
  expectTypeOf<keyof typeof settings.action>().toEqualTypeOf<'get' | 'update' | 'grow'>()
  expectTypeOf<keyof typeof settings.view>().toEqualTypeOf<'current'>()
  expectTypeOf(await settings.action.get()).toEqualTypeOf<{ current: Settings }>()
  expectTypeOf(await settings.action.update({ body: { size: 1 } })).toEqualTypeOf<{ current: Partial<Settings> }>()
  expectTypeOf(useStoreForm(settings, 'update').values).toEqualTypeOf<Settings>()
  // @ts-expect-error it is misspelt
  settings.action.update({ body: { theme: '', szie: 1 } })
  // @ts-expect-error a singleton has no list
  createResource({ ...base, single: true, source: { list: () => [] } })
  // @ts-expect-error the team is missing
  createResource({ ...base, single: true, url: '/teams/:team/task' }).action.get()
})

it('types a result by output', async () => {
  const output = z.object({ token: z.string() })
  const { action } = createStore({
    name: 'session',
    model: ({ one }) => ({ me: one(taskShape) }),
    view: () => ({}),
    action: ({ api }) => ({
      login: api.post({ url: '/login', output }),
      ping: api.post({ url: '/ping' }),
      // @ts-expect-error the model's shape checks this reply
      both: api.post({ url: '/login', output }, { model: 'me', mode: 'set' }),
    }),
  })
  expectTypeOf(await action.login()).toEqualTypeOf<{ token: string }>()
  expectTypeOf(await action.ping()).toBeUnknown()
  const tasks = createResource({
    ...base,
    source: {},
    action: ({ collection }) => ({ count: collection.read(() => 1, { output: z.number() }) }),
  })
  expectTypeOf(useStoreQuery(tasks, 'count').data.value).toEqualTypeOf<number | undefined>()
})

it('types the patches of a bulk edit', () => {
  const input = z.object({ ids: z.array(z.number()) })
  createResource({
    ...base,
    url: '/tasks',
    action: ({ collection }) => ({
      done: collection.post('done', { input, optimistic: ({ body }) => body.ids.map(id => ({ id, status: 'done' })) }),
      all: collection.write(() => {}, { optimistic: ({ view }) => view.list.value.map(({ id }) => ({ id })) }),
      // @ts-expect-error no identifier
      wrong: collection.post('wrong', { optimistic: () => [{ title: '' }] }),
    }),
  })
})
