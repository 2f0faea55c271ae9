import * as fc from 'fast-check'
import { describe, expect, it } from 'vitest'
import { z } from 'zod'
import * as mini from 'zod/mini'
import { rowDecoder } from '../../../src/runtime/shape/decode'

const ODD = [-0, 0, 1.5, Number.NaN, Infinity, -Infinity, null, undefined, '', 'a', '</script>', true, 1n, [], {}]
const odd = fc.constantFrom(...ODD)
const rarely = (rare, usual) => fc.oneof({ arbitrary: rare, weight: 1 }, { arbitrary: usual, weight: 24 })

// Each makes a schema with `zod` or `zod/mini`, and names values that it takes.
const plain = fc.constantFrom(
  [f => f.string(), ['', 'a', '</script>']],
  [f => f.number(), [0, -0, 1.5]],
  [f => f.coerce.number(), [-0, 7, '7']],
  [f => f.boolean(), [true, false]],
  [f => f.enum(['a', 'b']), ['a', 'b']],
  [f => f.literal([0, null, 'a', undefined]), [0, -0, null, 'a']],
)
const refined = fc.constantFrom(
  [f => f.int(), [1, 1.5]],
  [f => f.email(), ['a@b.co', 'a']],
  [f => f.string().check(f.trim()), [' a ']],
  [f => f.enum(['a', 'b']).check(f.refine(value => value === 'a')), ['a', 'b']],
  [f => f.pipe(f.string(), f.transform(text => text.length)), ['a']],
)
const wrapper = fc.constantFrom(
  (f, inner) => f.optional(inner),
  (f, inner) => f.exactOptional(inner),
  (f, inner) => f.nullable(inner),
  (f, inner) => f._default(inner, 'a'),
)
const rareWrapper = fc.constantFrom(
  (f, inner) => f.prefault(inner, 'a'),
  (f, inner) => f.catch(inner, 'a'),
  (f, inner) => f.nonoptional(inner),
  (f, inner) => f.optional(inner).check(f.refine(value => value === 'a')),
)

const field = fc.record({
  name: rarely(fc.constantFrom('constructor', '7'), fc.constantFrom('a', 'b', 'c', 'd')),
  alias: rarely(fc.constantFrom('x', 'a', '__proto__'), fc.constant(undefined)),
  kind: rarely(refined, plain),
  wrappers: fc.array(rarely(rareWrapper, wrapper), { maxLength: 3 }),
  given: rarely(odd.map(value => () => value), fc.nat(11).map(index => values => values[index % values.length])),
  isAbsent: rarely(fc.constant(true), fc.constant(false)),
})

const samples = fc.record({
  f: fc.constantFrom(z, mini),
  object: fc.constantFrom('object', 'strictObject', 'looseObject'),
  fields: fc.uniqueArray(field, { minLength: 1, maxLength: 4, selector: ({ name }) => name }),
  extra: rarely(fc.tuple(fc.constantFrom('z', '__proto__', '0'), odd).map(entry => [entry]), fc.constant([])),
  isReversed: rarely(fc.constant(true), fc.constant(false)),
  inPlace: fc.constantFrom(true, true, false),
})

function schemaOf({ f, object, fields }) {
  return f[object](Object.fromEntries(fields.map(({ name, alias, kind: [make], wrappers }) =>
    [name, wrappers.reduce((inner, wrap) => wrap(f, inner), make(f)).register(z.globalRegistry, { alias })])))
}

function rowOf({ fields, extra, isReversed }) {
  const present = fields.filter(({ isAbsent }) => !isAbsent)
  const entries = [...present.map(({ name, alias, kind, given }) => [alias ?? name, given(kind[1])]), ...extra]
  return Object.fromEntries(isReversed ? entries.reverse() : entries)
}

const outcome = ({ success, data, error }) =>
  success ? [Object.entries(data), Object.getPrototypeOf(data), Object.isFrozen(data)] : error.issues

describe('a flat row', () => {
  it('is what Zod makes of it, in the order of its keys too', () => {
    let kept = 0
    fc.assert(fc.property(samples, (sample) => {
      const [schema, row] = [schemaOf(sample), rowOf(sample)]
      // A refinement of the whole sends every row to Zod.
      const slow = rowDecoder(schema.check(z.refine(() => true)), 'whole')(rowOf(sample))
      const fast = rowDecoder(schema, 'whole', { inPlace: sample.inPlace })(row)
      expect(outcome(fast)).toStrictEqual(outcome(slow))
      expect(Object.entries(row)).toStrictEqual(Object.entries(rowOf(sample)))
      expect(Object.isFrozen(row)).toBe(sample.inPlace && fast.data === row)
      if (fast.data === row) kept++
    }), { seed: 20, numRuns: 2000 })
    expect(kept).toBeGreaterThan(100)
  })

  const task = z.object({ id: z.number(), note: z.string().optional(), title: z.string().nullable() })

  it('is frozen where it is only on request', () => {
    const row = { id: 1, title: null }
    expect(rowDecoder(task, 'whole')(row).data).not.toBe(row)
    expect(rowDecoder(task, 'whole', { inPlace: true })(row).data).toBe(row)
  })

  it('is still held to a refinement of the whole', () => {
    expect(rowDecoder(task.refine(({ id }) => id > 1), 'whole')({ id: 1, title: '' }).success).toBe(false)
  })

  it.each([null, undefined, 0, 'a', true, [[]]])('is not %j', (value) => {
    expect(rowDecoder(task.partial(), 'whole', { inPlace: true })(value).success).toBe(false)
  })
})
