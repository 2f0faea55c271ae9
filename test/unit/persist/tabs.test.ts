// @vitest-environment happy-dom
import * as fc from 'fast-check'
import { persist } from 'nuxt-shapestore/runtime'
import { createStorage } from 'unstorage'
import { beforeEach, describe, expect, it, vi } from 'vitest'
import { takeLogs } from '../../support/logs'
import { line, openTab, settle, slowStorage, storedModels, storedText } from '../../support/tabs'

const KEY = 'shapestore:cart'
const inLocal = () => storedModels(localStorage.getItem(KEY))

async function add(tab, id) {
  tab.store.model.lines.add(line(id))
  await settle()
}

beforeEach(() => localStorage.clear())

describe('two tabs', () => {
  it('without sync see nothing of each other until they write, and lose nothing', async () => {
    const [left, right] = [openTab(), openTab()]
    await settle()
    await add(left, 1)
    expect(right.read('lines')).toEqual([])
    await add(right, 2)
    expect([right.read('lines'), inLocal().lines]).toEqual([[line(1), line(2)], [line(1), line(2)]])
  })

  it('with sync show a change, and the receiver writes nothing', async () => {
    const items = new Map()
    const storage = slowStorage(items)
    const setItem = vi.spyOn(storage, 'setItem')
    const [left, right] = [openTab({ storage: slowStorage(items), sync: true }), openTab({ storage, sync: true })]
    await settle()
    await add(left, 1)
    await vi.waitFor(() => expect(right.read('lines')).toEqual([line(1)]), 4000)
    await settle()
    expect(setItem).not.toHaveBeenCalled()
  })

  it('store any sequence of their changes as one tab would', async () => {
    const id = fc.nat(3)
    const change = fc.oneof(
      id.map(id => ['lines', 'add', line(id), { unique: true }]),
      fc.tuple(id, fc.string()).map(([id, name]) => ['lines', 'patch', { id, name }]),
      id.map(id => ['lines', 'remove', { id }]),
      fc.tuple(id, id).map(([id, to]) => ['lines', 'move', id, to]),
      fc.uniqueArray(id).map(ids => ['lines', 'set', ids.map(id => line(id))]),
      fc.record({ theme: fc.string(), size: id }, { requiredKeys: [], noNullPrototype: true }).map(patch => ['settings', 'patch', patch]),
      id.map(id => ['lists', 'add', { key: `${id}`, value: [line(id)] }]),
      id.map(id => ['lists', 'remove', `${id}`]),
      fc.constantFrom('lines', 'settings', 'lists').map(name => [name, 'reset']),
    )
    const turns = fc.array(fc.tuple(fc.nat(1), fc.array(change, { minLength: 1, maxLength: 3 })), { minLength: 1, maxLength: 12 })
    await fc.assert(fc.asyncProperty(turns, async (turns) => {
      const [shared, own] = [slowStorage(), slowStorage()]
      const tabs = [openTab({ storage: shared }), openTab({ storage: shared }), openTab({ storage: own })]
      for (const [writer, changes] of turns) {
        for (const [name, mode, ...args] of changes) [tabs[writer], tabs[2]].forEach(tab => tab.store.model[name][mode](...args))
        await settle()
        const expected = Object.fromEntries(['lines', 'settings', 'lists'].map(name => [name, tabs[2].read(name)]))
        expect(storedModels(shared.items.get(KEY))).toEqual(expected)
        for (const name in expected) expect(tabs[writer].read(name)).toEqual(expected[name])
      }
      tabs.forEach(tab => tab.close())
    }), { seed: 34, numRuns: 60 })
  })

  it('stop writing in the old release once the new one has written', async () => {
    const old = openTab()
    await add(old, 1)
    await add(openTab({ version: 2, migrate: models => models }), 2)
    await add(old, 3)
    await add(old, 4)

    expect(inLocal().lines).toEqual([line(1), line(2)])
    expect(old.read('lines')).toEqual([line(1), line(3), line(4)])
    expect(takeLogs()).toEqual([expect.stringContaining('newer version 2; reload the page')])
  })

  it('keep the new release\'s data if the old one starts later and writes', async () => {
    const current = openTab({ version: 2, migrate: models => models })
    await add(current, 1)
    await add(openTab(), 2)
    await add(current, 3)

    expect(inLocal().lines).toEqual([line(1), line(3)])
    expect(localStorage.getItem(`${KEY}:aside`)).toContain('line 2')
    expect(takeLogs()).toEqual([expect.stringContaining('newer version 2'), expect.stringContaining('older version 1')])
  })
})

describe('resetStores()', () => {
  it('removes the data at once, with what was set aside, and no other key', async () => {
    localStorage.setItem('theme', 'dark')
    localStorage.setItem(`${KEY}:aside`, 'old')
    sessionStorage.setItem('shapestore:unused', 'secret')
    const tab = openTab()
    await add(tab, 1)
    tab.store.model.lines.add(line(2))
    tab.app.reset()
    expect([Object.keys(localStorage).sort(), sessionStorage.length]).toEqual([['shapestore-reset', 'theme'], 0])
    await settle()
    expect([localStorage.getItem(KEY), tab.read('lines')]).toEqual([null, []])
  })

  it('stores what the next user writes in the same tick, and nothing older', async () => {
    const storage = slowStorage(new Map([[KEY, storedText({ lines: [line(1)], unlisted: 'secret' })]]))
    const tab = openTab({ storage, models: ['lines'] })
    await settle()
    tab.app.reset()
    await add(tab, 2)
    expect(storedModels(storage.items.get(KEY))).toEqual({ lines: [line(2)] })
  })

  it('stores a write that follows it, also when an earlier one was waiting to be stored', async () => {
    const storage = createStorage()
    const tab = openTab({ storage })
    await settle()
    tab.store.model.lines.add(line(1))
    tab.app.reset()
    await add(tab, 2)
    expect(storedModels(await storage.getItem(KEY)).lines).toEqual([line(2)])
  })

  it.each(['getItem', 'setItem'])('wins over a %s that is under way', async (method) => {
    const storage = slowStorage(new Map([[KEY, storedText({ lines: [line(1)] })]]))
    const release = storage.hold(method)
    const tab = openTab({ storage })
    await add(tab, 2)
    tab.app.reset()
    await release()
    expect([tab.read('lines'), [...storage.items]]).toEqual([[], []])
  })

  it('removes the data of an unused store from a storage that lists its keys', async () => {
    const storage = createStorage()
    await storage.setItem('shapestore:unused', storedText({ lines: [line(1)] }))
    await storage.setItem('other', 'kept')
    persist({ storage })
    openTab().app.reset()
    await settle()
    expect(await storage.getKeys()).toEqual(['other'])
  })

  it('outdates the data of an unused store in any other storage, which goes on first use', async () => {
    const items = new Map()
    const earlier = openTab({ storage: slowStorage(items) })
    await add(earlier, 1)
    earlier.close()
    openTab({}, { name: 'session' }).app.reset()

    const { read } = openTab({ storage: slowStorage(items) })
    await settle()
    expect([read('lines'), [...items]]).toEqual([[], []])
  })

  it('outdates stored data that has never been written here, as after clearing localStorage', async () => {
    const items = new Map([[KEY, storedText({ lines: [line(1)] })]])
    const storage = slowStorage(items)
    const tab = openTab({ storage })
    await settle()
    storage.hold('getItem')
    tab.app.reset()

    const { read } = openTab({ storage: slowStorage(items) })
    await settle()
    expect(read('lines')).toEqual([])
  })

  it('keeps another tab from writing the data back', async () => {
    const [left, right] = [openTab(), openTab()]
    await add(right, 1)
    left.app.reset()
    await settle()
    await add(right, 2)
    expect([right.read('lines'), localStorage.getItem(KEY)]).toEqual([[], null])

    await add(right, 3)
    expect(inLocal().lines).toEqual([line(3)])
  })
})
