import { django, fastapi, feathers, jsonApi, laravel, rails } from 'nuxt-shapestore/backends'
import { createResource, nextLink, shape, useStoreInfiniteQuery, useStoreQuery } from 'nuxt-shapestore/runtime'
import { expectTypeOf, it } from 'vitest'
import { z } from 'zod'
import { articles, comments } from '../unit/resource/conduit-stores'

type Task = { id: number, title: string }
type Detail = { id: number, title: string, notes: string }

const taskShape = shape({ id: z.number(), title: z.string() })
const detail = shape.extend(taskShape, { notes: z.string() })
const base = { name: 'tasks', url: '/tasks', shape: taskShape } as const
const params = { id: 1 }

it('types meta and next through a spread preset', async () => {
  for (const tasks of [
    createResource({ ...django, ...base }),
    createResource({ ...laravel, ...base }),
    createResource({ ...feathers, ...base }),
    createResource({ ...jsonApi, ...base }),
  ]) {
    expectTypeOf((await tasks.action.list()).meta.total).toEqualTypeOf<number>()
  }
  const paged = createResource({ ...django, ...base, action: ({ collection }) => ({ feed: collection.get('feed') }) })
  expectTypeOf(useStoreInfiniteQuery(paged, 'list').data.value!.list).toEqualTypeOf<Task[]>()
  expectTypeOf(useStoreInfiniteQuery(paged, 'feed').data.value!.meta.total).toEqualTypeOf<number>()

  const unpaged = createResource({ ...fastapi, ...base })
  expectTypeOf(await unpaged.action.list()).toEqualTypeOf<{ list: Task[] }>()
  // @ts-expect-error there is no next
  useStoreInfiniteQuery(unpaged, 'list')
})

it('types a meta of one\'s own, wherever it stands, and an action\'s over the resource\'s', async () => {
  const tasks = createResource({
    ...rails,
    ...base,
    action: ({ collection }) => ({
      feed: collection.get('feed'),
      ranked: collection.get('ranked', { meta: (reply: { at: string }) => reply.at }),
    }),
    meta: (_, headers) => ({ total: Number(headers.get('total')) }),
    next: nextLink,
  })
  expectTypeOf(await tasks.action.feed()).toEqualTypeOf<{ list: Task[], meta: { total: number } }>()
  expectTypeOf(useStoreInfiniteQuery(tasks, 'ranked').data.value!.meta).toEqualTypeOf<string>()

  const own = createResource({
    ...base,
    action: ({ collection }) => ({ feed: collection.get('feed', { next: (_, __, page) => ({ query: { page: page + 1 } }) }) }),
  })
  useStoreInfiniteQuery(own, 'feed')
  // @ts-expect-error only the feed has a next
  useStoreInfiniteQuery(own, 'list')
})

it('types current by the detail', async () => {
  const tasks = createResource({ ...django, ...base, detail, action: ({ row }) => ({ preview: row.get('preview') }) })
  expectTypeOf(tasks.view.current.value).toEqualTypeOf<Detail>()
  expectTypeOf(tasks.view.list.value).toEqualTypeOf<Task[]>()
  expectTypeOf(useStoreQuery(tasks, 'get', { params }).data.value).toEqualTypeOf<{ current: Detail } | undefined>()
  expectTypeOf(await tasks.action.preview({ params })).toEqualTypeOf<{ current: Detail }>()
  expectTypeOf(await tasks.action.update({ params, body: { notes: '' } }))
    .toEqualTypeOf<{ list: Partial<Task>, current: Partial<Detail> }>()
  // @ts-expect-error a row of the list is no detail
  tasks.model.current.set(tasks.view.list.value[0]!)
})

it('types bodies by the input', () => {
  const create = z.object({ title: z.string(), password: z.string(), tags: z.array(z.string()).default([]), at: z.coerce.date() })
  const whole = { title: '', password: '', at: new Date() }
  const { action } = createResource({ ...laravel, ...base, input: { create } })
  action.create({ body: whole })
  action.update({ params, body: { password: '' } })
  // @ts-expect-error no password
  action.create({ body: { title: '', at: new Date() } })
  // @ts-expect-error not a field of the input
  action.update({ params, body: { id: 2 } })
  // @ts-expect-error not a date
  action.update({ params, body: { at: 'today' } })

  const put = createResource({ ...base, input: { create }, updateMethod: 'PUT' })
  put.action.update({ params, body: whole })
  // @ts-expect-error not a whole body
  put.action.update({ params, body: { title: '' } })

  const own = createResource({ ...base, input: { create, update: z.object({ reason: z.string() }) } })
  own.action.update({ params, body: { reason: '' } })
  // @ts-expect-error not a field of this input
  own.action.update({ params, body: { title: '' } })
})

it('keeps the members of a union apart in a body', () => {
  const pet = z.union([
    z.object({ id: z.number(), kind: z.literal('cat'), lives: z.number() }),
    z.object({ id: z.number(), kind: z.literal('dog'), chip: z.string() }),
  ])
  const { action } = createResource({ name: 'pets', url: '/pets', shape: pet, input: { create: pet } })
  const put = createResource({ name: 'put', url: '/pets', shape: pet, updateMethod: 'PUT' })
  action.create({ body: { id: 1, kind: 'dog', chip: '' } })
  put.action.update({ params, body: { kind: 'cat', lives: 9 } })
  // @ts-expect-error a cat has lives
  action.create({ body: { id: 1, kind: 'cat' } })
  // @ts-expect-error a cat has lives
  put.action.update({ params, body: { kind: 'cat' } })
})

it('takes params from rowUrl and from paths', () => {
  const { action } = createResource({
    ...base,
    url: '/lists/:list/tasks',
    rowUrl: '/tasks/:taskId',
    action: ({ row, collection }) => ({
      tag: row.put('tags/:tag', { optimistic: (task, { params }) => ({ title: `${task.title} ${params.tag}` }) }),
      due: collection.get('due/:day'),
    }),
  })
  action.delete({ params: { taskId: 1 } })
  action.tag({ params: { taskId: 1, tag: 'a' } })
  action.due({ params: { list: 1, day: 'today' } })
  // @ts-expect-error the param is taskId
  action.get({ params })
  // @ts-expect-error the tag is missing
  action.tag({ params: { taskId: 1 } })
  // @ts-expect-error the list is missing
  action.due({ params: { day: 'today' } })
})

it('types the options of the factories, and lets a built-in name inherit its body', async () => {
  const { action } = createResource({
    ...base,
    input: { create: z.object({ title: z.string() }) },
    action: ({ row, collection }) => ({
      create: collection.post('new'),
      rename: row.post('rename', { input: z.object({ to: z.string() }), optimistic: (_, { body }) => ({ title: body.to }) }),
      // @ts-expect-error not a string
      wrong: row.post('wrong', { optimistic: () => ({ title: 1 }) }),
      // @ts-expect-error not an option
      misspelt: row.post('misspelt', { optimstic: true }),
    }),
  })
  expectTypeOf(await action.create({ body: { title: '' } })).toEqualTypeOf<{ list: Task }>()
  // @ts-expect-error the title is missing
  action.create({ body: {} })
  // @ts-expect-error the body is missing
  action.rename({ params })
})

it('types the RealWorld API', async () => {
  const slug = { slug: 'a' }
  expectTypeOf((await articles.action.feed()).meta).toEqualTypeOf<{ total: number }>()
  expectTypeOf((await articles.action.get({ params: slug })).current.body).toEqualTypeOf<string>()
  articles.action.update({ params: slug, body: { title: '' } })
  articles.action.favorite({ params: slug })
  // @ts-expect-error a write is no query
  useStoreQuery(articles, 'favorite', { params: slug })
  // @ts-expect-error no article
  comments.action.delete({ params })
})
