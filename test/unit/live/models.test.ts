import { createStore, persist, shape, useStoreLive } from 'nuxt-shapestore/runtime'
import { createTestApp } from 'nuxt-shapestore/testing'
import { describe, expect, it, vi } from 'vitest'
import { nextTick, watchEffect } from 'vue'
import { ids, mount, resource, setUp, someTasks, task, taskShape } from '../truth/tasks'
import { connect } from './connect'

describe('a push', () => {
  it('is decoded, and leaves a field with a default as it is', () => {
    const fields = f => ({ id: f.number(), dueAt: f.date(), status: f.string().default('open') })
    const row = shape(fields, { aliases: 'snake_case' })
    const tasks = resource({ shape: row })
    const { upsert } = connect(tasks)
    upsert({ id: 1, due_at: '2030-01-01T00:00:00Z', status: 'done' })
    upsert({ id: 1, due_at: '2031-01-01T00:00:00Z' })
    expect(tasks.view.list.value).toEqual([{ id: 1, dueAt: new Date('2031-01-01T00:00:00Z'), status: 'done' }])
  })

  it('goes where a created row goes', () => {
    const tasks = resource({ prepend: true })
    const { upsert } = connect(tasks)
    someTasks(2).forEach(row => upsert(row))
    expect(tasks.view.list.value.map(row => row.id)).toEqual([2, 1])
  })

  it('follows the stream\'s order in a model that is never read', () => {
    const tasks = resource()
    const { upsert, remove } = connect(tasks)
    upsert(task(1))
    remove(1)
    upsert(task(1))
    expect(tasks.view.list.value).toEqual([task(1)])
  })

  it('is remembered for the last thousand rows only', async () => {
    const { tasks } = await setUp(resource, { tables: { '/tasks': [] } })
    await tasks.action.list()
    const { upsert, remove } = connect(tasks)
    remove(someTasks(1001))
    upsert([task(1001), task(1)])
    expect(tasks.view.list.value).toEqual([task(1)])
  })

  it('finds its parent in the row\'s own field', async () => {
    const row = shape(f => ({ id: f.number(), team: f.string() }))
    const tables = { '/teams/a/tasks': [], '/teams/b/tasks': [] }
    const { tasks, show } = await setUp(resource, { tables, shape: row, url: '/teams/:team/tasks' })
    const [a, b] = [await show('list', { params: { team: 'a' } }), await show('list', { params: { team: 'b' } })]
    connect(tasks).upsert({ id: 1, team: 'a' })
    expect([ids(a), ids(b), tasks.view.list.value]).toEqual([[1], [], []])
  })

  it('joins the whole list of a store that only reads, and not its feed', async () => {
    const define = () => createStore({
      name: 'tasks',
      model: ({ many }) => ({ list: many(taskShape) }),
      action: ({ api }) => ({
        feed: api.get({ url: '/tasks/feed' }, { model: 'list', mode: 'set' }),
        list: api.get({ url: '/tasks' }, { model: 'list', mode: 'set' }),
      }),
    })
    const { api, tasks, show, quiet } = await setUp(define, { tables: { '/tasks': [], '/tasks/feed': [] } })
    const [all, feed] = [await show('list'), await show('feed')]
    connect(tasks).upsert(task(1))
    expect([ids(all), ids(feed)]).toEqual([[1], []])
    await quiet()
    expect(api.takeReads()).toEqual(['/tasks/feed'])
  })

  it('fills, changes and empties a single model', () => {
    const store = createStore({
      name: 'job',
      model: ({ one, many }) => ({ job: one(taskShape), byDay: many(taskShape, { kind: 'record' }) }),
      view: ({ from }) => ({ job: from('job') }),
    })
    const { upsert, remove } = connect(store, { model: 'job' })
    upsert({ id: 1, title: 'Part' })
    expect(store.view.job.value.id).toBe(0)
    upsert([task(1), { id: 1, status: 'done' }, task(2)])
    expect(store.view.job.value).toEqual(task(1, { status: 'done' }))
    remove(1)
    expect(store.view.job.value.id).toBe(0)
    expect(() => useStoreLive(store, () => {})).toThrow('Model "list" not found')
    expect(() => useStoreLive(store, () => {}, { model: 'byDay' })).toThrow('job.byDay is a record')
  })

  it('wakes the watcher of its own row alone', async () => {
    const tasks = resource()
    createTestApp().seed(tasks, { list: someTasks(100) })
    const woken = []
    mount(() => someTasks(100).map(({ id }) => watchEffect(() => woken.push(tasks.view.byId.value(id).id))))
    woken.length = 0
    connect(tasks).upsert(task(40, { title: 'New' }))
    await nextTick()
    expect(woken).toEqual([40])
  })

  it('is stored by persist()', async () => {
    const stored = new Map()
    const storage = {
      getItem: key => stored.get(key),
      setItem: (key, value) => stored.set(key, value),
      removeItem: key => stored.delete(key),
    }
    const tasks = resource({ extensions: [persist({ storage })] })
    const { upsert, remove } = connect(tasks)
    upsert(someTasks(2))
    upsert({ id: 2, title: 'Pushed' })
    remove(1)
    await vi.waitFor(() => expect([...stored.values()].join()).toContain('Pushed'))
    expect([...stored.values()].join()).not.toContain('Task 1')
  })
})
