// @vitest-environment happy-dom
import { provideStore, resetStores, useStoreLive, useStoreQuery } from 'nuxt-shapestore/runtime'
import { createTestApp } from 'nuxt-shapestore/testing'
import { describe, expect, it, onTestFinished, vi } from 'vitest'
import { createApp, createSSRApp, h, KeepAlive, nextTick, ref } from 'vue'
import { App } from '../../../src/runtime/store/app'
import { takeLogs } from '../../support/logs'
import { mount, resource, task } from '../truth/tasks'

const tasks = resource()

/** A source that notes each of its runs. */
function spySource() {
  const runs = []
  function source(context) {
    const run = { ...context, cleanups: 0 }
    runs.push(run)
    return () => run.cleanups++
  }
  return { runs, source, running: () => runs.filter(run => !run.signal.aborted).length }
}

function render(root, create = createApp, element = document.createElement('div')) {
  const app = create(root)
  app.mount(element)
  onTestFinished(() => app.unmount())
}

describe('a source', () => {
  it('ends with its component, and is not heard afterwards', () => {
    const { runs, source, running } = spySource()
    const live = mount(() => useStoreLive(tasks, source))
    expect(live.status.value).toBe('open')
    live.stop()
    runs[0].upsert(task(1))
    expect([running(), runs[0].cleanups, live.status.value, tasks.view.list.value]).toEqual([0, 1, 'idle', []])
  })

  it('is connecting until its promise resolves, and is cleaned up even if that is too late', async () => {
    const { promise, resolve } = Promise.withResolvers()
    const cleanup = vi.fn()
    const [kept, gone] = [1, 2].map(() => mount(() => useStoreLive(tasks, () => promise)))
    expect(kept.status.value).toBe('connecting')
    gone.stop()
    resolve(cleanup)
    await promise
    expect([kept.status.value, gone.status.value, cleanup.mock.calls.length]).toEqual(['open', 'idle', 1])
  })

  it('ends with an error if it throws or rejects', async () => {
    const error = new Error('No socket')
    const fail = () => {
      throw error
    }
    const lives = [fail, async () => fail()].map(source => mount(() => useStoreLive(tasks, source)))
    await nextTick()
    expect(lives.map(live => [live.status.value, live.error.value])).toEqual([['idle', error], ['idle', error]])
    expect(takeLogs()).toHaveLength(2)
  })

  it('follows `enabled` and the values of `params`', async () => {
    const { runs, source, running } = spySource()
    const [enabled, params] = [ref(false), ref({ team: 'a' })]
    mount(() => useStoreLive(tasks, source, { enabled, params }))
    const steps = [[enabled, true], [params, { team: 'a' }], [params, { team: 'b' }], [enabled, false]]
    const seen = [[runs.length, running()]]
    for (const [option, value] of steps) {
      option.value = value
      await nextTick()
      seen.push([runs.length, running()])
    }
    expect(seen).toEqual([[0, 0], [1, 1], [1, 1], [2, 1], [2, 0]])
  })

  it('starts anew after resetStores(), unless the logout has disabled it', async () => {
    const [always, forUser] = [spySource(), spySource()]
    const user = ref(true)
    mount(() => [useStoreLive(tasks, always.source), useStoreLive(tasks, forUser.source, { enabled: user })])
    resetStores()
    user.value = false
    always.runs[0].upsert(task(1))
    await nextTick()
    always.runs[1].upsert(task(2))
    expect([always.running(), forUser.runs.length, tasks.view.list.value]).toEqual([1, 1, [task(2)]])
  })

  it('ends for good with its test app', async () => {
    const app = createTestApp()
    const { source, running } = spySource()
    mount(() => useStoreLive(tasks, source))
    app.dispose()
    await nextTick()
    expect(running()).toBe(0)
  })

  it('rests while <KeepAlive> hides it, and then catches up', async () => {
    const app = createTestApp({ revalidate: true })
    app.reply('GET /tasks', [])
    const { source, running } = spySource()
    const shown = ref(true)
    const query = mount(() => useStoreQuery(tasks, 'list'))
    const Live = { setup: () => useStoreLive(tasks, source) && (() => null) }
    render({ render: () => h(KeepAlive, [shown.value ? h(Live) : null]) })
    await vi.waitFor(() => expect(query.data.value).toEqual({ list: [] }))
    shown.value = false
    await nextTick()
    expect([running(), app.requests.length]).toEqual([0, 1])
    app.reply('GET /tasks', [task(1)])
    shown.value = true
    await vi.waitFor(() => expect(query.data.value).toEqual({ list: [task(1)] }))
    expect(running()).toBe(1)
  })

  it('feeds the nearest local instance', () => {
    const { runs, source } = spySource()
    const Child = { setup: () => useStoreLive(tasks, source) && (() => null) }
    let local
    render({
      setup() {
        local = provideStore(tasks)
        return () => h(Child)
      },
    })
    runs[0].upsert(task(1))
    expect([local.view.list.value, tasks.view.list.value]).toEqual([[task(1)], []])
  })

  it('does not run on the server', () => {
    const { runs, source } = spySource()
    const { status } = new App({ server: true }).run(() => useStoreLive(tasks, source))
    expect([runs, status.value]).toEqual([[], 'idle'])
  })

  it('waits until its component and its page have hydrated', () => {
    const { runs, source } = spySource()
    const waiting = []
    const app = new App({ whenLive: callback => waiting.push(callback) })
    const element = Object.assign(document.createElement('div'), { innerHTML: '<p>idle</p>' })
    render({
      setup() {
        const { status } = app.run(() => useStoreLive(tasks, source))
        expect(waiting).toEqual([])
        return () => h('p', status.value)
      },
    }, createSSRApp, element)
    expect(runs).toEqual([])
    waiting.forEach(callback => callback())
    expect(runs).toHaveLength(1)
  })
})
