import { expect, it, vi } from 'vitest'
import { watchEffect } from 'vue'
import { defineNotes, note } from './notes'

it('gets the store\'s models, views and actions, and keeps arguments and results', async () => {
  const { compose } = defineNotes({
    compose: ({ model, view, action }) => ({
      add(...ids) {
        model.list.add(ids.map(id => note(id)))
        return view.list.value.length
      },
      addTwice(id) {
        return this.add(id, id + 1)
      },
      count: () => action.run({ payload: ({ view }) => view.list.value.length }),
    }),
  })
  expect(compose.add(1, 2)).toBe(2)
  expect(compose.addTwice(3)).toBe(4)
  expect(await compose.count()).toBe(4)
})

it('is active during a synchronous call, also one that throws', () => {
  const { run, add } = defineNotes().compose
  expect(run(() => [run.active.value, add.active.value])).toEqual([true, false])
  expect(run.active.value).toBe(false)
  expect(() => run(() => JSON.parse('{'))).toThrow(SyntaxError)
  expect(run.active.value).toBe(false)
})

it('is active until the last of its calls ends, in failure too', async () => {
  const { run } = defineNotes().compose
  const gates = [Promise.withResolvers(), Promise.withResolvers()]
  const [first, second] = gates.map(gate => run(() => gate.promise))
  gates[1].resolve('done')
  expect(await second).toBe('done')
  expect(run.active.value).toBe(true)
  const failure = new Error('Failed')
  gates[0].reject(failure)
  await expect(first).rejects.toBe(failure)
  expect(run.active.value).toBe(false)
})

it('does not make an effect that calls it depend on its being active', () => {
  const { run } = defineNotes().compose
  const effect = vi.fn(() => run(() => {}))
  watchEffect(effect, { flush: 'sync' })
  run(() => {})
  expect(effect).toHaveBeenCalledOnce()
})
