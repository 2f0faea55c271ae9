// @vitest-environment happy-dom
import { beforeEach, describe, expect, it } from 'vitest'
import { line, openTab, settle, slowStorage, storedModels } from '../../support/tabs'

async function add(tab, id) {
  tab.store.model.lines.add(line(id))
  await settle()
}

beforeEach(() => localStorage.clear())

describe.each(['localStorage', 'an async storage'])('with %s, after a logout that also clears localStorage', (kind) => {
  function setUp() {
    const items = new Map()
    const isLocal = kind === 'localStorage'
    const text = () => isLocal ? localStorage.getItem('shapestore:cart') : items.get('shapestore:cart')
    return {
      open: () => openTab(isLocal ? {} : { storage: slowStorage(items) }),
      stored: () => storedModels(text()).lines.map(({ id }) => id),
    }
  }

  it.each([['at once', () => {}], ['later', settle]])('%s, no tab loses what another stores', async (_, wait) => {
    const { open, stored } = setUp()
    const old = open()
    await add(old, 1)
    old.app.reset()
    await wait()
    localStorage.clear()
    await settle()

    const fresh = open()
    await add(fresh, 2)
    await add(old, 3)
    await add(fresh, 4)
    await add(old, 5)
    expect([stored(), old.read('lines')]).toEqual([[2, 3, 4, 5], [2, 3, 4, 5].map(id => line(id))])
  })

  it('the old tab may be the first to store, and the next logout still counts', async () => {
    const { open, stored } = setUp()
    const old = open()
    await add(old, 1)
    old.app.reset()
    localStorage.clear()
    await add(old, 2)
    const fresh = open()
    await add(fresh, 3)
    await add(old, 4)
    expect(stored()).toEqual([2, 3, 4])

    fresh.app.reset()
    await settle()
    await add(old, 5)
    await add(old, 6)
    expect(stored()).toEqual([6])
  })

  it('a tab that was open does not bring the earlier user\'s rows back', async () => {
    const { open, stored } = setUp()
    const [leaving, other] = [open(), open()]
    await add(other, 1)
    leaving.app.reset()
    const event = new StorageEvent('storage', { key: 'shapestore-reset', newValue: localStorage.getItem('shapestore-reset') })
    localStorage.clear()
    await settle()
    window.dispatchEvent(event)
    await settle()
    expect(other.read('lines')).toEqual([])

    await add(other, 2)
    expect(stored()).toEqual([2])
  })
})
