import { createStore, shape, useStoreQuery } from 'nuxt-shapestore/runtime'
import { createTestApp } from 'nuxt-shapestore/testing'
import { describe, expect, it } from 'vitest'
import { z } from 'zod'
import { takeLogs } from '../../support/logs'
import { errorOf, mount, resource, someTasks, task, taskShape } from '../truth/tasks'

describe('the shape of a query', () => {
  const query = shape({ status: z.enum(['open', 'done']).optional(), perPage: z.number().default(20) }, {
    aliases: 'snake_case',
  })

  it('refuses a misfit before sending, and gives the rest its wire form', async () => {
    const app = createTestApp()
    app.reply('GET /tasks', [])
    const tasks = resource({ input: { query } })
    const error = await errorOf(tasks.action.list({ query: { status: 'closed' } }))
    expect(error).toMatchObject({ kind: 'request', fields: { status: [expect.any(String)] } })
    expect(error.message).toMatch(/^tasks\.list: nothing was sent: .*status/)
    const shown = mount(() => useStoreQuery(tasks, 'list', { query: { perPage: 'ten' } }))
    await expect.poll(() => shown.error.value?.fields).toHaveProperty('perPage')

    await tasks.action.list({ query: { status: 'open', perPage: 5 } })
    await tasks.action.list()
    expect(app.requests.map(({ url }) => url)).toEqual(['/tasks?status=open&per_page=5', '/tasks'])
  })

  it('is the input of any other read, and does not judge the module\'s query', async () => {
    const app = createTestApp({ action: { query: { key: 'k' } } })
    app.reply('GET /tasks/search', [])
    const input = z.strictObject({ q: z.string() })
    const { action } = resource({
      action: ({ row, collection }) => ({ search: collection.get('search', { input }), at: row.get('at', { input }) }),
    })
    await expect(action.search()).rejects.toMatchObject({ fields: { q: [expect.any(String)] } })
    await expect(action.at({ params: { id: 1 }, query: { q: 1 } })).rejects.toMatchObject({ kind: 'request' })
    await action.search({ query: { q: 'a' } })
    expect(app.requests.map(({ url }) => url)).toEqual(['/tasks/search?key=k&q=a'])
  })
})

describe('output', () => {
  const output = shape(f => ({ token: f.string(), endsAt: f.date() }), { aliases: 'snake_case' })
  const session = options => createStore({
    name: 'session',
    model: () => ({}),
    view: () => ({}),
    action: ({ api }) => ({ login: api.post({ url: '/login', output, ...options }) }),
  })

  it('decodes the reply of an action with no commit, and refuses one that does not fit', async () => {
    const app = createTestApp()
    const { login } = session().action
    app.reply('POST /login', { token: 't', ends_at: new Date(0), extra: 1 })
    expect(await login()).toEqual({ token: 't', endsAt: new Date(0) })
    for (const reply of [{ token: 1 }, undefined]) {
      app.reply('POST /login', reply)
      const error = await errorOf(login())
      expect([error.name, error.message]).toEqual(['ActionValidationError', expect.stringMatching(/^session\.login: /)])
    }
  })

  it('follows validate', async () => {
    createTestApp().reply('POST /login', { token: 1 })
    expect(await session({ validate: 'warn' }).action.login()).toEqual({ token: 1 })
    expect(takeLogs()).toEqual([expect.stringContaining('does not fit `output`')])
  })

  it('keeps a resource\'s reply out of its rows, and a read with one stays true', async () => {
    const app = createTestApp({ revalidate: true })
    let total = 1
    app.reply('GET /tasks', someTasks(1))
    app.reply('POST /tasks/:id/preview', () => task(1, { title: `Preview ${++total}` }))
    const tasks = resource({
      action: ({ row, collection }) => ({
        count: collection.read(() => ({ data: total, error: null }), { output: z.number() }),
        preview: row.post('preview', { output: taskShape }),
      }),
    })
    await tasks.action.list()
    const count = mount(() => useStoreQuery(tasks, 'count'))
    await expect.poll(() => count.data.value).toBe(1)
    expect(await tasks.action.preview({ params: { id: 1 } })).toEqual(task(1, { title: 'Preview 2' }))
    expect(tasks.view.list.value).toEqual(someTasks(1))
    await expect.poll(() => count.data.value).toBe(2)
  })
})

describe('an optimistic bulk edit', () => {
  async function setUp(reply, init?, options?) {
    const app = createTestApp()
    app.reply('GET /tasks', someTasks(3))
    app.reply('GET /tasks/:id', { ...task(3), notes: '' })
    app.reply('POST /tasks/close', reply, init)
    const optimistic = ({ body }) => body.ids.map(id => ({ id, status: 'closed' }))
    const action = ({ collection }) => ({ close: collection.post('close', { optimistic }) })
    const tasks = resource({ action, ...options })
    await tasks.action.list()
    const statuses = () => tasks.view.list.value.map(({ status }) => status)
    return { tasks, statuses, close: (ids, call?) => errorOf(tasks.action.close({ body: { ids }, ...call })) }
  }

  it.each([
    ['an empty reply keeps', undefined, undefined, ['closed', 'done', 'closed']],
    ['a count keeps', { updated: 2 }, undefined, ['closed', 'done', 'closed']],
    ['rows replace', [task(1, { status: 'archived' })], undefined, ['archived', 'done', 'open']],
    ['an empty list takes back', [], undefined, ['open', 'done', 'open']],
    ['a refusal takes back', {}, { status: 403 }, ['open', 'done', 'open']],
  ])('shows its patches at once, which %s', async (_, reply, init, expected) => {
    const { statuses, close } = await setUp(reply, init)
    const closed = close([1, '3', 99, undefined])
    expect(statuses()).toEqual(['closed', 'done', 'closed'])
    await closed
    expect(statuses()).toEqual(expected)
  })

  it('shows in the open detail', async () => {
    const detail = shape.extend(taskShape, { notes: z.string() })
    const { tasks, close } = await setUp(undefined, undefined, { detail })
    await tasks.action.get({ params: { id: 3 } })
    const closed = close([1, 3])
    expect(tasks.view.current.value).toMatchObject({ id: 3, status: 'closed' })
    await closed
    expect(tasks.view.current.value).toMatchObject({ id: 3, status: 'closed' })
  })

  it('is still sent if its function throws', async () => {
    const { statuses, close } = await setUp([task(1, { status: 'closed' })])
    expect(await close(undefined)).toBeUndefined()
    expect([statuses()[0], takeLogs()]).toEqual(['closed', [expect.stringContaining('tasks.close: `optimistic`')]])
  })
})
