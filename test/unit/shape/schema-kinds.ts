import * as fc from 'fast-check'
import { z } from 'zod'
import * as mini from 'zod/mini'

export const cents = z.codec(z.int().max(900), z.number().min(1), { decode: n => n / 100, encode: n => n * 100 })
const digits = { decode: Number, encode: String }
const day = z.codec(z.iso.date(), z.date(), {
  decode: text => new Date(text),
  encode: date => date.toISOString().slice(0, 10),
})
const tags = z.codec(z.string().max(5), z.array(z.string().min(1)), {
  decode: text => text.split(','),
  encode: list => list.join(),
})
const price = z.codec(z.tuple([z.number()]), z.object({ net: cents }), {
  decode: ([net]) => ({ net }),
  encode: ({ net }) => [net],
})

// A kind is a schema, and an arbitrary of pairs: what a form holds, and the same on the wire, which Zod can parse.
const alike = (schema, ...values) => ({ schema, pairs: fc.constantFrom(...values.map(value => [value, value])) })
const coded = (schema, ...pairs) => ({ schema, pairs: fc.constantFrom(...pairs) })

const leaves = fc.constantFrom(
  alike(z.string().trim().toUpperCase().length(2), ' de ', 'fr', 'deu'),
  alike(z.string().trim().pipe(z.email()), 'a@b.co ', 'a@b.co', 'nope'),
  alike(z.email().transform(text => `<${text}>`), 'a@b.co', 'c@d.co', 'nope'),
  alike(z.string().transform(text => text.length).pipe(z.number().min(2)), 'ab', 'abc', 'a', 2),
  alike(z.preprocess(value => value === '' ? null : value, z.number().nullable()), '', 1, 'a'),
  alike(z.coerce.number().overwrite(n => n + 1).max(3), '1', 2, 3),
  alike(mini.pipe(mini.string().check(mini.trim()), mini.transform(text => [text])), ' a', 'b', {}),
  coded(cents, [2, 200], [9, 900], [3.5, 350], [0.5, 50], [10, 1000], [1.125, 112.5]),
  coded(cents.transform(n => n + 1), [2, 200], [10, 1000]),
  coded(cents.prefault(300), [2, 200], [undefined, undefined]),
  coded(z.number().min(200).pipe(cents), [2, 200], [3, 300], [1, 100]),
  coded(z.preprocess(value => value, cents), [2, 200], [10, 1000]),
  coded(z.codec(z.string().default('4'), z.number(), digits), [2, '2'], [undefined, undefined]),
  coded(z.codec(z.string(), z.number().transform(n => n + 1), digits), [2, '2']),
  coded(day, [new Date(0), '1970-01-01'], [new Date(864e5), '1970-01-02'], [new Date(Number.NaN), 'never']),
  coded(tags, [['a', 'b'], 'a,b'], [['a'], 'a'], [['a', ''], 'a,'], [['abc', 'def'], 'abc,def']),
  coded(price, [{ net: 2 }, [200]], [{ net: 10 }, [1000]]),
  coded(z.stringbool(), [true, 'true'], [false, 'false']),
)

const isLucky = value => (JSON.stringify(value) ?? '').length % 7 !== 0
const or = (pairs, value) => fc.oneof(pairs, fc.constant([value, value]))
const sides = build => pairs => [0, 1].map(side => build(pairs.map(pair => pair[side])))
const present = fields => Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined))

const wrappers = [
  ({ schema, pairs }) => ({ schema: z.optional(schema), pairs: or(pairs, undefined) }),
  ({ schema, pairs }) => ({ schema: z.nullable(schema), pairs: or(pairs, null) }),
  ({ schema, pairs }) => ({ schema: z._default(schema, 'default'), pairs: or(pairs, undefined) }),
  ({ schema, pairs }) => ({ schema: z.catch(schema, 'caught'), pairs }),
  ({ schema, pairs }) => ({ schema: z.lazy(() => schema), pairs }),
  ({ schema, pairs }) => ({ schema: schema.check(z.refine(isLucky)), pairs }),
  ({ schema, pairs }) => ({ schema: schema.check(z.refine(async value => isLucky(value))), pairs }),
  ({ schema, pairs }) => ({ schema: z.pipe(schema, z.transform(value => ({ value }))), pairs }),
  ({ schema, pairs }) => ({ schema: z.pipe(schema, z.transform(async value => [value])), pairs }),
  ({ schema, pairs }) => ({
    schema: z.pipe(schema, z.transform(value => ({ value })))
      .pipe(z.object({ value: z.any().transform(async value => value) })),
    pairs,
  }),
  ({ schema, pairs }) => ({ schema: z.union([z.literal('none'), schema]), pairs: or(pairs, 'none') }),
  ({ schema, pairs }) => ({
    schema: z.array(schema),
    pairs: fc.array(pairs, { maxLength: 2 }).map(sides(items => items)),
  }),
  ({ schema, pairs }) => ({
    schema: z.record(z.string(), schema),
    pairs: fc.tuple(pairs).map(sides(([key]) => ({ key }))),
  }),
]

const objects = [
  (a, b) => z.object({ kind: z.string(), a, b }),
  (a, b) => z.strictObject({ kind: z.string(), a, b }).refine(isLucky, { path: ['b'] }),
  (a, b) => mini.object({ a, b }),
  (a, b) => z.preprocess(value => value, z.object({ a, b })),
  (a, b) => z.object({ a }).and(z.object({ b })),
  (a, b) => z.discriminatedUnion('kind', [
    z.object({ kind: z.literal('y') }),
    z.object({ kind: z.literal('x'), a, b }),
  ]),
]

export const { object: kinds } = fc.letrec(tie => ({
  any: fc.oneof({ maxDepth: 4 }, leaves, leaves, tie('wrapped'), tie('wrapped'), tie('object')),
  wrapped: fc.tuple(fc.constantFrom(...wrappers), tie('any')).map(([wrap, kind]) => wrap(kind)),
  object: fc.tuple(fc.constantFrom(...objects), tie('any'), tie('any')).map(([make, a, b]) => ({
    schema: make(a.schema, b.schema),
    pairs: fc.tuple(a.pairs, b.pairs).map(sides(([a, b]) => present({ kind: 'x', a, b }))),
  })),
}))
