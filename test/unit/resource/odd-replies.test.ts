import { createResource, useStoreQuery } from 'nuxt-shapestore/runtime'
import { createTestApp } from 'nuxt-shapestore/testing'
import { beforeEach, describe, expect, it, vi } from 'vitest'
import { z } from 'zod'
import { connect } from '../live/connect'
import { ids, mount, someTasks, task, taskShape } from '../truth/tasks'

const define = (source, options?) => createResource({ name: 'tasks', shape: taskShape, source, ...options })
const params = { id: 1 }

class Entity {
  constructor(fields) {
    Object.assign(this, fields)
  }

  describe = () => 'An entity'
}

async function shown(store, action) {
  const query = mount(() => useStoreQuery(store, action))
  await expect.poll(() => query.data.value).toBeDefined()
  return query
}

beforeEach(() => void createTestApp({ revalidate: true }))

describe('an instance of a class', () => {
  it('is a row or an envelope by its fields, and is left as it was', async () => {
    const row = new Entity(task(1, { title: 'Saved' }))
    const list = () => new Entity({ items: someTasks(2).map(fields => new Entity(fields)) })
    const create = () => ({ data: new Entity(task(3)), error: null })
    const { action, view } = define({ list, create, update: () => row }, { unwrap: { list: 'items' } })
    await action.list()
    await action.update({ params, body: { title: 'Sent' } })
    await action.create({ body: { title: 'Sent' } })
    expect(view.list.value).toStrictEqual([task(1, { title: 'Saved' }), task(2), task(3)])
    expect(Object.isFrozen(row)).toBe(false)
  })

  it('in a query is cached by its JSON', async () => {
    class Day {
      text = 'Monday'
      toJSON = () => this.text
    }
    const list = vi.fn(({ query }) => [task(1, { title: query.day.text })])
    const { action } = define({ list }, { staleTime: 60_000 })
    const titleOn = async day => (await action.list({ query: { day } })).list[0].title
    const day = new Day()
    expect([await titleOn(day), await titleOn(new Day()), list.mock.calls.length]).toEqual(['Monday', 'Monday', 1])
    day.text = 'Tuesday'
    expect(await titleOn(day)).toBe('Tuesday')
  })
})

it.each([
  ['that is an instance', fields => new Entity(fields), {}],
  ['beside rows with such columns', fields => fields, { data: z.unknown().optional(), error: z.unknown().optional() }],
])('a result %s is read as one, and its error fails a write', async (_, resultOf, columns) => {
  const refuse = () => resultOf({ data: null, error: { status: 403 } })
  const source = { list: () => resultOf({ data: someTasks(2), error: null }), update: refuse, delete: refuse }
  const { action, view } = define(source, { shape: z.object({ ...taskShape.shape, ...columns }) })
  await action.list()
  await expect(action.update({ params, body: { title: 'Sent' } })).rejects.toMatchObject({ status: 403 })
  await expect(action.delete({ params })).rejects.toMatchObject({ status: 403 })
  expect(view.list.value).toEqual(someTasks(2))
})

describe('the list ends as the server has it', () => {
  it('after a delete or a create that gives no rows', async () => {
    const rows = someTasks(2)
    const tasks = define({ list: () => rows, delete: () => [], create: () => rows.push(task(3)) && [] })
    const list = await shown(tasks, 'list')
    await tasks.action.delete({ params })
    await expect.poll(() => ids(list)).toEqual([1, 2])
    await tasks.action.create({ body: { title: 'Task 3' } })
    await expect.poll(() => ids(list)).toEqual([1, 2, 3])
  })

  it('after a delete that gives something else with an identifier', async () => {
    const { action, view } = define({ list: () => someTasks(2), delete: () => ({ id: 2, job: 'queued' }) })
    await action.list()
    await action.delete({ params })
    expect(view.list.value).toEqual([task(2)])
  })
})

describe.each([
  ['defaults', z.object({ theme: z.string().default('light'), size: z.number().default(10) })],
  ['optional fields', z.object({ theme: z.string(), size: z.number() }).partial()],
])('a singleton with %s', (_, shape) => {
  it.each([{ ok: true }, {}, { theme: 'dark' }])('does not take the reply %j for all of it', async (reply) => {
    const first = Promise.withResolvers()
    const get = vi.fn(() => ({ theme: 'dark', size: 50 })).mockReturnValueOnce(first.promise)
    const settings = define({ get, update: () => reply }, { shape, single: true })
    const { data } = mount(() => useStoreQuery(settings, 'get'))
    await settings.action.update({ body: { theme: 'dark' } })
    expect(data.value?.current.size).toBeUndefined()
    first.resolve({ theme: 'blue', size: 50 })
    await expect.poll(() => data.value?.current).toEqual({ theme: 'dark', size: 50 })
  })

  it('keeps the fields that a push leaves out', async () => {
    const settings = define({ get: () => ({ theme: 'blue', size: 50 }) }, { shape, single: true })
    await settings.action.get()
    connect(settings).upsert({ theme: 'dark' })
    await expect.poll(() => settings.view.current.value).toEqual({ theme: 'dark', size: 50 })
  })
})
