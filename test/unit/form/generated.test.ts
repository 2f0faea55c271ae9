import * as fc from 'fast-check'
import { createStore, useStoreForm } from 'nuxt-shapestore/runtime'
import { createTestApp } from 'nuxt-shapestore/testing'
import { expect, it } from 'vitest'
import { z } from 'zod'
import { kinds } from '../shape/schema-kinds'
import { mount } from './articles'

const store = createStore({
  name: 'echo',
  model: () => ({}),
  action: ({ handler }) => ({ save: handler(({ payload }) => payload) }),
})

/** To a form, a key that holds `undefined` is absent. */
function withoutUndefined(value) {
  if (Array.isArray(value)) return value.map(withoutUndefined)
  if (value?.constructor !== Object) return value
  const present = Object.entries(value).filter(([, part]) => part !== undefined)
  return Object.fromEntries(present.map(([key, part]) => [key, withoutUndefined(part)]))
}

it('a form accepts what Zod accepts and nothing else, and sends what Zod makes of it', async () => {
  createTestApp()
  const seen = { passed: 0, refused: 0 }
  const samples = kinds.chain(({ schema, pairs }) => pairs.map(pair => [z.object({ field: schema }), ...pair]))
  await fc.assert(fc.asyncProperty(samples, async ([schema, typed, wire]) => {
    const expected = await z.safeParseAsync(schema, { field: withoutUndefined(wire) })
    const { values, errors, submit, stop } = mount(() => useStoreForm(store, 'save', {}, { schema }))
    values.field = typed
    expect(await submit()).toEqual(expected.data)
    expect(Object.keys(errors.value).length > 0).toBe(!expected.success)
    seen[expected.success ? 'passed' : 'refused']++
    stop()
  }), { seed: 19, numRuns: 400 })
  expect(Math.min(...Object.values(seen))).toBeGreaterThan(50)
})
