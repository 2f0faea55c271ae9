import { resetStores, useStoreForm } from 'nuxt-shapestore/runtime'
import { createTestApp } from 'nuxt-shapestore/testing'
import { describe, expect, it, vi } from 'vitest'
import { ref } from 'vue'
import { mount, resource, setUp, STORES, task } from '../truth/tasks'
import { connect } from './connect'

describe.each(STORES)('a catch-up in %s', (_, define) => {
  async function open(options) {
    const world = await setUp(define, { tables: { '/tasks': [task(1), task(2), task(3)] }, ...options })
    const { api, tasks, quiet } = world
    const { invalidate } = connect(tasks)

    /** Renames the first task behind the store's back, catches up, and gives the URLs that were read for it. */
    async function catchUp() {
      api.takeReads()
      api.tables['/tasks'][0].title = 'Missed'
      invalidate()
      await quiet()
      return api.takeReads()
    }
    return { ...world, invalidate, catchUp, listed: () => tasks.view.list.value.map(({ title }) => title) }
  }

  it.each([0, 60_000])('repeats the plain calls on show, as they were made (staleTime: %i)', async (staleTime) => {
    const { tasks, catchUp, listed } = await open({ staleTime })
    const [status, controller] = [ref('open'), new AbortController()]
    await tasks.action.list({ query: { status: 'done' } })
    await tasks.action.list({ query: { status }, signal: controller.signal })
    await tasks.action.get({ params: { id: 2 } })
    status.value = 'done'
    controller.abort()
    expect(await catchUp()).toEqual(['/tasks/2', '/tasks?status=open'])
    expect(listed()).toEqual(['Missed', 'Task 3'])
    expect(await catchUp()).toEqual(['/tasks/2', '/tasks?status=open'])
  })

  it('leaves a plain call to itself afterwards', async () => {
    const { api, tasks, catchUp, update, quiet } = await open()
    await tasks.action.list({ query: { status: 'open' } })
    await catchUp()
    await update(1, { status: 'done' })
    await quiet()
    expect(api.takeReads()).toEqual([])
  })

  it('repeats a plain call that was on its way, also when that is its own', async () => {
    const { api, tasks, invalidate, arrived, pass, quiet, listed } = await open()
    let release = api.holdReply('GET /tasks')
    void tasks.action.list()
    for (const title of ['First', 'Second']) {
      await arrived()
      api.tables['/tasks'][0].title = title
      invalidate()
      await pass(2000)
      const releaseLast = release
      if (title === 'First') release = api.holdReply('GET /tasks')
      releaseLast()
    }
    await quiet()
    expect([listed()[0], api.takeReads().length]).toEqual(['Second', 3])
  })

  it('does not take the model from a call that is made meanwhile', async () => {
    const { api, tasks, invalidate, arrived, quiet, listed } = await open()
    await tasks.action.list()
    const release = api.holdReply('GET /tasks')
    invalidate()
    await arrived()
    await tasks.action.list({ query: { status: 'done' } })
    release()
    await quiet()
    expect(listed()).toEqual(['Task 2'])
  })

  it.each([
    ['a local edit', tasks => tasks.model.list.add(task(9))],
    ['a local edit of a shared row', async (tasks) => {
      await tasks.action.get({ params: { id: 1 } })
      tasks.model.current.patch({ title: 'Mine' })
    }],
    ['a local edit during the read', (tasks) => {
      const read = tasks.action.list()
      tasks.model.list.patch({ id: 1, title: 'Mine' })
      return read
    }],
    ['a local reset', tasks => tasks.model.list.reset()],
    ['a logout', () => resetStores()],
    ['a page that was appended', tasks => tasks.action.list({ query: { offset: 2 }, commit: { mode: 'add' } })],
  ])('does not undo %s', async (_, change) => {
    const { api, tasks, invalidate, quiet, listed } = await open()
    await tasks.action.list({ query: { limit: 2 } })
    await change(tasks)
    const before = listed()
    api.takeReads()
    connect(tasks).invalidate()
    invalidate()
    await quiet()
    expect([listed(), api.takeReads()]).toEqual([before, []])
  })

  it('does not ask for a row that this app has deleted, nor for a query that has ended', async () => {
    const { tasks, list, remove, catchUp } = await open()
    const query = await list()
    query.stop()
    await tasks.action.get({ params: { id: 2 } })
    await remove(2)
    expect(await catchUp()).toEqual([])
  })

  it('shows a failure in the action\'s error, and keeps the rows', async () => {
    const { api, tasks, catchUp, listed } = await open()
    await tasks.action.list()
    api.on('GET /tasks', () => Response.json({}, { status: 500 }))
    await catchUp()
    expect([tasks.action.list.error.value.status, listed().length]).toEqual([500, 3])
  })

  it.each(['its own read', 'a query', 'a plain call'])('reaches a form whose row came from %s', async (from) => {
    const { tasks, list, arrived, catchUp } = await open()
    if (from === 'a query') await list()
    if (from === 'a plain call') await tasks.action.list()
    const form = mount(() => useStoreForm(tasks, 'update', { params: { id: 1 } }))
    await arrived()
    form.values.title = 'Mine'
    await catchUp()
    expect([form.values.title, form.conflicts.value]).toEqual(['Mine', { title: 'Missed' }])
  })
})

it('repeats a plain call where replies are scripted', async () => {
  const app = createTestApp()
  const tasks = resource()
  app.reply('GET /tasks', [])
  await tasks.action.list()
  app.reply('GET /tasks', [task(1)])
  connect(tasks).invalidate()
  await vi.waitFor(() => expect(tasks.view.list.value).toEqual([task(1)]))
})
