// @vitest-environment happy-dom
import { mount } from '@vue/test-utils'
import { createStore, persist, provideStore, shape } from 'nuxt-shapestore/runtime'
import { createTestApp } from 'nuxt-shapestore/testing'
import { createStorage } from 'unstorage'
import { beforeEach, describe, expect, it, vi } from 'vitest'
import { App } from '../../../src/runtime/store/app'
import { takeLogs } from '../../support/logs'
import { cartModels, line, lineShape, openTab, settle, slowStorage, storedModels, storedText } from '../../support/tabs'

const KEY = 'shapestore:cart'
const inLocal = () => storedModels(localStorage.getItem(KEY))
const fire = type => window.dispatchEvent(new Event(type))

beforeEach(() => localStorage.clear())

describe('saving', () => {
  it('writes once for 10,000 changes in a tick, and not for one that changes nothing', async () => {
    const storage = slowStorage()
    const setItem = vi.spyOn(storage, 'setItem')
    const { store } = openTab({ storage })
    await settle()
    for (let id = 0; id < 10_000; id++) store.model.lines.add(line(id))
    await settle()
    store.model.lines.patch(line(1))
    await settle()

    expect(setItem).toHaveBeenCalledOnce()
    expect(storedModels(storage.items.get(KEY)).lines).toHaveLength(10_000)
  })

  it('stores only the listed models, and keeps stored ones that are not listed', async () => {
    localStorage.setItem(KEY, storedText({ settings: 'of another release', gone: [1n] }))
    const { store } = openTab({ models: ['lines'] })
    store.model.lists.add({ key: 'private', value: [] })
    store.model.lines.add(line(1))
    await settle()
    expect(inLocal()).toEqual({ lines: [line(1)], settings: 'of another release', gone: [1n] })
  })

  it('keeps __proto__ and constructor as data, through unstorage too', async () => {
    const storage = createStorage()
    const { store } = openTab({ storage })
    for (const key of ['__proto__', 'constructor']) store.model.lists.add({ key, value: [line(1)] })
    await settle()
    const { read } = openTab({ storage })
    await settle()
    expect(Object.entries(read('lists'))).toEqual([['__proto__', [line(1)]], ['constructor', [line(1)]]])
  })

  it('names a value that cannot be stored, once, and leaves the stored data', async () => {
    localStorage.setItem(KEY, storedText({ lines: [line(1)] }))
    const { store } = openTab()
    for (const id of [2, 3]) {
      store.model.lines.add({ id, name: () => {} })
      await settle()
    }
    expect(takeLogs()).toEqual([expect.stringContaining('.lines[1].name')])
    expect(inLocal().lines).toEqual([line(1)])
  })

  it('does not overwrite a storage that it could not read, and merges once it can', async () => {
    const storage = slowStorage(new Map([[KEY, storedText({ lines: [line(0)] })]]))
    const getItem = vi.spyOn(storage, 'getItem').mockRejectedValue(new Error('Busy'))
    const { store } = openTab({ storage })
    store.model.lines.add(line(1))
    await settle()
    expect([store.restored.value, storedModels(storage.items.get(KEY)).lines]).toEqual([true, [line(0)]])
    expect(takeLogs()).toEqual([expect.stringContaining('Busy')])

    getItem.mockRestore()
    store.model.lines.add(line(2))
    await settle()
    expect(storedModels(storage.items.get(KEY)).lines).toEqual([line(0), line(1), line(2)])
  })

  it.each(['getItem', 'setItem'])('catches up on thousands of changes after %s has failed', async (method) => {
    const storage = slowStorage(new Map([[KEY, storedText({ lines: [line(0)] })]]))
    const failing = vi.spyOn(storage, method).mockRejectedValue(new Error('Busy'))
    const { store, read } = openTab({ storage })
    for (let id = 1; id <= 2000; id++) store.model.lines.add(line(id))
    await settle()
    failing.mockRestore()
    store.model.settings.patch({ size: 1 })
    await settle()
    expect([read('lines').length, storedModels(storage.items.get(KEY)).lines.length, takeLogs().length]).toEqual([2001, 2001, 1])
  })

  it('does not touch the storage on the server', async () => {
    const storage = vi.fn(slowStorage)
    const { store, app } = openTab({ storage }, { app: new App({ server: true }) })
    store.model.lines.add(line(1))
    app.reset()
    await settle()
    expect([storage.mock.calls, store.restored.value, localStorage.length]).toEqual([[], false, 0])
  })

  it('stores a local instance under its id, and one without an id not at all', async () => {
    const cart = createStore({ name: 'cart', model: cartModels, extensions: [persist()] })
    function provideAndAdd(id, row) {
      let local
      const wrapper = mount({ setup: () => (local = provideStore(cart, id), () => null) })
      local.model.lines.add(row)
      const rows = [...local.model.lines]
      wrapper.unmount()
      return settle().then(() => rows)
    }
    await provideAndAdd('a/b', line(1))
    await provideAndAdd(undefined, line(2))
    expect(await provideAndAdd('a/b', line(3))).toEqual([line(1), line(3)])
    expect(Object.keys(localStorage).filter(key => key.startsWith(KEY))).toEqual(['shapestore:cart%23a%2Fb'])
  })
})

describe('a page that closes', () => {
  const model = ({ many }) => ({ log: many(lineShape, { identifier: 'none' }) })
  const entry = line(1)

  /** Its storage never answers again. Rows have no identifier, so one that is applied twice shows. */
  async function closeDuring(method, items, options = {}) {
    const storage = slowStorage(items)
    storage.hold(method)
    const { store } = openTab({ storage, ...options }, { model })
    store.model.log.add(entry)
    await settle()
    fire('pagehide')
    return store
  }

  async function reopen(items, options = {}) {
    const { read } = openTab({ storage: slowStorage(items), ...options }, { model })
    await settle()
    return read('log')
  }

  it.each(['getItem', 'setItem'])('during %s leaves its changes to the next page, which applies them once', async (method) => {
    const items = new Map([[KEY, storedText({ log: [line(0)] })]])
    const store = await closeDuring(method, items)
    store.model.log.add(line(2))
    await settle()

    expect(await reopen(items)).toEqual([line(0), entry, line(2)])
    expect(storedModels(items.get(KEY)).log).toEqual([line(0), entry, line(2)])
    expect(localStorage.getItem(`${KEY}:unsaved`)).toBeNull()
  })

  it('goes on where it was if it comes back from the history', async () => {
    const storage = slowStorage()
    const release = storage.hold('getItem')
    const { store, read } = openTab({ storage }, { model })
    store.model.log.add(entry)
    fire('pagehide')
    await release()
    fire('pageshow')
    await settle()
    expect([read('log'), storedModels(storage.items.get(KEY)).log]).toEqual([[entry], [entry]])
  })

  it('has its changes set aside if the next page is of another version', async () => {
    const items = new Map()
    await closeDuring('getItem', items)
    expect(await reopen(items, { version: 2 })).toEqual([])
    expect(items.get(`${KEY}:aside`)).toContain(entry.name)
    expect(takeLogs()).toEqual([expect.stringContaining('unsaved changes to version 1')])
  })

  it('has its changes set aside if they do not fit the next page\'s shape', async () => {
    const items = new Map()
    await closeDuring('getItem', items)
    const { read } = openTab({ storage: slowStorage(items) }, { model: ({ many }) => ({ log: many(shape(f => ({ at: f.date() }))) }) })
    await settle()
    expect([read('log'), items.get(`${KEY}:aside`)]).toEqual([[], expect.stringContaining(entry.name)])
    expect(takeLogs()).toEqual([expect.stringContaining('log does not fit its shape')])
  })

  it('puts nothing in localStorage with rescue: false', async () => {
    await closeDuring('getItem', new Map(), { rescue: false })
    expect(JSON.stringify({ ...localStorage })).not.toContain(entry.name)
  })
})

it('starts each test app without what the one before has stored', async () => {
  const cart = createStore({ name: 'cart', model: cartModels, extensions: [persist()] })
  cart.model.lines.add(line(1))
  await settle()
  createTestApp()
  expect([...cart.model.lines]).toEqual([])

  createTestApp()
  localStorage.setItem(KEY, storedText({ lines: [line(2)] }))
  await settle()
  expect([...cart.model.lines]).toEqual([line(2)])
})
