import * as fc from 'fast-check'
import { expect, it } from 'vitest'
import { z } from 'zod'
import { connect } from './through-actions'

const key = fc.oneof(fc.constantFrom('__proto__', 'constructor', '7', ''), fc.string({ maxLength: 3 }))
const few = values => fc.array(values, { maxLength: 3 })
const entries = (keys, values) => few(fc.tuple(keys, values))
const date = fc.date({ noInvalidDate: true })

// A kind is a schema together with the arbitrary of its stored values.
const scalars = fc.constantFrom(
  { schema: z.string(), values: fc.oneof(fc.string(), fc.constantFrom('2026-04-03', '7')) },
  { schema: z.int(), values: fc.maxSafeInteger() },
  { schema: z.boolean(), values: fc.boolean() },
  { schema: z.bigint(), values: fc.bigInt() },
  { schema: z.date(), values: date },
  { schema: z.codec(z.int(), z.int(), { decode: n => n - 1, encode: n => n + 1 }), values: fc.integer() },
)

/** The aliases are the names shifted by one, so that each is another field's own name. */
function objectOf(kinds, aliased, tag = {}) {
  const names = ['a', 'constructor', 'c', 'd']
  const fields = kinds.map(({ schema }, index) => [names[index], aliased ? schema.meta({ alias: names[index + 1] }) : schema])
  return {
    schema: z.object({ ...Object.fromEntries(fields), ...Object.fromEntries(Object.entries(tag).map(([name, value]) => [name, z.literal(value)])) }),
    values: fc.tuple(...kinds.map(({ values }) => values)).map(values => ({ ...Object.fromEntries(values.map((value, index) => [names[index], value])), ...tag })),
  }
}

function kindsUpTo(depth) {
  if (!depth) return scalars
  const inner = kindsUpTo(depth - 1)
  const fields = fc.array(inner, { minLength: 1, maxLength: 3 })
  return fc.oneof(
    scalars,
    fc.tuple(fields, fc.boolean()).map(([kinds, aliased]) => objectOf(kinds, aliased)),
    inner.map(({ schema, values }) => ({ schema: z.lazy(() => schema).nullable(), values: fc.option(values) })),
    inner.map(({ schema, values }) => ({ schema: z.array(schema), values: few(values) })),
    inner.map(({ schema, values }) => ({ schema: z.set(schema), values: few(values).map(items => new Set(items)) })),
    inner.map(({ schema, values }) => ({ schema: z.record(z.string(), schema), values: entries(key, values).map(Object.fromEntries) })),
    fc.tuple(scalars, inner).map(([keys, items]) => ({ schema: z.map(keys.schema, items.schema), values: entries(keys.values, items.values).map(pairs => new Map(pairs)) })),
    fields.map(kinds => ({ schema: z.tuple(kinds.map(({ schema }) => schema)), values: fc.tuple(...kinds.map(({ values }) => values)) })),
    fc.tuple(fields, fields, fc.boolean()).map(([left, right, discriminated]) => {
      const members = [objectOf(left, true, { is: 'left' }), objectOf(right, false, { is: 'right' })]
      const options = members.map(({ schema }) => schema)
      return { schema: discriminated ? z.discriminatedUnion('is', options) : z.union(options), values: fc.oneof(...members.map(({ values }) => values)) }
    }),
  )
}

const rows = fc.array(kindsUpTo(3), { minLength: 1, maxLength: 3 })
  .map(kinds => objectOf(kinds, true))
  .chain(({ schema, values }) => values.map(row => ({ schema, row })))

it('decodes what it encoded to the same value, for any shape', async () => {
  const through = await connect()
  await fc.assert(fc.asyncProperty(rows, async ({ schema, row }) => {
    expect((await through(schema).echo(row)).stored).toEqual(row)
  }), { seed: 1, numRuns: 200 })
}, 60_000)
