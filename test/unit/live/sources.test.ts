import { createResource, eventStream, shape, useStoreLive, useStoreQuery } from 'nuxt-shapestore/runtime'
import { createTestApp } from 'nuxt-shapestore/testing'
import { describe, expect, it } from 'vitest'
import { serve } from '../../support/server'
import { mount, task, taskShape } from '../truth/tasks'
import { accept, until } from './streams'

const settingsShape = shape(f => ({ theme: f.string(), size: f.number() }))

describe.each([
  ['a query', (store, action) => mount(() => useStoreQuery(store, action))],
  ['a plain call', (store, action) => store.action[action]()],
])('a stream beside %s', (_, read) => {
  async function setUp() {
    const server = await serve()
    createTestApp({ network: true, action: { endpoint: server.url } })
    return server
  }

  it('catches up and feeds a resource that has functions and no URL', async () => {
    const server = await setUp()
    let rows = [task(1)]
    const tasks = createResource({ name: 'tasks', shape: taskShape, source: { list: async () => rows } })
    const holds = expected => until(() => expect(tasks.view.list.value).toEqual(expected))
    read(tasks, 'list')
    await holds([task(1)])
    rows = [task(2)]
    mount(() => useStoreLive(tasks, eventStream('/events')))
    const { send } = await accept(server)
    await holds([task(2)])
    send(`data: ${JSON.stringify(task(3))}\n\nevent: remove\ndata: 2\n\n`)
    await holds([task(3)])
  })

  it.each(['a URL', 'a function'])('catches up and feeds a singleton at %s', async (place) => {
    const server = await setUp()
    let row = { theme: 'light', size: 1 }
    const api = await serve(() => row)
    const where = place === 'a URL' ? { url: `${api.url}/settings` } : { source: { get: async () => row } }
    const settings = createResource({ name: 'settings', shape: settingsShape, single: true, ...where })
    const holds = expected => until(() => expect(settings.view.current.value).toEqual(expected))
    read(settings, 'get')
    await holds(row)
    row = { theme: 'dark', size: 1 }
    mount(() => useStoreLive(settings, eventStream('/events')))
    const { send } = await accept(server)
    await holds(row)
    row = { theme: 'dark', size: 2 }
    send('data: {"size":2}\n\n')
    await holds(row)
  })
})
