import { createStore, resetStores } from 'nuxt-shapestore/runtime'
import { createTestApp } from 'nuxt-shapestore/testing'
import { describe, expect, it, vi } from 'vitest'
import { effectScope, isRef, reactive, ref, watch } from 'vue'
import { takeLogs } from '../../support/logs'
import { defineNotes, note, noteShape } from './notes'

describe('sections', () => {
  it('needs only a name and models', () => {
    const { model, view, action, compose } = createStore({ name: 'bare', model: ({ many }) => ({ list: many(noteShape) }) })
    expect([model, view, action, compose].map(Object.keys)).toEqual([['list'], [], [], []])
    expect(() => createStore({ name: 'bare' })).toThrow('needs a `name` and a `model` function')
  })

  it('runs lazy sections on first use, once per app', () => {
    const ran = []
    const section = (name, define = () => ({})) => factory => (ran.push(name), define(factory))
    const { model } = createStore({
      name: 'lazy',
      lazy: true,
      model: section('model', ({ many }) => ({ list: many(noteShape) })),
      view: section('view'),
      action: section('action'),
      compose: section('compose'),
    })
    expect(ran).toEqual([])
    model.list.add(note(1))
    resetStores()
    model.list.add(note(2))
    expect(ran.splice(0)).toEqual(['model', 'view', 'action', 'compose'])
    createTestApp()
    expect([...model.list]).toEqual([])
    expect(ran).toHaveLength(4)
  })

  it('tries a lazy section again after it threw', () => {
    const model = vi.fn(({ many }) => ({ list: many(noteShape) })).mockImplementationOnce(() => {
      throw new Error('Not yet')
    })
    const store = createStore({ name: 'lazy', lazy: true, model })
    expect(() => store.model.list).toThrow('Not yet')
    expect([...store.model.list]).toEqual([])
  })

  it('says so when a section uses its own store', () => {
    const store = defineNotes({ compose: () => (store.model.list.reset(), {}) })
    expect(() => store.view.list.value).toThrow('The store "notes" was used while it was being set up')
  })

  it('names the models when a view reads one that is missing', () => {
    const store = defineNotes({ view: ({ from }) => ({ list: from('lists') }) })
    expect(() => store.view.list.value).toThrow('Model "lists" not found in store "notes". Known keys: draft, list.')
  })

  it('refuses a second store with the same name, and leaves the first alone', () => {
    const [first, second] = [defineNotes(), defineNotes()]
    first.model.list.add(note(1))
    expect(() => second.model.list.reset()).toThrow('Two different stores are named "notes"')
    expect(first.view.list.value).toEqual([note(1)])
  })

  it('keeps the effects of a store when the scope that first used it ends', () => {
    const outside = ref(1)
    const store = defineNotes({ lazy: true, compose: ({ model }) => (watch(outside, id => model.list.add(note(id)), { flush: 'sync' }), {}) })
    const scope = effectScope()
    scope.run(() => store.view.sorted.value)
    scope.stop()
    outside.value = 2
    expect(store.view.sorted.value).toEqual([note(2)])
  })

  it('does not make the effect that first uses a store depend on what its sections read', () => {
    const outside = ref(1)
    const store = defineNotes({ compose: () => ({ first: outside.value && (() => {}) }) })
    const read = vi.fn(() => store.view.draft.value)
    watch(read, () => {}, { flush: 'sync' })
    outside.value++
    expect(read).toHaveBeenCalledOnce()
  })
})

describe('a store kept at module level', () => {
  it.each([false, true])('reaches the current app through every member taken from it (lazy: %s)', async (lazy) => {
    const { model, view: { list, byId }, action: { run }, compose: { add } } = defineNotes({ lazy })
    const { list: rows, list: { remove } } = model
    const { status, reset } = run
    add(1)
    await run({ payload: () => {} })
    expect([list.value, status.value]).toEqual([[note(1)], 'success'])

    createTestApp()
    expect([list.value, [...rows], byId.value(1), status.value]).toEqual([[], [], undefined, 'idle'])
    model.list = [note(2), note(3)]
    remove({ id: 2 })
    await run({ payload: () => add(4) })
    expect([list.value, status.value]).toEqual([[note(3), note(4)], 'success'])
    reset()
    expect(status.value).toBe('idle')
  })

  it('keeps no app alive', async () => {
    const { model: { list: { add } }, view: { list, sorted }, action: { run: { loading } } } = defineNotes()
    add(note(1))
    expect([sorted.value.length, loading.value]).toEqual([1, false])
    const row = new WeakRef(list.value[0])
    createTestApp()
    await vi.waitFor(() => expect((gc(), !row.deref())).toBe(true), 4000)
    expect(list.value).toEqual([])
  })

  it('makes no instance until a member is used', () => {
    const compose = vi.fn(() => ({}))
    const { model: { list }, view: { draft }, action: { get } } = defineNotes({ compose })
    expect([typeof list, typeof draft, typeof get]).toEqual(['object', 'object', 'function'])
    expect(compose).not.toHaveBeenCalled()
  })

  it('gives views that Vue takes for refs', () => {
    const { model, view } = defineNotes()
    const state = reactive({ ...view })
    const heard = vi.fn()
    watch(view.list, heard, { flush: 'sync' })
    model.list.add(note(1))
    expect([isRef(view.list), isRef(view), state.list]).toEqual([true, false, [note(1)]])
    expect(heard.mock.calls[0][0]).toEqual([note(1)])
    expect(view.list).toBe(view.list)
  })

  it.each([{}, { lazy: true }, { extensions: [() => ({})] }])('can be returned from an async function (%#)', async (config) => {
    const store = defineNotes(config)
    for (const member of [store, store.view, store.model.list, store.action.get]) expect(await Promise.resolve(member) === member).toBe(true)
  })

  it('keeps a running compose function with the app that started it', async () => {
    const gate = Promise.withResolvers()
    const store = defineNotes({ compose: ({ model }) => ({ later: () => gate.promise.then(() => model.list.add(note(1))) }) })
    const running = store.compose.later()
    createTestApp()
    gate.resolve()
    await running
    expect(store.view.list.value).toEqual([])
  })
})

describe('the logger', () => {
  it.each([
    [-999, []],
    [0, ['error']],
    [undefined, ['warn', 'error']],
    [3, ['warn', 'error']],
    [4, ['warn', 'error', 'debug']],
  ])('prints at level %s: %j', async (logger, expected) => {
    const debug = vi.spyOn(console, 'debug').mockImplementation(() => {})
    createTestApp({ logger, action: { validate: 'warn' } }).reply('GET /notes/:id', { id: 1, text: 2 })
    const store = defineNotes()
    store.onAfterMutation('draft:set', () => JSON.parse('{'))
    await store.action.get({ params: { id: 1 } })
    const calls = { warn: console.warn.mock.calls, error: console.error.mock.calls, debug: debug.mock.calls }
    expect(Object.keys(calls).filter(method => calls[method].length)).toEqual(expected)
    for (const line of takeLogs()) expect(line).toMatch(/^\[shapestore\].* notes/)
  })
})
