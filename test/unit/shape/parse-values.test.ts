import * as fc from 'fast-check'
import { shape } from 'nuxt-shapestore/runtime'
import { describe, expect, it } from 'vitest'
import { z } from 'zod'
import * as mini from 'zod/mini'
import { parseValues, parseValuesAsync } from '../../../src/runtime/shape/parse-values'

const cents = z.codec(z.int().max(900), z.number().min(1), { decode: n => n / 100, encode: n => n * 100 })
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

const { object: kinds } = fc.letrec(tie => ({
  any: fc.oneof({ maxDepth: 4 }, leaves, leaves, tie('wrapped'), tie('wrapped'), tie('object')),
  wrapped: fc.tuple(fc.constantFrom(...wrappers), tie('any')).map(([wrap, kind]) => wrap(kind)),
  object: fc.tuple(fc.constantFrom(...objects), tie('any'), tie('any')).map(([make, a, b]) => ({
    schema: make(a.schema, b.schema),
    pairs: fc.tuple(a.pairs, b.pairs).map(sides(([a, b]) => present({ kind: 'x', a, b }))),
  })),
}))

const outcome = ({ success, data }) => success ? { data } : 'refused'
const placesOf = ({ error }) => error?.issues.map(({ path }) => path.join('.'))

describe('a form\'s values', () => {
  it('pass where Zod passes their wire form, and are parsed to the same', async () => {
    const seen = { passed: 0, refused: 0, pending: 0 }
    const samples = kinds.chain(({ schema, pairs }) => pairs.map(pair => [schema, ...pair]))
    await fc.assert(fc.asyncProperty(samples, async ([schema, values, wire]) => {
      const expected = await z.safeParseAsync(schema, wire)
      const before = structuredClone(values)
      expect(outcome(await parseValuesAsync(schema, values))).toEqual(outcome(expected))
      const now = parseValues(schema, values)
      if (!now.isPending) expect(outcome(now)).toEqual(outcome(expected))
      else if (expected.success) expect(now).toMatchObject({ success: false, error: { issues: [] } })
      expect(values).toEqual(before)
      seen[now.isPending ? 'pending' : now.success ? 'passed' : 'refused']++
    }), { seed: 19, numRuns: 1000 })
    expect(Math.min(...Object.values(seen))).toBeGreaterThan(50)
  })

  const signUp = fields => z.object({ password: z.string(), again: z.string(), ...fields })
    .refine(({ password, again }) => password === again, { path: ['again'] })
  const unequal = { password: 'a', again: 'b' }

  it('are parsed before they are sent', () => {
    const countryCode = z.string().trim().toUpperCase().length(2)
    const schema = shape({ countryCode, net: cents, n: z.number().default(1) }, { aliases: 'snake_case' })
    expect(parseValues(schema, { countryCode: ' de ', net: 2 }).data).toEqual({ countryCode: 'DE', net: 2, n: 1 })
  })

  it('are checked beside a transform, and before it', () => {
    const schema = signUp({ email: z.email().transform(text => text.toLowerCase()) })
    expect(placesOf(parseValues(schema, { ...unequal, email: 'a@b.co' }))).toEqual(['again'])
    expect(placesOf(parseValues(schema, { password: 'a', again: 'a', email: 'nope' }))).toEqual(['email'])
  })

  it('do not pass while a check is waited for, and show the other issues meanwhile', async () => {
    const schema = signUp({ name: z.string().min(2).refine(async name => name !== 'taken') })
    const now = parseValues(schema, { ...unequal, name: 'a' })
    expect([now.isPending, placesOf(now)]).toEqual([true, ['name', 'again']])
    expect(placesOf(await parseValuesAsync(schema, { password: 'a', again: 'a', name: 'taken' }))).toEqual(['name'])
  })

  it('fail at the field whose check throws, even under a catch', async () => {
    const link = z.string().transform(text => new URL(text))
    for (const parse of [parseValues, parseValuesAsync]) {
      expect(placesOf(await parse(z.object({ link, net: cents }), { link: 'nope', net: '2' }))).toEqual(['link', 'net'])
      expect((await parse(z.object({ link: link.catch(null) }), { link: 'nope' })).success).toBe(false)
    }
  })

  it('reject with an asynchronous check that does', async () => {
    const schema = z.object({ name: z.string().refine(() => Promise.reject(new Error('offline'))) })
    await expect(parseValuesAsync(schema, { name: 'a' })).rejects.toThrow('offline')
  })

  it('are parsed at any depth of a recursive schema, and a circle ends', () => {
    const node = mini.object({
      net: cents,
      get parts() {
        return mini.array(node)
      },
    })
    const tree = { net: 2, parts: [{ net: 2, parts: [{ net: 10, parts: [] }] }] }
    expect(placesOf(parseValues(node, tree))).toEqual(['parts.0.parts.0.net'])
    const circle = { net: 10, parts: [] }
    circle.parts.push(circle, circle)
    expect(parseValues(node, circle).success).toBe(false)
  })

  it('choose a union\'s member by a decoded tag', () => {
    const kind = (wire, name) => z.codec(z.literal(wire), z.literal(name), { decode: () => name, encode: () => wire })
    const schema = z.discriminatedUnion('kind', [
      z.object({ kind: kind(1, 'a') }),
      z.object({ kind: kind(2, 'b'), net: cents }),
    ])
    expect(parseValues(schema, { kind: 'b', net: 2 }).data).toEqual({ kind: 'b', net: 2 })
  })
})

describe('values that started as a stored row', () => {
  const schema = z.object({
    lines: z.array(z.object({ label: z.string().min(2).transform(text => `<${text}>`) })),
    total: z.string().transform(Number).refine(total => total < 10),
    at: z.string().pipe(z.coerce.date()),
  })
  const stored = schema.parse({ lines: [{ label: 'ab' }], total: '5', at: '2026-01-02' })
  const edited = changes => parseValues(schema, { ...stored, ...changes }, { stored })

  it('go through no transform again, though their item has moved', () => {
    expect(edited({}).data).toEqual(stored)
    expect(edited({ lines: [{ label: 'cd' }, ...stored.lines] }).data.lines)
      .toEqual([{ label: '<cd>' }, { label: '<ab>' }])
  })

  it('may be edited in the type that a transform gives', () => {
    expect(edited({ total: 6, at: new Date(0) }).data).toEqual({ ...stored, total: 6, at: new Date(0) })
  })

  it.each([
    [{ lines: [{ label: 'a' }] }, 'lines.0.label'],
    [{ total: 11 }, 'total'],
    [{ total: Number.NaN }, 'total'],
    [{ total: null }, 'total'],
    [{ at: new Date(Number.NaN) }, 'at'],
  ])('are still refused with %o', (changes, place) => {
    expect(placesOf(edited(changes))).toEqual([place])
  })
})
