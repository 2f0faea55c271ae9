import { eventStream, useStoreLive } from 'nuxt-shapestore/runtime'
import { createTestApp } from 'nuxt-shapestore/testing'
import { expect, it } from 'vitest'
import { takeLogs } from '../support/logs'
import { serve } from '../support/server'
import { accept, until } from '../unit/live/streams'
import { mount, resource, task } from '../unit/truth/tasks'

it('warns once of each name under which rows arrive and are ignored', async () => {
  const server = await serve()
  createTestApp({ network: true, action: { endpoint: server.url } })
  const tasks = resource()
  mount(() => useStoreLive(tasks, eventStream('/events', { events: { typing: undefined } })))
  const { send } = await accept(server)
  send('event: ping\ndata: {}\n\n')
  const row = JSON.stringify(task(1))
  for (const name of ['saved', 'saved', 'typing', 'upsert']) send(`event: ${name}\ndata: ${row}\n\n`)
  await until(() => expect(tasks.view.list.value).toHaveLength(1))
  expect(takeLogs()).toEqual([expect.stringContaining('"saved" events are ignored')])
})
