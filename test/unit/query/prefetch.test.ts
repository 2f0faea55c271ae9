import {
  configureStores, invalidateTags, prefetchStoreQuery, resetStores, shape, useStoreActivity, useStoreInfiniteQuery,
  useStoreQuery,
} from 'nuxt-shapestore/runtime'
import { describe, expect, it, vi } from 'vitest'
import { z } from 'zod'
import { failure } from '../truth/backend'
import { errorOf, ids, mount, resource, setUp, slugShape, someTasks, STORES, task, taskShape } from '../truth/tasks'

const one = id => ({ params: { id } })

describe.each(STORES)('a prefetch from %s', (_, define) => {
  it('changes no model, view or status', async () => {
    const { api, tasks } = await setUp(define)
    const before = tasks.view.current.value
    const calls = [prefetchStoreQuery(tasks, 'get', one(1)), prefetchStoreQuery(tasks, 'list')]
    expect(tasks.action.get.status.value).toBe('idle')
    await Promise.all(calls)
    expect(api.takeReads()).toEqual(['/tasks', '/tasks/1'])
    expect([tasks.view.current.value, tasks.view.list.value, tasks.action.list.status.value])
      .toEqual([before, [], 'idle'])
  })

  it('answers a query for 30 seconds, and is not repeated', async () => {
    const { api, tasks, pass, arrived } = await setUp(define, { gcTime: 0 })
    await Promise.all([1, 1].map(id => prefetchStoreQuery(tasks, 'get', one(id))))
    await pass(29_000)
    await prefetchStoreQuery(tasks, 'get', one(1))
    const query = mount(() => useStoreQuery(tasks, 'get', one(1)))
    expect([query.data.value, query.loading.value]).toEqual([{ current: task(1) }, false])
    await arrived()
    expect([api.takeReads(), tasks.view.current.value]).toEqual([['/tasks/1'], task(1)])

    await pass(2000)
    mount(() => useStoreQuery(tasks, 'get', one(1)))
    await arrived()
    expect(api.takeReads()).toEqual(['/tasks/1'])
  })

  it('is joined by a query, whose row the model then shows', async () => {
    const { api, tasks, show, arrived } = await setUp(define)
    await show('get', one(2))
    prefetchStoreQuery(tasks, 'get', one(1))
    const query = mount(() => useStoreQuery(tasks, 'get', one(1)))
    await arrived()
    expect([api.takeReads(), query.data.value.current.id, tasks.view.current.value.id]).toEqual([['/tasks/1'], 1, 1])
  })

  it.each([
    ['a write', ({ update }) => update(1, { status: 'done' })],
    ['an invalidation', ({ api }) => (api.tables['/tasks'][0].status = 'done', invalidateTags('tasks'))],
  ])('is fetched again after %s', async (_, change) => {
    const setting = await setUp(define)
    await prefetchStoreQuery(setting.tasks, 'list', { query: { status: 'open' } })
    await change(setting)
    expect(ids(await setting.list({ status: 'open' }))).toEqual([3, 5])
  })

  it.each(['running', 'done', 'stale'])('gives an infinite query its first page, unless stale: %s', async (state) => {
    const { api, tasks, remove, arrived } = await setUp(define)
    const call = { query: { limit: 3 } }
    const prefetching = [prefetchStoreQuery(tasks, 'list', call), prefetchStoreQuery(tasks, 'list', call)]
    if (state !== 'running') await Promise.all(prefetching)
    if (state === 'stale') await remove(2)
    const next = (_, __, page) => ({ query: { page: page + 1 } })
    const list = mount(() => useStoreInfiniteQuery(tasks, 'list', call, { next }))
    await arrived()
    await list.loadNext()
    const expected = state === 'stale' ? [[1, 3, 4, 5, 6], 3] : [[1, 2, 3, 4, 5, 6], 2]
    expect([ids(list), api.takeReads().length]).toEqual(expected)
  })

  it('fails in silence, and leaves the error to the query', async () => {
    const { tasks, show } = await setUp(define)
    const onError = vi.fn()
    configureStores({ onError })
    await prefetchStoreQuery(tasks, 'get', one(99))
    expect([onError.mock.calls.length, tasks.action.get.error.value]).toEqual([0, null])
    prefetchStoreQuery(tasks, 'get', one(99))
    expect((await show('get', one(99))).error.value.status).toBe(404)
    expect(onError).toHaveBeenCalledOnce()
  })

  it('does not outlast a logout', async () => {
    const { tasks } = await setUp(define)
    await prefetchStoreQuery(tasks, 'get', one(1))
    const running = prefetchStoreQuery(tasks, 'get', one(2))
    resetStores()
    await running
    const shown = [1, 2].map(id => mount(() => useStoreQuery(tasks, 'get', one(id))).data.value)
    expect(shown).toEqual([undefined, undefined])
  })

  it('leaves the language on screen alone', async () => {
    const { api, tasks, show } = await setUp(define)
    await show('list', { headers: { 'accept-language': 'en' } })
    await prefetchStoreQuery(tasks, 'list', { headers: { 'accept-language': 'fr' } })
    expect(api.takeReads()).toEqual([])
  })

  it.each([['update', one(1), /needs a GET/], ['get', {}, /id/], ['nope', {}, /nope/]])(
    'logs that %s cannot be prefetched', async (name, call, message) => {
      const { tasks } = await setUp(define)
      const error = vi.spyOn(console, 'error').mockImplementation(() => {})
      await prefetchStoreQuery(tasks, name, call)
      expect(error.mock.calls[0].at(-1).message).toMatch(message)
    },
  )
})

const detailed = options => resource({ ...options, detail: shape.extend(taskShape, { body: z.string().default('') }) })

describe.each([...STORES, ['a resource with a detail', detailed]])('a preview from %s', (_, define) => {
  it('is the live row of any list, until the row has come', async () => {
    const { api, tasks, list, show, update, arrived } = await setUp(define)
    ;(await list({ status: 'open' })).stop()
    await list({ status: 'done' })
    const release = api.holdRequest('GET /tasks/1')
    const query = await show('get', one('1'))
    expect([query.preview.value, query.loading.value]).toEqual([task(1), true])
    await update(1, { title: 'New' })
    expect(query.preview.value.title).toBe('New')
    release()
    await arrived()
    expect([query.preview.value, query.data.value.current.title]).toEqual([undefined, 'New'])
    expect(mount(() => useStoreQuery(tasks, 'list')).preview.value).toBeUndefined()
  })

  it('ends when the row is gone, and outlasts another failure', async () => {
    const { api, list, show, remove } = await setUp(define)
    await list()
    api.on('GET /tasks/1', () => failure(404))
    api.on('GET /tasks/2', () => failure(500))
    api.holdRequest('GET /tasks/3')
    const queries = [await show('get', one(1)), await show('get', one(2)), await show('get', one(3))]
    await remove(3)
    expect(queries.map(({ preview }) => preview.value?.id)).toEqual([undefined, 2, undefined])
  })

  it('is never the row of another parent', async () => {
    const tables = { '/p/1/tasks': someTasks(), '/p/2/tasks': someTasks() }
    const { tasks, show } = await setUp(define, { url: '/p/:p/tasks', tables })
    await show('list', { params: { p: 1 } })
    const previews = [1, 2].map(p => mount(() => useStoreQuery(tasks, 'get', { params: { p, id: 1 } })).preview.value)
    expect(previews).toEqual([task(1), undefined])
  })
})

it('previews a row that its URL names by another field', async () => {
  const row = { id: 1, slug: 'a', title: 'A', status: 'open' }
  const options = { shape: shape.extend(slugShape, { id: z.number() }), rowUrl: '/tasks/:slug' }
  const { tasks, list } = await setUp(resource, { ...options, tables: { '/tasks': [row] } })
  await list()
  expect(mount(() => useStoreQuery(tasks, 'get', { params: { slug: 'a' } })).preview.value).toEqual(row)
})

describe('useStoreActivity', () => {
  const counts = ({ reading, writing }) => [reading.value, writing.value]

  it('counts the calls of one store or of all, with those that are queued', async () => {
    const { tasks, update, quiet } = await setUp(resource)
    const other = resource({ name: 'other' })
    const [all, own] = [mount(() => useStoreActivity()), mount(() => useStoreActivity(tasks))]
    expect(counts(all)).toEqual([0, 0])
    tasks.action.list()
    tasks.action.list()
    other.action.list()
    update(1, { title: 'a' })
    update(1, { title: 'b' })
    errorOf(update(99, { title: 'refused' }))
    expect([counts(all), counts(own)]).toEqual([[2, 3], [1, 3]])
    await quiet()
    expect(counts(all)).toEqual([0, 0])
  })

  it('counts a prefetch only once a query waits for it, and nothing after a logout', async () => {
    const { tasks } = await setUp(resource)
    const activity = mount(() => useStoreActivity())
    prefetchStoreQuery(tasks, 'list')
    expect(counts(activity)).toEqual([0, 0])
    mount(() => useStoreQuery(tasks, 'list'))
    expect(counts(activity)).toEqual([1, 0])
    resetStores()
    expect(counts(activity)).toEqual([0, 0])
  })
})

describe.each(STORES)('in %s', (_, define) => {
  it('a preview does not return while a missing row is asked for again', async () => {
    const { api, show } = await setUp(define)
    await show('list')
    api.tables['/tasks'].shift()
    const { preview, refresh } = await show('get', one(1))
    api.on('GET /tasks/1', () => failure(500))
    const refreshing = refresh()
    expect(preview.value).toBeUndefined()
    await refreshing
    expect(preview.value).toBeUndefined()
  })

  it('a prefetch also serves an infinite query that has a cached result, but not its `refresh`', async () => {
    const { api, tasks, arrived } = await setUp(define)
    const open = () => mount(() => useStoreInfiniteQuery(tasks, 'list', {}, { next: () => false }))
    const earlier = open()
    await arrived()
    earlier.stop()
    api.tables['/tasks'].length = 2
    await prefetchStoreQuery(tasks, 'list')
    api.takeReads()
    const later = open()
    await arrived()
    expect([ids(later), api.takeReads()]).toEqual([[1, 2], []])

    invalidateTags('tasks')
    await arrived()
    await prefetchStoreQuery(tasks, 'list')
    api.tables['/tasks'].length = 1
    await later.refresh()
    expect(ids(later)).toEqual([1])
  })
})
