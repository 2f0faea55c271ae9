// @vitest-environment happy-dom
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { shape } from 'nuxt-shapestore/runtime'
import { createStorage } from 'unstorage'
import { beforeEach, describe, expect, it, vi } from 'vitest'
import { App } from '../../../src/runtime/store/app'
import { takeLogs } from '../../support/logs'
import { line, lineShape, openTab, settle, slowStorage, storedModels, storedText } from '../../support/tabs'

const KEY = 'shapestore:cart'
const ASIDE = 'shapestore:cart:aside'

beforeEach(() => localStorage.clear())

describe('restoring', () => {
  it('opens the sample of format 1 whole', () => {
    localStorage.setItem(KEY, readFileSync(join(import.meta.dirname, 'format-1.txt'), 'utf8').trim())
    const orderShape = shape(f => ({ id: f.bigint(), at: f.date(), tags: f.set(f.string()), counts: f.map(f.string(), f.number()), note: f.string().nullable() }))
    const { read } = openTab({ version: 3 }, { model: ({ one, many }) => ({ lines: many(lineShape), order: one(orderShape), lists: many(lineShape, { kind: 'record' }) }) })

    expect(read('lines')).toEqual([line(1, 'Tea'), line(2, 'Crème "brûlée"\n')])
    expect(read('order')).toEqual({ id: 2n ** 70n, at: new Date('2026-04-03T10:20:30.400Z'), tags: new Set(['gift']), counts: new Map([['tea', 2]]), note: null })
    expect(Object.entries(read('lists'))).toEqual([['later', [line(3, 'Jam')]], ['__proto__', [line(4, 'Milk')]]])
  })

  it.each([
    ['a zero value that breaks a rule of a model that validates', f => f.email(), { validate: true }, {}],
    ['a draft that breaks the rules of every member of a union', f => f.union([f.ipv4(), f.ipv6()]), {}, { field: '10.' }],
    ['a nested zero value that a deep patch has not reached', f => f.object({ city: f.string(), zip: f.string().min(4) }), { validate: true }, { field: { city: 'Bath' } }],
    ['a draft with a fraction for an integer', f => f.int(), {}, { field: 1.5 }],
    ['a draft with a key that is too short', f => f.record(f.string().min(1), f.number()), {}, { field: { '': 1 } }],
    ['the output of a pipe', f => f.string().pipe(f.coerce.date()), {}, { field: new Date(5) }],
  ])('opens what it has stored beside %s', async (_, field, options, edit) => {
    const model = ({ one, many }) => ({ lines: many(lineShape), draft: one(shape(f => ({ note: f.string(), field: field(f) })), options) })
    const { store } = openTab({}, { model })
    store.model.lines.add(line(1))
    store.model.draft.patch({ note: 'Kept', ...edit }, { deep: true })
    await settle()
    const { read } = openTab({}, { model })
    expect([read('lines'), read('draft')]).toMatchObject([[line(1)], { note: 'Kept', ...edit }])
  })

  it('reads a synchronous storage on first use, freezes the data, and writes nothing', async () => {
    const text = storedText({ lines: [line(1)] })
    localStorage.setItem(KEY, text)
    const { read, store } = openTab()
    expect([read('lines'), store.restored.value, Object.isFrozen(read('lines')[0])]).toEqual([[line(1)], true, true])
    await settle()
    expect({ ...localStorage }).toEqual({ [KEY]: text })
  })

  it('waits for hydration to end, and keeps a write made before that', async () => {
    localStorage.setItem(KEY, storedText({ lines: [line(1)] }))
    const waiting = []
    const { read, store } = openTab({}, { app: new App({ whenLive: callback => waiting.push(callback) }) })
    store.model.lines.add(line(2))
    await settle()
    expect([read('lines'), store.restored.value]).toEqual([[line(2)], false])
    expect(storedModels(localStorage.getItem(KEY)).lines).toEqual([line(1), line(2)])

    waiting.forEach(callback => callback())
    expect([read('lines'), store.restored.value]).toEqual([[line(1), line(2)], true])
  })

  const before = { lines: [line(1), line(2)], settings: { theme: 'dark', size: 3 }, lists: { a: [line(1)], b: [] } }
  it.each([
    ['add', model => model.lines.add(line(3), { prepend: true }), { lines: [line(3), line(1), line(2)] }],
    ['add of a stored row', model => model.lines.add(line(1, 'again')), { lines: [line(1, 'again'), line(2)] }],
    ['patch', model => model.lines.patch({ id: 2, name: 'new' }), { lines: [line(1), line(2, 'new')] }],
    ['remove', model => model.lines.remove({ id: 1 }), { lines: [line(2)] }],
    ['move', model => model.lines.move(2, 0), { lines: [line(2), line(1)] }],
    ['set', model => model.lines.set([line(9)]), { lines: [line(9)] }],
    ['reset', model => model.lines.reset(), { lines: [] }],
    ['patch of one field', model => model.settings.patch({ size: 4 }), { settings: { theme: 'dark', size: 4 } }],
    ['reset of a single model', model => model.settings.reset(), { settings: { theme: '', size: 0 } }],
    ['change of a record', model => (model.lists.remove('a'), model.lists.add({ key: 'c', value: [] })), { lists: { b: [], c: [] } }],
  ])('applies a %s made before an async restore ends to the stored data', async (_, write, changed) => {
    const storage = slowStorage(new Map([[KEY, storedText(before)]]))
    const release = storage.hold('getItem')
    const { store, read } = openTab({ storage })
    write(store.model)
    await settle()
    expect([store.restored.value, storedModels(storage.items.get(KEY))]).toEqual([false, before])

    await release()
    const expected = { ...before, ...changed }
    expect({ lines: read('lines'), settings: read('settings'), lists: read('lists') }).toEqual(expected)
    expect([store.restored.value, storedModels(storage.items.get(KEY))]).toEqual([true, expected])
  })

  it('does not put a stored row over the fresher one of a model that shares it', async () => {
    const storage = slowStorage(new Map([[KEY, storedText({ lines: [line(1), line(2)] })]]))
    const model = ({ one, many }) => ({ lines: many(lineShape), current: one(lineShape, { shares: 'lines' }) })
    const { store, read } = openTab({ storage, models: ['lines'] }, { model })
    store.model.current.set(line(2, 'fresh'))
    await settle()
    expect([read('lines'), read('current')]).toEqual([[line(1), line(2, 'fresh')], line(2, 'fresh')])

    store.model.current.patch({ name: 'edited' })
    await settle()
    expect(storedModels(storage.items.get(KEY))).toEqual({ lines: [line(1), line(2, 'edited')] })
  })

  it('does not take an empty single model for the shared row with the identifier 0', () => {
    localStorage.setItem(KEY, storedText({ lines: [line(0)], current: line(0, '') }))
    const { read } = openTab({}, { model: ({ one, many }) => ({ lines: many(lineShape), current: one(lineShape, { shares: 'lines' }) }) })
    expect([read('lines'), read('current')]).toEqual([[line(0)], line(0, '')])
  })

  it('does not run a transform again', () => {
    localStorage.setItem(KEY, storedText({ price: { cents: 500 } }))
    const { read } = openTab({}, { model: ({ one }) => ({ price: one(shape(f => ({ cents: f.number().transform(value => value * 100) }))) }) })
    expect(read('price')).toEqual({ cents: 500 })
  })

  it('restores a draft that breaks a rule, unless the model checks its writes', async () => {
    const draftShape = shape(f => ({ email: f.email(), name: f.string().min(3) }))
    localStorage.setItem(KEY, storedText({ draft: { email: 'ada@', name: 'A' } }))
    expect(openTab({}, { model: ({ one }) => ({ draft: one(draftShape) }) }).read('draft')).toEqual({ email: 'ada@', name: 'A' })

    const { read } = openTab({}, { model: ({ one }) => ({ draft: one(draftShape, { validate: true }) }) })
    await settle()
    expect(read('draft')).toEqual({ email: '', name: '' })
    expect(takeLogs()).toEqual([expect.stringContaining('draft does not fit its shape: email')])
  })

  it('migrates an older version once, and stores the result with the next change', async () => {
    const text = storedText({ items: [line(1)] })
    localStorage.setItem(KEY, text)
    const migrate = vi.fn(({ items }) => ({ lines: items.reverse() }))
    const { store, read } = openTab({ version: 2, migrate, models: ['lines'] })
    await settle()
    expect([read('lines'), localStorage.getItem(KEY)]).toEqual([[line(1)], text])

    store.model.lines.add(line(2))
    await settle()
    expect(storedModels(localStorage.getItem(KEY))).toEqual({ lines: [line(1), line(2)] })
    expect(openTab({ version: 2, migrate }).read('lines')).toHaveLength(2)
    expect(migrate).toHaveBeenCalledExactlyOnceWith({ items: [line(1)] }, 1)
  })

  it('says which models exist if one is misnamed', () => {
    openTab({ models: ['line'] })
    expect(takeLogs()).toEqual([expect.stringContaining('Model "line" not found in store "cart"')])
  })
})

describe('data that cannot be used', () => {
  it.each([
    ['text in no format', 'hello', {}, 'no known format'],
    ['a text cut short', storedText({ lines: [line(1)] }).slice(0, -4), {}, 'JSON'],
    ['a text with nothing in it', 'shapestore/1 [{}]', {}, 'version'],
    ['a list that is no list', storedText({ lines: {} }), {}, 'takes an array'],
    ['a record of something else', storedText({ lists: { a: 1 } }), {}, 'not a record of lists'],
    ['one bad model beside a good one', storedText({ lines: [line(1)], settings: { theme: 1 } }), {}, 'settings does not fit'],
    ['a newer version', storedText({ lines: [line(1)] }, { version: 2 }), {}, 'newer version 2'],
    ['an older version with no migration', storedText({ lines: [line(1)] }), { version: 2 }, 'older version 1'],
    ['a migration that throws', storedText({}), { version: 2, migrate: ({ items }) => items.length }, 'length'],
    ['a migration that returns nothing', storedText({}), { version: 2, migrate() {} }, '`migrate` returned none'],
  ])('sets aside %s', async (_, text, options, reason) => {
    localStorage.setItem(KEY, text)
    const { store, read } = openTab(options)
    store.model.lines.add(line(5))
    await settle()

    expect([read('lines'), store.restored.value, localStorage.getItem(ASIDE)]).toEqual([[line(5)], true, text])
    expect(storedModels(localStorage.getItem(KEY)).lines).toEqual([line(5)])
    expect(takeLogs()).toEqual([expect.stringContaining(reason)])
  })

  it('keeps JSON that unstorage has parsed', async () => {
    const storage = createStorage()
    await storage.setItem(KEY, '{"lines":[1]}')
    openTab({ storage })
    await settle()
    expect(await storage.getItemRaw(ASIDE)).toBe('{"lines":[1]}')
    expect(takeLogs()).toHaveLength(1)
  })

  it('keeps what was set aside before, and each text once', async () => {
    for (const text of ['first', 'second', 'second']) {
      localStorage.setItem(KEY, text)
      openTab()
      await settle()
    }
    expect(localStorage.getItem(ASIDE)).toBe('first\nsecond')
    expect(takeLogs()).toHaveLength(3)
  })

  it('is not overwritten until setting it aside has worked', async () => {
    const storage = slowStorage(new Map([[KEY, 'precious']]))
    const { setItem } = storage
    const failing = vi.spyOn(storage, 'setItem').mockImplementation((key, value) => key === ASIDE ? Promise.reject(new Error('Full')) : setItem(key, value))
    const { store } = openTab({ storage })
    store.model.lines.add(line(1))
    await settle()
    expect([...storage.items]).toEqual([[KEY, 'precious']])
    expect(takeLogs()).toEqual([expect.stringContaining('cannot be stored: Full')])

    failing.mockRestore()
    store.model.lines.add(line(2))
    await settle()
    expect([storage.items.get(ASIDE), storedModels(storage.items.get(KEY)).lines]).toEqual(['precious', [line(1), line(2)]])
    expect(takeLogs()).toEqual([expect.stringContaining('set aside')])
  })
})
