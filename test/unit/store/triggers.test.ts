import { ActionHandlerError, resetStores } from 'nuxt-shapestore/runtime'
import { createTestApp } from 'nuxt-shapestore/testing'
import { expect, it, vi } from 'vitest'
import { effectScope } from 'vue'
import { takeLogs } from '../../support/logs'
import { defineNotes, note, noteShape } from './notes'

const MUTATION = ['onBeforeMutation', 'onMutationSuccess', 'onMutationError', 'onAfterMutation']
const ACTION = ['onBeforeAction', 'onActionSuccess', 'onActionError', 'onAfterAction']

function listen(store, triggers, names, read = event => event.name) {
  const heard = []
  for (const trigger of triggers) store[trigger](names, event => heard.push([trigger, read(event)]))
  return heard
}

it('hears a mutation before and after it lands, with its value', () => {
  const store = defineNotes()
  const heard = listen(store, MUTATION, 'list:add', ({ payload }) => [payload, store.view.list.value.length])
  store.model.list.add(note(1))
  expect(heard).toEqual([['onBeforeMutation', [note(1), 0]], ['onMutationSuccess', [note(1), 1]], ['onAfterMutation', [note(1), 1]]])
})

it('hears a refused mutation as an error', () => {
  const store = defineNotes({ model: ({ one, many }) => ({ draft: one(noteShape, { validate: true }), list: many(noteShape) }) })
  const heard = listen(store, MUTATION, 'draft:set')
  expect(() => store.model.draft.set({ id: 1 })).toThrow('does not fit')
  expect(heard.map(([trigger]) => trigger)).toEqual(['onBeforeMutation', 'onMutationError', 'onAfterMutation'])
})

it('hears commits, silent writes and resets', async () => {
  createTestApp().reply('POST /notes', note(1))
  const store = defineNotes()
  const heard = listen(store, ['onAfterMutation'], ['list:add', 'list:move', 'list:reset'])
  await store.action.create()
  store.model.list.move(1, 0, { silent: true })
  resetStores()
  expect(heard.map(([, name]) => name)).toEqual(['list:add', 'list:move', 'list:reset'])
})

it('hears an action with its payload, and its result or error', async () => {
  const store = defineNotes()
  const heard = listen(store, ACTION, 'run', ({ payload, result }) => [payload, result])
  const [succeed, fail] = [() => 7, () => JSON.parse('{')]
  await store.action.run({ payload: succeed })
  expect(heard.splice(0)).toEqual([['onBeforeAction', [succeed, undefined]], ['onActionSuccess', [succeed, 7]], ['onAfterAction', [succeed, 7]]])
  await expect(store.action.run({ payload: fail })).rejects.toThrow(ActionHandlerError)
  expect(heard).toEqual([['onBeforeAction', [fail, undefined]], ['onActionError', [fail, expect.any(ActionHandlerError)]], ['onAfterAction', [fail, undefined]]])
})

it('matches whole names, in its own store alone', () => {
  const model = ({ many }) => ({ list: many(noteShape), playlist: many(noteShape) })
  const [store, other] = ['notes', 'more-notes'].map(name => defineNotes({ name, model, view: undefined }))
  const heard = listen(store, ['onAfterMutation'], ['list:set', 'list', '.*', '*'])
  store.model.playlist.set([])
  store.model.list.reset()
  other.model.list.set([])
  store.model.list.set([])
  expect(heard).toEqual([['onAfterMutation', 'list:set']])
})

it.each([
  ['throws', () => JSON.parse('{')],
  ['rejects', async () => JSON.parse('{')],
])('logs a handler that %s, and the writes, the action and the other triggers go on', async (_, handler) => {
  const store = defineNotes()
  for (const trigger of MUTATION) store[trigger]('list:add', handler)
  for (const trigger of ACTION) store[trigger]('run', handler)
  const heard = listen(store, ['onAfterMutation'], 'list:add')
  await store.action.run({ payload: ({ model }) => [1, 2].forEach(id => model.list.add(note(id))) })
  expect([store.view.list.value.length, heard.length, store.action.run.status.value]).toEqual([2, 2, 'success'])
  await new Promise(setImmediate)
  expect(takeLogs()).toEqual(Array.from({ length: 9 }, () => expect.stringContaining('notes: a trigger threw')))
})

it.each([['onBeforeMutation', [2, 1]], ['onAfterMutation', [1, 2]]])('lets %s write, with the same mutation too', (trigger, ids) => {
  const store = defineNotes()
  store[trigger]('list:add', ({ payload }) => payload.id === 1 && store.model.list.add(note(2)))
  store.model.list.add(note(1))
  expect(store.view.list.value.map(row => row.id)).toEqual(ids)
  expect(store.view.sorted.value).toEqual([note(1), note(2)])
})

it('ends with dispose() or with its scope, and outlives resetStores()', () => {
  const store = defineNotes()
  const [disposed, scoped, kept] = [vi.fn(), vi.fn(), vi.fn()]
  const scope = effectScope()
  scope.run(() => store.onAfterMutation('list:add', scoped))
  const { dispose } = store.onAfterMutation('list:add', disposed)
  store.onAfterMutation('list:add', kept)
  store.compose.add(1)
  dispose()
  scope.stop()
  resetStores()
  store.compose.add(2)
  expect([disposed, scoped, kept].map(handler => handler.mock.calls.length)).toEqual([1, 1, 2])
})

it('belongs to the app in which it was registered', () => {
  const store = defineNotes()
  const heard = listen(store, MUTATION, 'list:add')
  createTestApp()
  store.compose.add(1)
  expect(heard).toEqual([])
})
