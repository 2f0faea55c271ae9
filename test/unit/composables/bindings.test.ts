// @vitest-environment happy-dom
import { useStoreAction, useStoreCompose, useStoreModel, useStoreView } from 'nuxt-shapestore/runtime'
import { expect, it, vi } from 'vitest'
import { nextTick } from 'vue'
import { defineNotes } from '../store/notes'
import { mountWith } from './mount'

const notes = defineNotes()

it.each([
  ['Action', useStoreAction, 'get, create, run'],
  ['View', useStoreView, 'draft, list, byId, sorted'],
  ['Model', useStoreModel, 'draft, list'],
  ['Compose', useStoreCompose, 'add, run'],
])('names the known keys at once when a %s is not found', (section, use, known) => {
  expect(() => use(notes, 'constructor')).toThrow(`${section} "constructor" not found in store "notes". Known keys: ${known}.`)
  expect(() => use({}, 'list')).toThrow('Expected a store made by createStore()')
})

it('renders whether a compose function runs, whoever called it', async () => {
  const { execute, wrapper } = mountWith(() => useStoreCompose(notes, 'run'), ({ active }) => String(active.value))
  expect(execute(() => 7)).toBe(7)
  const gate = Promise.withResolvers()
  const running = notes.compose.run(() => gate.promise)
  await execute(async () => {})
  expect(wrapper.text()).toBe('true')
  gate.resolve()
  await running
  await nextTick()
  expect(wrapper.text()).toBe('false')
})

it('ends a trigger with the component that registered it', () => {
  const heard = vi.fn()
  const { unmount } = mountWith(() => notes.onAfterMutation('list:add', heard))
  notes.compose.add(1)
  unmount()
  notes.compose.add(2)
  expect(heard).toHaveBeenCalledOnce()
})
