// @vitest-environment happy-dom
import { persist, shape, useStoreInfiniteQuery, useStoreQuery } from 'nuxt-shapestore/runtime'
import { beforeEach, describe, expect, it, onTestFinished, vi } from 'vitest'
import { z } from 'zod'
import { App } from '../../../src/runtime/store/app'
import { createHandle, origins } from '../../../src/runtime/store/handle'
import { createScript } from '../../../src/runtime/testing/script'
import { settle, slowStorage } from '../../support/tabs'
import { ids, mount, resource, task, taskShape } from '../truth/tasks'

const KEY = 'shapestore:tasks:queries'
const next = (_, __, page) => ({ query: { page: page + 1 } })
const filter = status => ({ query: { status } })

beforeEach(() => localStorage.clear())

function openTab(options = {}, { isOffline = false, ...config } = {}) {
  const script = createScript()
  const fetch = (...request) => isOffline ? Promise.reject(new TypeError('Offline')) : script.fetch(...request)
  const app = new App({ fetch, options: { action: { retry: 0 } } })
  const extensions = [persist({ queries: true, ...options })]
  const { source } = origins.get(resource({ meta: rows => ({ total: rows.length }), ...config, extensions }))
  const instance = app.instanceOf(source)
  onTestFinished(() => (instance.value.dispose(), settle()))
  const tasks = createHandle({ source, locate: () => instance })

  async function show(call, rows?) {
    if (rows) script.reply('GET /tasks', rows)
    const query = mount(() => useStoreQuery(tasks, 'list', call))
    await settle()
    await settle()
    return query
  }
  const visit = async (call, rows?) => (await show(call, rows)).stop()
  return { app, tasks, reply: script.reply, show, visit }
}

const offline = (options?, config?) => openTab(options, { ...config, isOffline: true })

describe.each([['localStorage', () => ({})], ['an async storage', () => ({ storage: slowStorage() })]])(
  'results in %s', (_, optionsOf) => {
    it('show beside the error when offline, each under its own filter', async () => {
      const options = optionsOf()
      const { visit } = openTab(options)
      await visit(filter('open'), [task(1), task(3)])
      await visit(filter('done'), [task(2)])

      const { show, tasks } = offline(options)
      const { data, error, loading } = await show(filter('open'))
      expect(data.value).toEqual({ list: [task(1), task(3)], meta: { total: 2 } })
      expect([error.value.kind, loading.value, tasks.view.list.value]).toEqual(['network', false, data.value.list])
      expect([ids(await show(filter('done'))), ids(await show(filter('other')))]).toEqual([[2], undefined])
    })

    it('keep their pages', async () => {
      const options = optionsOf()
      const first = openTab(options)
      const pagesIn = ({ tasks }) => mount(() => useStoreInfiniteQuery(tasks, 'list', {}, { next }))
      first.reply('GET /tasks', [task(1)])
      const list = pagesIn(first)
      await settle()
      first.reply('GET /tasks', [task(2)])
      await list.loadNext()
      await settle()
      const stored = pagesIn(offline(options))
      await settle()
      expect([ids(stored), stored.hasNext.value]).toEqual([[1, 2], true])
    })

    it('take the writes that are made while no query has them', async () => {
      const options = optionsOf()
      await openTab(options).visit(filter('open'), [task(1), task(3)])
      const { tasks, reply } = openTab(options)
      reply('DELETE /tasks/1', null, { status: 204 })
      reply('PATCH /tasks/3', task(3, { title: 'New' }))
      await tasks.action.delete({ params: { id: 1 } })
      await tasks.action.update({ params: { id: 3 }, body: { title: 'New' } })
      await settle()
      expect((await offline(options).show(filter('open'))).data.value.list).toEqual([task(3, { title: 'New' })])
    })

    it('are gone after a logout, also from a tab that has not heard of it', async () => {
      const options = optionsOf()
      const leaving = openTab(options)
      await leaving.show(filter('open'), [task(1)])
      const other = offline(options)
      await settle()
      leaving.app.reset()
      const query = mount(() => useStoreQuery(other.tasks, 'list', filter('open')))
      expect(query.data.value).toBeUndefined()
      await settle()
      const text = await (options.storage ?? localStorage).getItem(KEY)
      expect([query.data.value, text ?? null]).toEqual([undefined, null])
    })

    it('add up across tabs', async () => {
      const options = optionsOf()
      const [left, right] = [openTab(options), openTab(options)]
      await left.show(filter('open'), [task(1)])
      await right.show(filter('done'), [task(2)])
      const { show } = offline(options)
      expect([ids(await show(filter('open'))), ids(await show(filter('done')))]).toEqual([[1], [2]])
    })
  },
)

describe('a stored result', () => {
  it('shows at once, and is stale whatever the `staleTime`', async () => {
    await openTab().visit({}, [task(1)])
    const { tasks, reply } = openTab({}, { staleTime: Infinity })
    reply('GET /tasks', [task(2)])
    const query = mount(() => useStoreQuery(tasks, 'list'))
    expect([ids(query), query.loading.value, query.fetching.value]).toEqual([[1], false, true])
    await settle()
    expect(ids(query)).toEqual([2])
  })

  it('overwrites no row that the server has given since', async () => {
    await openTab().visit(filter('open'), [task(1)])
    const { tasks, visit } = openTab()
    await visit({}, [task(1, { title: 'New' })])
    expect(mount(() => useStoreQuery(tasks, 'list', filter('open'))).data.value.list[0].title).toBe('New')
  })

  it('overwrites no row of one that was stored later', async () => {
    vi.useFakeTimers({ toFake: ['Date'] })
    await openTab().visit(filter('old'), [task(1)])
    vi.advanceTimersByTime(1000)
    await openTab().visit(filter('new'), [task(1, { title: 'New' })])
    localStorage.removeItem('shapestore:tasks')
    const { show } = offline()
    const [newer] = [await show(filter('new')), await show(filter('old'))]
    expect(newer.data.value.list[0].title).toBe('New')
  })

  it('is among those that were used last', async () => {
    const options = { queries: { max: 2 } }
    const { visit } = openTab(options)
    for (const status of ['a', 'b', 'a', 'c']) await visit(filter(status), [task(1)])
    const { show } = offline(options)
    expect([ids(await show(filter('a'))), ids(await show(filter('b'))), ids(await show(filter('c')))])
      .toEqual([[1], undefined, [1]])
  })

  it('makes room for itself in a full storage', async () => {
    const storage = slowStorage()
    const { setItem } = storage
    const isTooLarge = (key, text) => key === KEY && text.split('Task').length > 3
    storage.setItem = (key, text) => isTooLarge(key, text) ? Promise.reject(new Error('Full')) : setItem(key, text)
    const { visit } = openTab({ storage })
    for (const id of [1, 2, 3]) await visit(filter(id), [task(id)])
    const { show } = offline({ storage })
    expect([ids(await show(filter(1))), ids(await show(filter(3)))]).toEqual([undefined, [3]])
  })

  it('lasts a day from its reply, however often it is used', async () => {
    vi.useFakeTimers({ toFake: ['Date'] })
    await openTab().visit({}, [task(1)])
    vi.advanceTimersByTime(86_000_000)
    expect(ids(await offline().show())).toEqual([1])
    vi.advanceTimersByTime(500_000)
    expect([ids(await offline().show()), localStorage.getItem(KEY)]).toEqual([undefined, null])
  })

  it.each([
    ['another shape', {}, { shape: shape.extend(taskShape, { due: z.number() }) }],
    ['another version', { version: 2 }, {}],
    ['a model that is not stored', { models: ['current'] }, {}],
  ])('is not shown for %s', async (_, options, config) => {
    await openTab().visit({}, [task(1)])
    localStorage.removeItem('shapestore:tasks')
    expect(ids(await offline(options, config).show())).toBeUndefined()
  })

  it.each(['junk', 'shapestore/1 [{"version":1,"epoch":2,"results":3},1,0,[4],null]'])('replaces %s', async (text) => {
    localStorage.setItem(KEY, text)
    await openTab().visit({}, [task(1)])
    expect(ids(await offline().show())).toEqual([1])
  })

  it('holds no header, and answers only a call with the same ones', async () => {
    const config = { scope: ['authorization'] }
    const as = name => ({ headers: { authorization: `Bearer ${name}` } })
    const { tasks, show, reply } = openTab({}, config)
    await show(as('ada'), [task(1)])
    reply('PATCH /tasks/1', task(1))
    await tasks.action.update({ params: { id: 1 }, body: {}, ...as('ada') })
    mount(() => useStoreInfiniteQuery(tasks, 'list', as('ada'), { next: () => as('page') }))
    await settle()
    expect(Object.keys(localStorage).map(key => localStorage.getItem(key)).join()).not.toContain('Bearer')
    const later = offline({}, config)
    expect([ids(await later.show(as('bob'))), ids(await later.show(as('ada')))]).toEqual([undefined, [1]])
  })

  it('holds no write that is pending', async () => {
    const { tasks, show, reply } = openTab()
    await show({}, [task(1)])
    reply('POST /tasks', () => new Promise(() => {}))
    tasks.action.create({ body: { title: 'Pending' } }).catch(() => {})
    await show(filter('open'))
    expect(localStorage.getItem(KEY)).not.toContain('Pending')
  })

  it('answers a function source too, with its dates', async () => {
    const rows = [task(1, { due: new Date(5) })]
    const config = list => ({ url: undefined, shape: shape.extend(taskShape, { due: z.date() }), source: { list } })
    await openTab({}, config(() => rows)).visit(filter('open'))
    const { data, error } = await openTab({}, config(() => Promise.reject(new Error('Offline')))).show(filter('open'))
    expect([data.value.list, error.value.kind]).toEqual([rows, 'network'])
  })

  it('needs limits that are numbers', () => {
    expect(() => persist({ queries: { maxAge: '1d' } })).toThrow(/queries.maxAge/)
  })
})
