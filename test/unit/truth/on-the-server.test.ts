import { useStoreQuery } from 'nuxt-shapestore/runtime'
import { expect, it, onTestFinished, vi } from 'vitest'
import { App } from '../../../src/runtime/store/app'
import { findAppWith } from '../../../src/runtime/store/current-app'
import { createScript } from '../../../src/runtime/testing/script'
import { resource, task } from './tasks'

it('a write on the server starts no timer, and the next read of a filter asks again', async () => {
  const { fetch, reply } = createScript()
  const app = new App({ server: true, fetch })
  const previous = findAppWith(() => app)
  onTestFinished(() => findAppWith(previous))
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] })
  const tasks = resource({ staleTime: Infinity })
  const call = { query: { limit: 1 } }
  reply('GET /tasks', [task(1)])
  await useStoreQuery(tasks, 'list', call)

  reply('DELETE /tasks/1')
  reply('DELETE /tasks/9', () => new Promise(() => {}))
  reply('GET /tasks', [task(2)])
  tasks.action.delete({ params: { id: 9 } })
  await tasks.action.delete({ params: { id: 1 } })
  expect(vi.getTimerCount()).toBe(0)
  expect(await tasks.action.list(call)).toEqual({ list: [task(2)] })
})
