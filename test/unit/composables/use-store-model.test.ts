// @vitest-environment happy-dom
import { createResource, resetStores, useStoreModel } from 'nuxt-shapestore/runtime'
import { beforeEach, expect, it, vi } from 'vitest'
import { reactive } from 'vue'
import { takeLogs } from '../../support/logs'
import { defineNotes, note, noteShape } from '../store/notes'
import { mountWith } from './mount'

const notes = defineNotes()
const { draft, list } = notes.view
const use = (key, options, store = notes) => mountWith(() => useStoreModel(store, key, options))

beforeEach(() => void vi.useFakeTimers())

it('gives mutations that can be destructured, and that write at once', () => {
  const { set, add, patch, remove, move, reset } = use('list')
  set([note(1), note(2)])
  add(note(3), { prepend: true })
  patch(note(1, 'changed'))
  remove({ id: 2 })
  move(3, 1)
  expect(list.value).toEqual([note(1, 'changed'), note(3)])
  reset()
  expect(list.value).toEqual([])
})

it('debounces writes and applies all of them, in order', () => {
  const { add, patch } = use('list', { debounce: 100 })
  add(note(1))
  vi.advanceTimersByTime(99)
  add(note(2), { prepend: true })
  patch(note(1, 'changed'))
  vi.advanceTimersByTime(99)
  expect(list.value).toEqual([])
  vi.advanceTimersByTime(1)
  expect(list.value).toEqual([note(2), note(1, 'changed')])
})

it('throttles: the first write lands at once and the rest at the end of the period', () => {
  const { patch } = use('draft', { throttle: 100 })
  patch({ id: 1 })
  patch({ text: 'later' })
  patch({ id: 2 })
  expect(draft.value).toEqual(note(1, ''))
  vi.advanceTimersByTime(100)
  expect(draft.value).toEqual(note(2, 'later'))
})

it('writes only the last of several sets, with the value that it had when it was given', () => {
  const heard = vi.fn()
  notes.onAfterMutation('draft:set', heard)
  const { set } = use('draft', { debounce: 100 })
  const form = reactive(note(1))
  set(note(2))
  set(form)
  form.text = 'not saved'
  vi.advanceTimersByTime(100)
  expect([draft.value, heard.mock.calls.length]).toEqual([note(1), 1])
})

it('keeps delayed edits to a shared row when the model moves on to another', () => {
  const resource = createResource({ name: 'resource', shape: noteShape, url: '/notes' })
  resource.model.list.set([note(1), note(2), note(3)])
  resource.model.current.set(note(1))
  const { patch, set } = use('current', { debounce: 100 }, resource)
  patch({ text: 'patched' })
  set(note(2, 'set'))
  set(note(3))
  vi.advanceTimersByTime(100)
  expect(resource.view.list.value).toEqual([note(1, 'patched'), note(2, 'set'), note(3)])
})

it.each(['debounce', 'throttle'])('flushes on unmount under %s, and delays nothing after', (pace) => {
  const { add, unmount } = use('list', { [pace]: 100 })
  const timers = vi.getTimerCount()
  add(note(1))
  add(note(2))
  unmount()
  expect([list.value.length, vi.getTimerCount()]).toEqual([2, timers])
  add(note(3))
  expect(list.value).toHaveLength(3)
})

it('flushes when the page is left', () => {
  use('list', { debounce: 100 }).add(note(1))
  window.dispatchEvent(new Event('pagehide'))
  expect(list.value).toEqual([note(1)])
})

it('drops delayed writes on resetStores(), and takes new ones', () => {
  const { add, unmount } = use('list', { debounce: 100 })
  add(note(1))
  resetStores()
  vi.advanceTimersByTime(100)
  add(note(2))
  unmount()
  expect(list.value).toEqual([note(2)])
})

it('logs a delayed write that is refused, and applies the others', () => {
  const { add } = use('list', { debounce: 100 })
  add('not a row')
  add(note(1))
  vi.advanceTimersByTime(100)
  expect(list.value).toEqual([note(1)])
  expect(takeLogs()).toEqual([expect.stringContaining('notes.list: a delayed write threw')])
})
