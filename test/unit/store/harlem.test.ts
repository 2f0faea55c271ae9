import { EVENTS } from '@harlem/core'
import createDevtoolsPlugin from '@harlem/plugin-devtools'
import { configureStores } from 'nuxt-shapestore/runtime'
import { createTestApp } from 'nuxt-shapestore/testing'
import { describe, expect, it, onTestFinished, vi } from 'vitest'
import { effectScope, watch } from 'vue'
import { z } from 'zod'
import { takeLogs } from '../../support/logs'
import { defineNotes, note, noteShape } from './notes'

/** Hands out Harlem's own store, as an extension gets it. */
const expose = harlem => ({ harlem })

describe('Harlem\'s published devtools plugin', () => {
  /** Installs the plugin, and stands where the browser's devtools panel would. */
  function openPanel() {
    const panel = { timeline: [] }
    const api = {
      on: new Proxy({}, { get: (_, hook) => handler => panel[hook] = (payload) => {
        const request = { inspectorId: 'harlem', ...payload }
        handler(request)
        return request
      } }),
      addInspector: ({ nodeActions }) => panel.reset = nodeActions[0].action,
      addTimelineEvent: ({ event }) => panel.timeline.push(`${event.subtitle} ${event.data.data.name}`),
      addTimelineLayer() {}, sendInspectorState() {}, sendInspectorTree() {}, now: () => 0,
    }
    vi.stubGlobal('__VUE_DEVTOOLS_GLOBAL_HOOK__', { emit: (_event, _descriptor, setUp) => setUp(api) })
    vi.stubGlobal('__VUE_DEVTOOLS_PLUGIN_API_AVAILABLE__', true)
    onTestFinished(() => void vi.unstubAllGlobals())
    configureStores({ plugins: [createDevtoolsPlugin()] })
    return panel
  }

  it('lists stores made before and after it, with their state, views and mutations', () => {
    const [early, late] = ['early', 'late'].map(name => defineNotes({ name }))
    early.compose.add(1)
    const panel = openPanel()
    early.compose.add(2)
    late.model.draft.patch({ text: 'new' })

    expect(panel.timeline).toEqual(['early list:add', 'late draft:patch'])
    expect(panel.getInspectorTree().rootNodes[0].children.map(({ id }) => id)).toEqual(['early', 'late'])
    const { state, getters } = panel.getInspectorState({ nodeId: 'early' }).state
    expect({ ...state[0].value }).toEqual({ draft: note(0, ''), list: [note(1), note(2)] })
    expect(getters.find(({ key }) => key === 'sorted').value).toEqual([note(1), note(2)])
  })

  it('edits and resets a store', () => {
    const panel = openPanel()
    const { view } = defineNotes()
    expect(view.byId.value(1)).toBeUndefined()
    panel.editInspectorState({ nodeId: 'notes', path: ['notes', 'list'], state: { value: [note(1)] }, set: (state, [key], value) => state[key] = value })
    expect(view.byId.value(1)).toEqual(note(1))
    panel.reset('notes')
    expect(view.byId.value(1)).toBeUndefined()
  })
})

describe('plugins', () => {
  const listenTo = (event, listener) => (_app, bus) => bus.on(event, listener)

  it('adds up over calls of configureStores(), for one app alone', async () => {
    const [mutated, acted] = [vi.fn(), vi.fn()]
    const scope = effectScope()
    scope.run(() => configureStores({ plugins: [listenTo(EVENTS.mutation.after, mutated)] }))
    scope.stop()
    configureStores({ plugins: [listenTo(EVENTS.action.success, acted)] })
    const { action, compose } = defineNotes()
    const run = () => action.run({ payload: () => compose.add(1) })
    await run()
    createTestApp()
    await run()
    expect(mutated.mock.calls).toMatchObject([[{ store: 'notes', data: { name: 'list:add', payload: note(1) } }]])
    expect(acted.mock.calls).toMatchObject([[{ store: 'notes', data: { name: 'run' } }]])
  })

  it('logs a listener that throws, and the write lands', () => {
    configureStores({ plugins: [listenTo(EVENTS.mutation.before, () => JSON.parse('{'))] })
    const { compose, view } = defineNotes()
    compose.add(1)
    compose.add(2)
    expect(view.list.value).toHaveLength(2)
    expect(takeLogs()).toEqual([expect.stringContaining('Harlem plugin threw'), expect.stringContaining('Harlem plugin threw')])
  })

  it('shows a plugin the state that it restored, and resets to the default and not to that', () => {
    let seen
    configureStores({ plugins: [(_app, bus, stores) => {
      bus.on(EVENTS.store.created, ({ store }) => stores.get(store).write('restore', 'test', state => state.list = [note(1)]))
      bus.on(EVENTS.store.ready, ({ store }) => seen = stores.get(store).state.list)
    }] })
    const store = defineNotes({ extensions: [expose] })
    expect([store.view.byId.value(1), seen]).toEqual([note(1), [note(1)]])
    store.harlem.reset()
    expect(store.view.list.value).toEqual([])
  })
})

describe('extensions', () => {
  const counting = harlem => ({ count: harlem.getter('count', state => state.list.length), clear: harlem.mutation('clear', state => void (state.list = [])) })

  it('adds what they return to the store, for each app', () => {
    const { count, clear, compose } = defineNotes({ extensions: [counting] })
    compose.add(1)
    expect(count.value).toBe(1)
    createTestApp()
    expect(count.value).toBe(0)
    compose.add(2)
    expect(count.value).toBe(1)
    clear()
    expect(count.value).toBe(0)
  })

  it('adds nothing else of Harlem\'s', () => {
    const store = defineNotes({ extensions: [counting] })
    expect([store.destroy, store.state, store.mutation]).toEqual([undefined, undefined, undefined])
  })

  it('logs one that throws, and the others work', () => {
    const store = defineNotes({ extensions: [() => JSON.parse('{'), counting] })
    expect(store.count.value).toBe(0)
    expect(takeLogs()).toEqual([expect.stringContaining('notes: an extension threw')])
  })
})

describe('Harlem\'s state', () => {
  it('takes an assignment as a set: copied, indexed and heard', () => {
    const store = defineNotes({ extensions: [expose] })
    const [woke, heard] = [vi.fn(), vi.fn()]
    watch(() => store.view.byId.value(2), woke, { flush: 'sync' })
    store.onAfterMutation('list:set', heard)
    const rows = [note(2), note(1)]
    store.harlem.write('assign', 'test', state => state.list = rows)
    rows[0].text = 'changed'
    expect(store.view.sorted.value).toEqual([note(1), note(2)])
    expect(store.harlem.state.list).toBe(store.view.list.value)
    expect([woke, heard].map(spy => spy.mock.calls.length)).toEqual([1, 1])
  })

  it('refuses a write inside a model, which the indexes would miss', () => {
    const store = defineNotes({ extensions: [expose] })
    store.compose.add(1)
    for (const mutate of [state => state.list.push(note(2)), state => state.list[0].id = 2, state => state.draft.id = 2]) {
      expect(() => store.harlem.write('inside', 'test', mutate)).toThrow(TypeError)
    }
    expect(store.view.list.value).toEqual([note(1)])
  })

  it('returns to a snapshot', () => {
    const store = defineNotes({ extensions: [expose] })
    store.compose.add(1)
    const snapshot = store.harlem.snapshot()
    store.compose.add(2)
    snapshot.apply()
    expect([store.view.sorted.value, store.view.byId.value(2)]).toEqual([[note(1)], undefined])
  })

  it('resets as the models do: unchecked, with a new default, and one at a time if asked', () => {
    let id = 0
    const store = defineNotes({
      model: ({ one, many }) => ({ draft: one(z.object({ email: z.email() }), { validate: true }), list: many(noteShape, { default: () => [note(++id)] }) }),
      extensions: [expose],
    })
    store.model.draft.set({ email: 'ada@example.com' })
    store.harlem.reset(state => state.list)
    expect([store.view.list.value, store.view.draft.value]).toEqual([[note(2)], { email: 'ada@example.com' }])
    store.harlem.reset()
    expect([store.view.list.value, store.view.draft.value]).toEqual([[note(3)], { email: '' }])
  })
})
