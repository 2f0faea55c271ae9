import { jsonApi, laravel, rails } from 'nuxt-shapestore/backends'
import { createResource, shape, useStoreForm, useStoreQuery } from 'nuxt-shapestore/runtime'
import { createTestApp } from 'nuxt-shapestore/testing'
import { describe, expect, it } from 'vitest'
import { z } from 'zod'
import { serve } from '../../support/server'
import { mount } from '../form/articles'
import { connect } from '../live/connect'

const first = { params: { id: 1 } }

async function setUp(options, answer) {
  const api = await serve(answer)
  createTestApp({ network: true, action: { endpoint: api.url, retry: 0 } })
  const store = createResource({ name: 'rows', url: '/rows', ...options })
  async function show(call?) {
    const { ready, data } = mount(() => useStoreQuery(store, 'list', call))
    await ready
    return () => data.value.list
  }
  return { api, store, show }
}

describe('an input with nested objects', () => {
  it.each([['strips', z.object], ['keeps', z.looseObject]])(
    'sends a nested password and never stores it, where the shape %s unknown keys',
    async (_, object) => {
      const login = z.object({ email: z.string(), password: z.string() })
      const row = z.object({
        id: z.number(),
        logins: z.array(object({ email: z.string() })).nullable(),
        settings: z.record(z.string(), z.string()),
      })
      const input = { create: z.object({ logins: z.array(login), settings: z.object({ theme: z.string() }) }) }
      const { api, store } = await setUp({ shape: row, input }, ({ method }) => method === 'POST' ? { id: 1 } : undefined)
      const body = email => ({ logins: [{ email, password: 'secret' }], settings: { theme: 'dark' } })
      const stored = email => [{ id: expect.any(Number), logins: [{ email }], settings: { theme: 'dark' } }]

      const created = store.action.create({ body: body('a') })
      expect(store.view.list.value).toEqual(stored('a'))
      await created
      expect(store.view.list.value).toEqual(stored('a'))
      await store.action.update({ ...first, body: body('b') })
      expect(store.view.list.value).toEqual(stored('b'))
      expect(api.requests.map(request => request.body)).toEqual([body('a'), body('b')])
    },
  )

  it.each([
    [z.object({ id: z.number() }), { id: 3 }, undefined],
    [z.object({ id: z.number() }), { id: 3 }, { id: 1, title: 'A' }],
    [z.number(), 3, { id: 1, title: 'A' }],
  ])('has the row read again where neither it nor the reply gives a field: %#', async (field, author, reply) => {
    const row = z.object({ id: z.number(), title: z.string(), author: z.object({ id: z.number(), name: z.string() }) })
    let held = { id: 2, name: 'Ann' }
    const { store, show } = await setUp({ shape: row, input: { update: z.object({ author: field }) } }, ({ method }) => {
      if (method === 'GET') return [{ id: 1, title: 'A', author: held }]
      held = { id: 3, name: 'Bo' }
      return reply
    })
    const rows = await show()
    const saved = store.action.update({ ...first, body: { author } })
    expect(rows()[0].author).toEqual({ id: 2, name: 'Ann' })
    await saved
    await expect.poll(() => rows()[0].author).toEqual({ id: 3, name: 'Bo' })
  })
})

describe('a row of a union that becomes another kind', () => {
  const pet = z.discriminatedUnion('kind', [
    z.object({ id: z.number(), kind: z.literal('cat'), lives: z.number() }),
    z.object({ id: z.number(), kind: z.literal('dog'), tricks: z.array(z.string()) }),
  ])
  const cat = { id: 1, kind: 'cat', lives: 9 }
  const dog = { id: 1, kind: 'dog', tricks: ['sit'] }

  it.each([
    ['write', store => store.action.update({ ...first, body: { kind: 'dog' } })],
    ['push', store => connect(store).upsert({ id: 1, kind: 'dog' })],
  ])('is read again if the %s does not give that kind\'s fields', async (_, change) => {
    const replies = [[cat], [dog]]
    const { store, show } = await setUp({ shape: pet }, ({ method }) => method === 'GET' ? replies.shift() : undefined)
    const rows = await show()
    await change(store)
    await expect.poll(rows).toEqual([dog])
  })
})

describe('a push', () => {
  const task = shape(f => ({ id: f.string(), dueOn: f.string() }), { aliases: 'kebab-case' })
  const resource = day => ({ type: 'rows', id: '1', attributes: { 'due-on': day } })

  it.each([
    ['a JSON:API resource', jsonApi, resource('tue')],
    ['a JSON:API document', jsonApi, { data: [resource('tue')] }],
    ['a flat row under JSON:API', jsonApi, { 'id': '1', 'due-on': 'tue' }],
    ['in Laravel\'s envelope', laravel, { data: { 'id': '1', 'due-on': 'tue' } }],
    ['bare where `unwrap` is a function', { unwrap: reply => reply.data.row }, { 'id': '1', 'due-on': 'tue' }],
  ])('may be %s', async (_, preset, pushed) => {
    const { store } = await setUp({ ...preset, shape: task }, () => undefined)
    store.model.list.set([{ id: '1', dueOn: 'mon' }])
    const { upsert, remove } = connect(store)
    upsert(pushed)
    expect(store.view.list.value).toEqual([{ id: '1', dueOn: 'tue' }])
    remove(pushed)
    expect(store.view.list.value).toEqual([])
  })

  it('is no envelope for having a column named like one', async () => {
    const row = z.object({ id: z.number(), data: z.object({ id: z.number() }) })
    const { store } = await setUp({ shape: row, unwrap: reply => reply.data }, () => undefined)
    connect(store).upsert({ id: 1, data: { id: 2 } })
    expect(store.view.list.value).toEqual([{ id: 1, data: { id: 2 } }])
  })

  it('joins the parent that its fields name, where a row\'s URL has none', async () => {
    const comment = z.object({ id: z.number(), postId: z.number() })
    const options = { shape: comment, url: '/posts/:postId/comments', rowUrl: '/comments/:id' }
    const { store, show } = await setUp(options, () => [])
    const lists = [await show({ params: { postId: 1 } }), await show({ params: { postId: 2 } })]
    connect(store).upsert({ id: 7, postId: 1 })
    expect(lists.map(rows => rows())).toEqual([[{ id: 7, postId: 1 }], []])
  })
})

it.each(['id', 'projectId'])('JSON:API is sent the row\'s identifier under a parent named :%s', async (parent) => {
  const url = `/projects/:${parent}/tasks`
  const options = { ...jsonApi, shape: z.object({ id: z.string(), title: z.string() }), url, rowUrl: `${url}/:taskId` }
  const { api, store } = await setUp(options, () => undefined)
  await store.action.update({ params: { taskId: 'task', [parent]: 'project' }, body: { title: 'A' } })
  expect(api.requests[0].body.data).toEqual({ type: 'rows', id: 'task', attributes: { title: 'A' } })
})

it('a preset, a detail, an input, a form and a live source work together', async () => {
  const snake = { aliases: 'snake_case' }
  const row = shape(f => ({ id: f.number(), fullName: f.string() }), snake)
  const detail = shape.extend(row, { longBio: z.string() })
  const update = shape(f => ({ fullName: f.string(), longBio: f.string(), newPassword: f.string() }), snake)
  let held = { id: 1, full_name: 'Ann', long_bio: 'Old' }
  const { api, store } = await setUp({ ...rails, shape: row, detail, input: { update } }, ({ method, body }) => {
    if (method === 'GET') return held
    if (!body.row.full_name) return Response.json({ full_name: ['is blank'] }, { status: 422 })
    held = { ...held, full_name: body.row.full_name }
  })
  const { upsert } = connect(store)
  const { ready, values, errors, conflicts, submit } = mount(() => useStoreForm(store, 'update', first))
  await ready
  Object.assign(values, { fullName: '', newPassword: 'secret' })
  await submit()
  expect(errors.value).toEqual({ fullName: 'is blank' })

  held = { id: 1, full_name: 'Bo', long_bio: 'New' }
  upsert({ id: 1, full_name: 'Bo' })
  await expect.poll(() => values.longBio).toBe('New')
  expect(conflicts.value).toEqual({ fullName: 'Bo' })

  values.fullName = 'Cy'
  await submit()
  expect(api.requests.findLast(({ body }) => body).body).toEqual({ row: { full_name: 'Cy', new_password: 'secret' } })
  expect(values).toEqual({ fullName: 'Cy', longBio: 'New', newPassword: '' })
  expect(store.view.byId.value(1)).toEqual({ id: 1, fullName: 'Cy' })
})
