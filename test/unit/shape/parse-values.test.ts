import * as fc from 'fast-check'
import { shape } from 'nuxt-shapestore/runtime'
import { describe, expect, it } from 'vitest'
import { z } from 'zod'
import * as mini from 'zod/mini'
import { parseValues, parseValuesAsync } from '../../../src/runtime/shape/parse-values'
import { cents, kinds } from './schema-kinds'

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
