import { ActionValidationError, createStore, shape } from 'nuxt-shapestore/runtime'
import { createTestApp } from 'nuxt-shapestore/testing'
import { describe, expect, it, vi } from 'vitest'
import { reactive, watch, watchEffect } from 'vue'
import { takeLogs } from '../../support/logs'

const book = shape(f => ({ id: f.number(), title: f.string().min(1), info: f.object({ pages: f.number().nullable(), tags: f.array(f.string()) }) }))
const make = (id, title = `Book ${id}`) => ({ id, title, info: { pages: 10, tags: ['a'] } })

const storeWith = (options = {}, row = book) => createStore({
  name: 'books',
  model: ({ one, many }) => ({ current: one(row, options), list: many(row, options), shelves: many(row, { ...options, kind: 'record' }) }),
  view: ({ from }) => ({ current: from('current'), list: from('list'), shelves: from('shelves') }),
})

describe('a single model', () => {
  it('starts as the zero value, and returns to it', () => {
    const { model, view } = storeWith()
    const zero = { id: 0, title: '', info: { pages: 0, tags: [] } }
    expect(view.current.value).toEqual(zero)
    model.current.patch({ title: 'Draft' })
    expect(view.current.value).toEqual({ ...zero, title: 'Draft' })
    model.current.reset()
    expect(view.current.value).toEqual(zero)
  })

  it('keeps null, skips undefined and replaces arrays in a deep patch', () => {
    const { model, view } = storeWith()
    model.current.set(make(1))
    model.current.patch({ title: undefined, info: { pages: null } }, { deep: true })
    expect(view.current.value).toEqual({ id: 1, title: 'Book 1', info: { pages: null, tags: ['a'] } })
    model.current.patch({ info: { tags: ['b'] } }, { deep: true })
    expect(view.current.value.info).toEqual({ pages: null, tags: ['b'] })
  })

  it('takes a patch of its identifier', () => {
    const { model, view } = storeWith()
    model.current.set(make(1))
    model.current.patch({ id: 2 })
    expect(view.current.value).toEqual(make(2, 'Book 1'))
  })

  it('builds its default anew for each app and each reset', () => {
    let count = 0
    const store = createStore({ name: 'counted', model: ({ one }) => ({ it: one(book, { default: () => make(++count) }) }), view: ({ from }) => ({ it: from('it') }) })
    expect(store.view.it.value.id).toBe(1)
    store.model.it.reset()
    expect(store.view.it.value.id).toBe(2)
    createTestApp()
    expect(store.view.it.value.id).toBe(3)
  })
})

describe('a record model', () => {
  it('sets, adds, patches and removes lists by key', () => {
    const { model, view } = storeWith()
    model.shelves.set({ a: [make(1)] })
    model.shelves.add({ key: 'b', value: [make(2)] })
    model.shelves.patch({ a: [make(3)], c: [] })
    model.shelves.remove('b')
    expect(view.shelves.value).toStrictEqual({ a: [make(3)], c: [] })
    model.shelves.reset()
    expect(view.shelves.value).toStrictEqual({})
  })

  it('keeps __proto__ and constructor as keys', () => {
    const { model, view } = storeWith()
    model.shelves.add({ key: '__proto__', value: [make(1)] })
    model.shelves.patch({ constructor: [make(2)] }, { deep: true })
    expect(Object.entries(view.shelves.value)).toEqual([['__proto__', [make(1)]], ['constructor', [make(2)]]])
    expect(Object.getPrototypeOf(view.shelves.value)).toBe(Object.prototype)
  })

  it('keeps the identity of the lists and rows that a set leaves as they were', () => {
    const { model, view } = storeWith()
    model.shelves.set({ a: [make(1)], b: [make(2), make(3)] })
    const before = view.shelves.value
    model.shelves.set({ a: [make(1)], b: [make(2), make(3, 'New')] })
    expect(view.shelves.value.a).toBe(before.a)
    expect(view.shelves.value.b[0]).toBe(before.b[0])
  })
})

describe('ownership', () => {
  it('copies what it is given and freezes what it hands out', () => {
    const { model, view } = storeWith()
    const given = reactive([make(1)])
    model.list.set(given)
    given[0].info.tags.push('later')
    expect(view.list.value).toEqual([make(1)])
    expect(() => view.list.value.push(make(2))).toThrow(TypeError)
    expect(() => view.list.value[0].info.tags.push('x')).toThrow(TypeError)
    model.list.patch({ id: 1, title: 'Patched' })
    expect(() => view.list.value[0].title = 'x').toThrow(TypeError)
  })

  it('copies Date, Map and Set, and keeps other instances by reference', () => {
    const { model, view } = storeWith({}, shape(f => ({ value: f.any() })))
    const value = { date: new Date(5), map: new Map([[1, { a: 1 }]]), set: new Set([1]), url: new URL('https://example.com') }
    model.current.set({ value })
    const stored = view.current.value.value
    expect(stored).toEqual(value)
    expect(['date', 'map', 'set', 'url'].map(key => stored[key] === value[key])).toEqual([false, false, false, true])
    expect(Object.isFrozen(value.map.get(1))).toBe(false)
  })

  it('refuses a circular value, and one that is no row, by name', () => {
    const { model, view } = storeWith()
    const loop = make(1)
    loop.info.self = loop
    expect(() => model.list.add(loop)).toThrow('circular')
    expect(() => model.list.set(make(1))).toThrow('books.list: set takes an array of objects')
    expect(() => model.list.add([make(1), null])).toThrow('books.list: add takes')
    expect(() => model.current.commit('add', make(1))).toThrow('books.current has no mode "add"')
    expect(view.list.value).toEqual([])
  })

  it('keeps the identity of unchanged rows, and wakes no one when nothing changed', () => {
    const { model, view } = storeWith()
    model.list.set([make(1), make(2)])
    const [first] = view.list.value
    const woken = vi.fn()
    watch(view.list, woken, { flush: 'sync' })
    model.list.set([make(1), make(2)])
    model.list.patch({ id: 1, title: 'Book 1' })
    model.list.patch({ id: 9, title: 'No such row' })
    expect(woken).not.toHaveBeenCalled()
    model.list.set([make(2, 'New'), make(1)])
    expect(view.list.value[1]).toBe(first)
    expect(woken).toHaveBeenCalledOnce()
  })

  it('does not make an effect that writes depend on the model', () => {
    const { model } = storeWith({ post() {} })
    const effect = vi.fn(() => model.list.add(make(1)))
    watchEffect(effect, { flush: 'sync' })
    model.list.add(make(2))
    expect(effect).toHaveBeenCalledOnce()
  })

  it('lets go of rows that it no longer holds', async () => {
    const { model, view } = storeWith()
    model.list.set([make(1), make(2)])
    const rows = view.list.value.map(row => new WeakRef(row))
    model.list.remove({ id: 1 })
    model.list.set([make(3)])
    expect(view.list.value).toEqual([make(3)])
    await new Promise(resolve => setTimeout(resolve))
    globalThis.gc()
    expect(rows.map(row => row.deref())).toEqual([undefined, undefined])
  })
})

describe('the identifier', () => {
  it('lets upsert replace a row where it is, and add the others', () => {
    const { model, view } = storeWith()
    model.list.set([make(1), make(2)])
    model.list.add([make(3), make(1, 'New')], { upsert: true })
    expect(view.list.value).toEqual([make(1, 'New'), make(2), make(3)])
  })

  const fields = f => ({ id: f.number(), key: f.number(), code: f.number(), slug: f.number() })
  const marked = shape(f => ({ ...fields(f), code: f.number().meta({ identifier: true }).optional() }))

  it.each([
    ['slug', { identifier: 'slug' }, marked, 'key'],
    ['code', {}, marked, 'key'],
    ['key', {}, shape(fields), 'key'],
    ['id', {}, shape(fields), undefined],
  ])('is %s', (expected, options, row, identifier) => {
    createTestApp({ model: { identifier } })
    const { model, view } = storeWith(options, row)
    model.list.set([{ id: 1, key: 1, code: 1, slug: 1 }])
    model.list.remove({ id: 0, key: 0, code: 0, slug: 0, [expected]: 1 })
    expect(view.list.value).toEqual([])
  })

  it('may be a date', () => {
    const { model, view } = storeWith({}, shape(f => ({ id: f.date(), count: f.number() })))
    model.list.set([{ id: new Date(1), count: 0 }, { id: new Date(2), count: 0 }])
    model.list.patch({ id: new Date(2), count: 5 })
    model.list.move(new Date(2), 0)
    expect(view.list.value.map(row => row.count)).toEqual([5, 0])
  })

  it('matches nothing when it is undefined', () => {
    const { model, view } = storeWith()
    model.list.set([make(1), { title: 'No identifier' }])
    model.list.remove([{}, { id: undefined }, undefined])
    expect(view.list.value).toHaveLength(2)
  })
})

describe('options', () => {
  it('checks local writes only with validate', () => {
    const { model, view } = storeWith({ validate: true })
    model.list.set([make(1)])
    expect(() => model.list.add([make(2), make(3, '')])).toThrow(ActionValidationError)
    expect(() => model.list.patch({ id: 1, title: '' })).toThrow(/books\.list.*title/)
    expect(() => model.shelves.add({ key: 'a', value: [make(1, '')] })).toThrow(/books\.shelves.*title/)
    model.list.patch({ id: 1, info: { pages: 3 } }, { deep: true })
    expect(view.list.value).toEqual([{ ...make(1), info: { pages: 3, tags: ['a'] } }])
  })

  it('runs hooks around each mutation, unless it is silent', () => {
    const heard = []
    const hook = name => ({ mode, state }) => heard.push(`${name} ${mode} ${state.length}`)
    const { model } = storeWith({ pre: hook('pre'), post: hook('post') })
    model.list.add(make(1))
    model.list.add(make(2), { silent: true })
    model.list.move(2, 0, { silent: 'pre' })
    model.list.reset({ silent: 'post' })
    expect(heard).toEqual(['pre add 0', 'post add 1', 'post move 2', 'pre reset 2'])
  })

  it('lets no hook change the store or stop the write', () => {
    const store = storeWith({ pre: ({ state }) => state.push(make(9)), post: () => store.model.list.reset() })
    store.model.list.add(make(1))
    expect(store.view.list.value).toEqual([make(1)])
    expect(takeLogs()).toEqual([expect.stringContaining('the pre hook threw'), expect.stringContaining('a hook cannot change the store')])
  })

  it('keeps models that share their rows in step', () => {
    const { model, view } = createStore({
      name: 'shared',
      model: ({ one, many }) => ({ list: many(book), current: one(book, { shares: 'list' }) }),
      view: ({ from }) => ({ list: from('list'), current: from('current') }),
    })
    model.list.set([make(1), make(2)])
    model.current.set(make(2, 'Opened'))
    expect(view.list.value[1]).toBe(view.current.value)
    model.list.set([make(1)])
    expect(view.current.value.title).toBe('Opened')
    model.list.remove({ id: 2 })
    expect(view.current.value.id).toBe(0)
  })

  it('sets a model that is assigned to', () => {
    const { model, view } = storeWith()
    model.list = [make(1)]
    expect(view.list.value).toEqual([make(1)])
  })
})
