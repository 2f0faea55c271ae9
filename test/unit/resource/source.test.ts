import {
  configureStores, createResource, persist, relation, shape, useStoreInfiniteQuery, useStoreQuery,
} from 'nuxt-shapestore/runtime'
import { createTestApp } from 'nuxt-shapestore/testing'
import { describe, expect, it, vi } from 'vitest'
import { z } from 'zod'
import { describeStore } from '../../../src/runtime/dev/inspect'
import { watchTimeline } from '../../../src/runtime/dev/timeline'
import { currentApp } from '../../../src/runtime/store/current-app'
import { settle, slowStorage } from '../../support/tabs'
import { connect } from '../live/connect'
import { errorOf, ids, mount, someTasks, task, taskShape } from '../truth/tasks'

const define = (source, options?) => createResource({ name: 'tasks', shape: taskShape, source, ...options })
const params = { id: 1 }

describe('a source', () => {
  it('has only its own actions, and beside a url replaces those', async () => {
    const app = createTestApp()
    app.reply('GET /tasks/:id', task(1))
    const list = () => someTasks(2)
    expect(Object.keys(define({ list }, { name: 'bare' }).action)).toEqual(['list'])
    const tasks = define({ list }, { url: '/tasks' })
    await Promise.all([tasks.action.list(), tasks.action.get({ params })])
    expect([tasks.view.list.value.length, app.requests.map(({ url }) => url)]).toEqual([2, ['/tasks/1']])
  })

  it.each([
    [undefined, {}, 'tasks: a resource needs a `url` or a `source`.'],
    [{ lsit: () => [] }, {}, /^tasks: .*no "lsit"/],
    [{ list: '/tasks' }, {}, 'tasks.list: the source is no function.'],
    [{}, { action: ({ row }) => ({ close: row.post('close') }) }, /^tasks\.close: there is no `url`/],
  ])('that cannot work says why (%#)', (source, options, message) => {
    expect(() => define(source, options).action.list).toThrow(message)
  })

  it('gets typed params, the headers, and a body in wire form that is no JSON', async () => {
    const day = z.codec(z.string(), z.number(), { decode: Number, encode: String })
    const row = shape({ id: z.number(), dueAt: z.date(), day }, { aliases: 'snake_case' })
    const dueAt = new Date(0)
    const held = { id: 7, due_at: dueAt.toISOString(), day: '3' }
    const update = vi.fn(() => held)
    configureStores({ headers: ({ url, isEndpoint }) => ({ 'x-to': `${url} ${isEndpoint}` }) })
    const { action } = define({ update }, { shape: row, headers: { 'x-own': 'yes' } })

    const result = await action.update({ params: { id: '7' }, query: { tags: [] }, body: { dueAt, day: 3 } })
    expect(update.mock.calls).toEqual([[{
      params: { id: 7 },
      query: { tags: [] },
      body: { due_at: dueAt, day: '3' },
      headers: { 'x-to': 'source://tasks/update/7 false', 'x-own': 'yes' },
      signal: expect.any(AbortSignal),
    }]])
    expect(result.list).toEqual({ id: 7, dueAt, day: 3 })
    expect(Object.isFrozen(held)).toBe(false)
  })

  it('is called again after a refresh, between its hooks, and reports to onError', async () => {
    let token = 'old'
    const [onError, post] = [vi.fn(), vi.fn()]
    configureStores({ headers: () => ({ token }), refresh: () => token = 'new', onError })
    const list = ({ headers }) => headers.token === 'new' ? someTasks(1) : Promise.reject({ status: 401 })
    const { action } = define({ list, get: () => Promise.reject({ status: 403 }) }, { hooks: { post } })
    expect(await action.list()).toEqual({ list: someTasks(1) })
    expect(post.mock.calls.map(([{ response }]) => response.status)).toEqual([401, 200])
    const error = await errorOf(action.get({ params }))
    expect(onError.mock.calls).toEqual([[error, { store: 'tasks', action: 'get' }]])
  })

  it('caches by the query\'s values, though a URL would spell them alike', async () => {
    const list = vi.fn(() => [])
    const { action } = define({ list }, { staleTime: Infinity })
    const queries = [{}, { a: [] }, { a: null }, { a: '' }, { a: 1 }, { a: '1' }, { a: [1] }, { a: 1, b: new Set([2]) }]
    for (const query of [...queries, { b: new Set([2]), a: 1 }, { a: undefined }]) await action.list({ query })
    expect(list.mock.calls.map(([{ query }]) => query)).toEqual(queries)
  })

  it('gives next the whole result, and takes a next page\'s URL as a typed query', async () => {
    const list = ({ query: { page = 1 } }) => ({ data: [task(page)], error: null, next: `/x?page=${page + 1}` })
    const tasks = define({ list }, { next: reply => reply.next, input: { query: z.object({ page: z.number() }) } })
    const feed = mount(() => useStoreInfiniteQuery(tasks, 'list', { query: { page: 1 } }))
    await settle()
    await feed.loadNext()
    await feed.loadNext()
    expect(ids(feed)).toEqual([1, 2, 3])
  })

  it('keeps the rows of the parents that scope names apart, also for pushes', async () => {
    const update = ({ params, body }) => ({ id: params.id, ...body })
    const tasks = define({ list: () => someTasks(1), update }, { scope: ['team'], revalidate: false })
    const lists = ['a', 'b'].map(team => mount(() => useStoreQuery(tasks, 'list', { params: { team } })))
    await settle()
    await tasks.action.update({ params: { team: 'a', id: 1 }, body: { title: 'Written' } })
    connect(tasks, { params: { team: 'b' } }).upsert({ id: 1, title: 'Pushed' })
    await expect.poll(() => lists.map(({ data }) => data.value.list[0].title)).toEqual(['Written', 'Pushed'])
  })

  it('reads a thin created row again through get, and does without if there is none', async () => {
    const create = () => ({ data: { id: 9 }, error: null })
    const get = ({ params }) => ({ data: task(params.id), error: null })
    const body = { title: 'Task 9' }
    expect(await define({ create, get }).action.create({ body })).toEqual({ list: task(9) })
    expect((await define({ create }, { name: 'bare' }).action.create({ body })).list).toMatchObject({ id: 9, ...body })
  })

  it('queues a row\'s further write behind its update, and shows its guess until it is refused', async () => {
    const updated = Promise.withResolvers()
    const close = vi.fn(() => Promise.reject({ status: 409 }))
    const tasks = define({ list: () => someTasks(1), update: () => updated.promise }, {
      action: ({ row }) => ({ close: row.write(close, { optimistic: () => ({ status: 'done' }) }) }),
    })
    await tasks.action.list()
    tasks.action.update({ params, body: { title: 'New' } })
    const closed = errorOf(tasks.action.close({ params }))
    await settle()
    expect([tasks.view.list.value, close.mock.calls]).toEqual([[{ id: 1, title: 'New', status: 'done' }], []])
    updated.resolve()
    await closed
    expect(tasks.view.list.value).toEqual([{ id: 1, title: 'New', status: 'open' }])
  })

  it('gets identifiers in the place of related rows', async () => {
    const userShape = z.object({ id: z.number(), name: z.string() })
    const users = createResource({ name: 'users', shape: userShape, source: { update: () => {} } })
    const update = vi.fn()
    const tasks = define({ list: () => [{ id: 1, owner: { id: 5, name: 'Ada' } }], update }, {
      shape: z.object({ id: z.number(), owner: userShape }),
      relations: { owner: relation(users, { as: 'ownerId' }) },
    })
    await tasks.action.list()
    await users.action.update({ params: { id: 5 }, body: { name: 'Eve' } })
    expect(tasks.view.list.value[0].owner.name).toBe('Eve')
    await tasks.action.update({ params, body: { owner: { id: 6, name: 'Bob' } } })
    expect(update.mock.calls[0][0].body).toEqual({ ownerId: 6 })
  })

  it('has its rows persisted', async () => {
    const storage = slowStorage()
    await define({ list: () => someTasks(2) }, { extensions: [persist({ storage })] }).action.list()
    await expect.poll(() => [...storage.items.values()].join()).toContain('Task 2')
  })

  it('shows its calls and its results in DevTools', async () => {
    const moments = []
    const tasks = define({ list: () => [], get: () => Promise.reject(new Error('Down')) }, { retry: 0 })
    watchTimeline(currentApp(), ({ title, subtitle }) => moments.push(`${title} ${subtitle}`))
    mount(() => useStoreQuery(tasks, 'list', { query: { page: 2 } }))
    await settle()
    await errorOf(tasks.action.get({ params }))
    expect(moments.filter(moment => moment.startsWith('source:'))).toEqual([
      'source://tasks/list sent', 'source://tasks/list 200',
      'source://tasks/get/1 sent', 'source://tasks/get/1 no reply',
    ])
    const cached = describeStore(currentApp().stores.get('tasks').value)['Cached queries']
    expect(cached.map(({ key }) => key)).toEqual(['list GET source://tasks/list?page=2'])
  })
})

describe('a function that goes wrong', () => {
  const fail = thrown => () => {
    throw thrown
  }

  it.each([
    ['throws at once', fail(new TypeError('key=SECRET')), 'the function failed with TypeError'],
    ['throws what is no error', fail('SECRET'), 'a value that is no Error'],
    ['throws nothing', fail(undefined), 'a value that is no Error'],
    ['never settles', () => new Promise(() => {}), 'no complete reply came within 20 ms'],
    ['returns nothing', () => {}, 'the function gave no rows'],
    ['returns null', () => null, 'the function gave no rows'],
    ['returns an empty result', () => ({ data: null, error: null }), 'the function gave no rows'],
    ['returns a text', () => 'SECRET', 'expected array, received string'],
    ['returns a function', () => () => 'SECRET', 'expected array, received function'],
    ['returns an envelope', () => ({ items: [] }), 'keys ["items"]'],
    ['returns other rows', () => [{ id: 'one' }], 'does not fit the shape'],
  ])('and %s is named, and the rows stay', async (_, wrong, message) => {
    const list = vi.fn(wrong).mockReturnValueOnce(someTasks(2))
    const tasks = define({ list }, { retry: 0, timeout: 20 })
    await tasks.action.list()
    const error = await errorOf(tasks.action.list())
    expect(error.message).toMatch(/^tasks\.list: /)
    expect(error.message).toContain(message)
    expect(error.message).not.toContain('SECRET')
    expect(tasks.view.list.value).toEqual(someTasks(2))
  })

  it('and gives no row is an error, unless it says null', async () => {
    const get = vi.fn().mockReturnValueOnce(task(1))
    const tasks = define({ get })
    await tasks.action.get({ params })
    await expect(tasks.action.get({ params })).rejects.toThrow('tasks.get: the function gave no rows')
    expect(tasks.view.current.value).toEqual(task(1))
    get.mockReturnValue({ data: null, error: null })
    await tasks.action.get({ params })
    expect(tasks.view.current.value.title).toBe('')
  })

  it('is not called without its row\'s identifier', async () => {
    const remove = vi.fn()
    await expect(define({ delete: remove }).action.delete()).rejects.toThrow(/^tasks\.delete: .*"id" is missing/)
    expect(remove).not.toHaveBeenCalled()
  })
})
