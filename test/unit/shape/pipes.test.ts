import { shape } from 'nuxt-shapestore/runtime'
import { describe, expect, it } from 'vitest'
import { z } from 'zod'
import { takeLogs } from '../../support/logs'
import { noContent, shopWith } from '../action/bookshop'
import { connect } from './through-actions'

const withField = async (field, request?) => (await connect())(z.object({ field }), request)
const piped = z.string().pipe(z.coerce.date())
const day = new Date('2026-01-02')

describe('a JSON form behind a pipe', () => {
  it.each([
    ['a preprocessor that passes it on', z.preprocess(value => value || null, z.date().nullable()), '2026-01-02', day],
    ['a preprocessor that replaces it', z.preprocess(value => value || null, z.date().nullable()), '', null],
    ['a preprocessor that knows its format', z.preprocess(text => text.split('/').reverse().join('-'), z.coerce.date()), '02/01/2026', day],
    ['a string', piped, '2026-01-02', day],
    ['a preprocessor, as digits', z.preprocess(value => value ?? 0, z.bigint()), '9007199254740993', 9007199254740993n],
  ])('is read after %s', async (_, field, wire, stored) => {
    expect(await (await withField(field)).receive({ field: wire })).toEqual({ field: stored })
  })

  it.each([
    ['an ambiguous date', piped, '"03/04/2026"'],
    ['a rounded integer', z.preprocess(value => value || 0, z.coerce.bigint()), '9007199254740993'],
  ])('is refused if it is %s', async (_, field, json) => {
    await expect((await withField(field)).receive(`{"field":${json}}`)).rejects.toThrow(/does not fit.* field: /)
  })
})

describe.each([
  ['a field', piped, date => date],
  ['an array', z.array(piped), date => [date]],
  ['a record', z.record(z.string(), piped), date => ({ first: date })],
  ['a union', z.union([z.boolean(), piped]), date => date],
  ['a discriminated union', z.discriminatedUnion('type', [z.object({ type: z.literal('a'), at: piped })]), at => ({ type: 'a', at })],
])('the output of a pipe in %s', (_, field, holding) => {
  it('counts as a stored value, and nothing else does', async () => {
    const row = z.object({ id: z.number(), field })
    const { run, fails, view } = await shopWith('patch', '/books/:id', { model: 'list', mode: 'patch' }, noContent, { row, seed: { list: [{ id: 1, field: holding(new Date(0)) }] } })
    await run({ params: { id: 1 }, body: { field: holding(day) } })
    expect(view.list.value).toEqual([{ id: 1, field: holding(day) }])
    expect((await fails({ params: { id: 1 }, body: { field: holding('never') } })).message).toContain('what was sent does not fit')
  })
})

describe('what is read below a transform is sent back as it came', () => {
  const keep = value => value
  const line = z.object({ unitPrice: z.number() })
  const tagged = (kind, fields) => z.object({ kind: z.literal(kind), ...fields }).transform(keep)
  const cents = z.codec(z.int(), z.number(), { decode: cents => cents / 100, encode: euros => euros * 100 })
  const kinds = z.discriminatedUnion('kind', [tagged('a', {}), tagged('b', line.shape)])
  const [wire, stored] = [{ unit_price: 5 }, { unitPrice: 5 }]

  it.each([
    ['an object', line.transform(keep), wire, stored],
    ['two transforms', line.transform(keep).nullable().transform(keep), wire, stored],
    ['an array', z.array(line).transform(lines => lines.toReversed()), [wire], [stored]],
    ['a transform that is piped on', line.transform(keep).pipe(line), wire, stored],
    ['a transform that is piped into', line.pipe(line.transform(keep)), wire, stored],
    ['a pipe that starts with no names', z.any().pipe(line.transform(keep)), stored, stored],
    ['a preprocessor', z.preprocess(keep, line.transform(keep)), wire, stored],
    ['a union', z.union([z.object({ flatFee: z.number() }).transform(keep), line.transform(keep)]), wire, stored],
    ['a tagged union', kinds, { kind: 'b', ...wire }, { kind: 'b', ...stored }],
    ['a codec', z.object({ unitPrice: cents }).transform(keep), { unit_price: 500 }, stored],
    ['a codec after a preprocessor', z.preprocess(keep, cents.nullable()), 500, 5],
    ['a codec that is piped into', z.number().pipe(cents.transform(keep)), 500, 5],
  ])('in %s', async (_, field, sent, held) => {
    const { receive, echo } = (await connect())(shape({ field }, { aliases: 'snake_case' }))
    expect(await receive({ field: sent })).toEqual({ field: held })
    expect(await echo({ field: held })).toEqual({ sent: { field: sent }, stored: { field: held } })
  })

  it('with a declared alias, and beside what the transform has added', async () => {
    const priced = z.object({ price: z.number().meta({ alias: 'EUR' }) })
    const { echo } = await withField(priced.transform(line => ({ ...line, isFree: !line.price })))
    expect((await echo({ field: { price: 5, isFree: false } })).sent).toEqual({ field: { EUR: 5, isFree: false } })
  })
})

describe('a deep patch', () => {
  const channel = { on: z.boolean().default(false), level: z.number() }

  it.each([
    ['a record', z.record(z.string(), z.object(channel)), fields => ({ mail: fields })],
    ['a union', z.union([z.object({ other: z.string() }), z.object(channel)]), fields => fields],
    ['a discriminated union', z.discriminatedUnion('type', [z.object({ type: z.literal('a') }), z.object({ type: z.literal('b'), ...channel })]), fields => ({ type: 'b', ...fields })],
  ])('fills in no defaults inside %s, and checks what is there', async (_, field, holding) => {
    const { receive, echo } = await withField(field)
    await receive({ field: holding({ on: true, level: 1 }) })
    expect((await echo({ field: holding({ level: 2 }) }, 'patch')).stored).toEqual({ field: holding({ on: true, level: 2 }) })
    await expect(echo({ field: holding({ level: 'high' }) }, 'patch')).rejects.toThrow('does not fit')
  })
})

it('under "warn", the good fields of a bad row are decoded like those of the others', async () => {
  const price = z.codec(z.number(), z.number(), { decode: cents => cents / 100, encode: euros => euros * 100 })
  const { receive } = (await connect())(z.object({ title: z.string(), price }), { validate: 'warn' })
  expect(await receive({ title: null, price: 500 })).toEqual({ title: null, price: 5 })
  expect(takeLogs()).toHaveLength(1)
})
