// @vitest-environment happy-dom
import { persist, useStoreForm, useStoreLive, useStoreQuery } from 'nuxt-shapestore/runtime'
import { beforeEach, describe, expect, it, onTestFinished } from 'vitest'
import { App } from '../../../src/runtime/store/app'
import { createHandle, origins } from '../../../src/runtime/store/handle'
import { createScript } from '../../../src/runtime/testing/script'
import { settle } from '../../support/tabs'
import { errorOf, mount, resource, task } from '../truth/tasks'

beforeEach(() => localStorage.clear())

function openTab() {
  const { fetch, reply } = createScript()
  const app = new App({ fetch, options: { action: { retry: 0 } } })
  const { source } = origins.get(resource({ extensions: [persist()] }))
  const instance = app.instanceOf(source)
  onTestFinished(() => instance.value.dispose())
  reply('GET /tasks', [task(1, { title: 'Secret' })])
  return { app, reply, tasks: createHandle({ source, locate: () => instance }) }
}

async function showList({ tasks }) {
  const query = mount(() => useStoreQuery(tasks, 'list'))
  await settle()
  return query
}

const stored = () => Object.keys(localStorage).map(key => localStorage.getItem(key)).join()

function tellOtherTabs() {
  const key = 'shapestore-reset'
  window.dispatchEvent(new StorageEvent('storage', { key, newValue: localStorage.getItem(key) }))
}

describe('a logout in another tab', () => {
  it.each([['has been told', tellOtherTabs], ['has not been told', () => {}]])(
    'leaves nothing of a cached list to show or to store, where this tab %s',
    async (_, tell) => {
      const [leaving, other] = [openTab(), openTab()]
      ;(await showList(other)).stop()
      expect(stored()).toContain('Secret')
      leaving.app.reset()
      tell()
      other.reply('GET /tasks', { message: 'Log in' }, { status: 401 })
      const { data } = await showList(other)
      expect([data.value, other.tasks.view.list.value]).toEqual([undefined, []])
      expect(stored()).not.toContain('Secret')
    },
  )

  it('ends this tab\'s forms, streams and running calls', async () => {
    const [leaving, other] = [openTab(), openTab()]
    await showList(other)
    const signals = []
    mount(() => useStoreLive(other.tasks, ({ signal }) => void signals.push(signal)))
    const { values } = mount(() => useStoreForm(other.tasks, 'update', { params: { id: 1 } }))
    other.reply('POST /tasks', () => new Promise(() => {}))
    const creating = errorOf(other.tasks.action.create({ body: { title: 'Mine' } }))
    leaving.app.reset()
    tellOtherTabs()
    expect([values.title, signals[0].aborted, (await creating).name]).toEqual(['', true, 'AbortError'])
  })

  it('leaves what the next user has stored, and is followed once', async () => {
    const [leaving, other] = [openTab(), openTab()]
    await showList(other)
    leaving.app.reset()
    await settle()
    leaving.tasks.model.list.set([task(2)])
    await settle()
    tellOtherTabs()
    await settle()
    expect([leaving.app.resets, other.app.resets, other.tasks.view.list.value]).toEqual([1, 1, [task(2)]])
  })
})
