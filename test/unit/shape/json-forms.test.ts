import { ActionValidationError, createStore } from 'nuxt-shapestore/runtime'
import { describe, expect, it } from 'vitest'
import { z } from 'zod'
import * as mini from 'zod/mini'
import { serve } from '../../support/server'
import { connect } from './through-actions'

const withField = async field => (await connect())(z.object({ field }))

describe('dates', () => {
  it.each([
    ['2026-04-03', '2026-04-03T00:00:00.000Z'],
    ['2026-04-03T10:20', '2026-04-03T10:20:00.000Z'],
    ['2026-04-03 10:20:30', '2026-04-03T10:20:30.000Z'],
    ['2026-04-03t10:20:30.5z', '2026-04-03T10:20:30.500Z'],
    ['2026-04-03T10:20:30.123456789Z', '2026-04-03T10:20:30.123Z'],
    ['2026-04-03T10:20:30+02:00', '2026-04-03T08:20:30.000Z'],
    ['2026-04-03T10:20:30-0530', '2026-04-03T15:50:30.000Z'],
    ['2026-04-03 10:20:30+02', '2026-04-03T08:20:30.000Z'],
    ['2028-02-29', '2028-02-29T00:00:00.000Z'],
    ['0001-01-01T00:00:00', '0001-01-01T00:00:00.000Z'],
    ['+275760-09-13T00:00:00.000Z', '+275760-09-13T00:00:00.000Z'],
  ])('reads %s and sends it as %s', async (text, iso) => {
    const { receive, echo } = await withField(z.date())
    const row = await receive({ field: text })
    expect(row.field).toEqual(new Date(iso))
    expect((await echo(row)).sent).toEqual({ field: iso })
  })

  it.each(['03/04/2026', '3.4.26', '2026-02-30', '2026-13-01', '2026-04-03T25:00'])('refuses %s by name, where the schema coerces too', async (text) => {
    for (const field of [z.date(), z.coerce.date(), mini.date()]) {
      const { receive, store } = await withField(field)
      await expect(receive({ field: text })).rejects.toThrow(/field: .*expected date.*ISO 8601/)
      expect(store.view.row.value).toEqual({ field: new Date(0) })
    }
  })

  it('leaves a date-like string alone where the field is a string', async () => {
    expect(await (await withField(z.union([z.iso.date(), z.date()]))).receive({ field: '2026-04-03' })).toEqual({ field: '2026-04-03' })
  })

  it('stores what was sent for a date that it cannot read, when validation is off', async () => {
    const { receive } = (await connect())(z.object({ field: z.date() }), { validate: 'off' })
    expect(await receive({ field: '2026-02-30' })).toEqual({ field: '2026-02-30' })
  })
})

describe('bigints', () => {
  it('reads digit strings and safe integers, and sends digit strings', async () => {
    const { receive, echo } = await withField(z.array(z.bigint()))
    const row = await receive({ field: ['-9007199254740993', 7] })
    expect(row).toEqual({ field: [-9007199254740993n, 7n] })
    expect((await echo(row)).sent).toEqual({ field: ['-9007199254740993', '7'] })
  })

  it.each([[z.bigint()], [z.coerce.bigint()], [z.int64().nullable()]])('never rounds an integer past 2^53 (%#)', async (field) => {
    await expect((await withField(field)).receive('{"field":9007199254740993}')).rejects.toThrow(/field: .*must be sent as a string/)
  })

  it.each(['', '1.5', '0x10', 1.5])('refuses %j', async (field) => {
    await expect((await withField(z.bigint())).receive({ field })).rejects.toThrow(ActionValidationError)
  })
})

describe('sets and maps', () => {
  it.each([
    ['a set', z.set(z.date()), new Set([new Date(0)]), ['1970-01-01T00:00:00.000Z']],
    ['a map with text keys', z.map(z.string(), z.bigint()), new Map([['7', 1n]]), { 7: '1' }],
    ['a map with number keys', z.map(z.number(), z.string()), new Map([[7, 'a']]), { 7: 'a' }],
    ['an empty map', z.map(z.string(), z.string()), new Map(), {}],
  ])('sends and reads %s', async (_, field, stored, wire) => {
    expect(await (await withField(field)).echo({ field: stored })).toEqual({ sent: { field: wire }, stored: { field: stored } })
  })

  it('reads a map from entries', async () => {
    expect(await (await withField(z.map(z.number(), z.string()))).receive({ field: [[1, 'a']] })).toEqual({ field: new Map([[1, 'a']]) })
  })
})

describe('codecs and transforms', () => {
  const seconds = z.codec(z.int(), z.date(), { decode: n => new Date(n * 1000), encode: date => date.getTime() / 1000 })
  const cents = z.codec(z.int(), z.number(), { decode: n => n / 100, encode: n => Math.round(n * 100) })
  const point = z.codec(z.object({ x: z.int().meta({ alias: 'X' }) }), z.tuple([z.int()]), { decode: ({ x }) => [x], encode: ([x]) => ({ x }) })

  it.each([
    ['a codec', seconds.nullable(), new Date(5000), 5],
    ['codecs in an array', z.array(cents), [1.5], [150]],
    ['a codec in a union', z.union([z.literal('never'), seconds]), new Date(5000), 5],
    ['a codec with aliases on its wire side', point, [1], { X: 1 }],
    ['a codec after a codec', z.codec(z.string(), cents, { decode: Number, encode: String }), 1.5, '150'],
    ['a codec behind a pipe', z.int().pipe(cents), 1.5, 150],
    ['a codec before a pipe', cents.pipe(z.number().positive()), 1.5, 150],
    ['a string boolean', z.stringbool(), true, 'true'],
  ])('encodes and decodes %s', async (_, field, stored, wire) => {
    expect(await (await withField(field)).echo({ field: stored })).toEqual({ sent: { field: wire }, stored: { field: stored } })
  })

  it('encodes a value that fails a check, so that the server refuses the right thing', async () => {
    const price = z.codec(z.int(), z.number().max(10), { decode: n => n / 100, encode: n => n * 100 })
    const { echo } = (await connect())(z.object({ price }), { validate: 'off' })
    expect((await echo({ price: 20 })).sent).toEqual({ price: 2000 })
  })

  it('sends what a one-way transform made as it is', async () => {
    const { receive, echo } = await withField(z.string().transform(text => `${text}!`))
    expect((await echo(await receive({ field: 'a' }))).sent).toEqual({ field: 'a!' })
  })

  it('sends a codec\'s field beside a one-way transform, in a union too', async () => {
    const loud = z.string().transform(text => text.toUpperCase())
    const { echo } = await withField(z.union([z.object({ name: loud, free: z.literal(true) }), z.object({ name: loud, price: cents })]))
    expect((await echo({ field: { name: 'A', price: 1.5 } })).sent).toEqual({ field: { name: 'A', price: 150 } })
  })

  it('encodes a part of a union member once', async () => {
    const { echo } = (await connect())(z.object({ field: z.union([z.object({ price: cents, a: z.int() }), z.object({ price: cents, b: z.int() })]) }), { validate: 'off' })
    expect((await echo({ field: { price: 1.5 } })).sent).toEqual({ field: { price: 150 } })
  })

  it('gives a preprocessor the scalar that was sent', async () => {
    const { receive } = await withField(z.preprocess(text => new Date(`${text}T12:00Z`), z.date()))
    expect(await receive({ field: '2026-04-03' })).toEqual({ field: new Date('2026-04-03T12:00Z') })
  })
})

describe('keys that objects inherit', () => {
  const ownEntries = value => Object.getPrototypeOf(value) === Object.prototype && Object.entries(value)

  it('keeps a field named constructor as data, present or absent', async () => {
    const { receive, echo } = (await connect())(z.object({ constructor: z.string().optional(), toString: z.string().default('text') }))
    expect(ownEntries(await receive({}))).toEqual([['toString', 'text']])
    expect(ownEntries((await echo({ constructor: 'Ferrari' })).stored)).toEqual([['constructor', 'Ferrari'], ['toString', 'text']])
  })

  it.each([
    ['a record', z.record(z.string(), z.object({ admin: z.boolean() }))],
    ['a loose object', z.looseObject({})],
    ['an unknown value', z.unknown()],
  ])('keeps them as keys of %s', async (_, field) => {
    const { receive, echo } = await withField(field)
    const row = await receive('{"field":{"__proto__":{"admin":true},"constructor":{"admin":false}}}')
    const entries = [['__proto__', { admin: true }], ['constructor', { admin: false }]]
    expect(ownEntries(row.field)).toEqual(entries)
    expect(ownEntries((await echo(row)).sent.field)).toEqual(entries)
    expect({}.admin).toBeUndefined()
  })

  it('drops __proto__ like any other key outside the shape', async () => {
    const { receive } = await withField(z.date())
    expect(ownEntries(await receive('{"field":"2026-04-03","__proto__":{"admin":true}}'))).toEqual([['field', new Date('2026-04-03')]])
  })

  it('carries a wire field named __proto__ through an alias', async () => {
    const { sent, stored } = await (await withField(z.string().meta({ alias: '__proto__' }))).echo({ field: 'a' })
    expect([ownEntries(sent), stored]).toEqual([[['__proto__', 'a']], { field: 'a' }])
  })

  it('says how to name a field __proto__, which Zod cannot parse', async () => {
    const { receive } = (await connect())(z.object({ ['__proto__']: z.string() }))
    await expect(receive('{"__proto__":"a"}')).rejects.toThrow('.meta({ alias: "__proto__" })')
  })

  it('keeps them as identifiers, and as the keys of a record model', async () => {
    const rows = [{ id: '__proto__' }, { id: 'constructor' }]
    const server = await serve(({ path }) => path === '/list' ? rows : Object.fromEntries(rows.map(row => [row.id, [row]])))
    const row = z.object({ id: z.string() })
    const { action, view } = createStore({
      name: 'keys',
      model: ({ many }) => ({ list: many(row), record: many(row, { kind: 'record' }) }),
      view: ({ from, lookup }) => ({ byId: lookup('list'), record: from('record') }),
      action: ({ api }) => ({
        list: api.get({ url: `${server.url}/list` }, { model: 'list', mode: 'set' }),
        record: api.get({ url: `${server.url}/record` }, { model: 'record', mode: 'set' }),
      }),
    })
    await Promise.all([action.list(), action.record()])
    expect(['__proto__', 'constructor', 'toString'].map(view.byId.value)).toEqual([...rows, undefined])
    expect(ownEntries(view.record.value)).toEqual(rows.map(row => [row.id, [row]]))
  })
})
