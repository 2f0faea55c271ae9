import { shape } from 'nuxt-shapestore/runtime'
import { describe, expect, it } from 'vitest'
import { z } from 'zod'
import * as mini from 'zod/mini'
import { connect } from './through-actions'

const snake = { aliases: 'snake_case' }
const kebab = { aliases: 'kebab-case' }

/** Sends a row, and expects it on the wire as given, and back as it was. */
async function expectOnWire(schema, row, wire) {
  const { echo } = (await connect())(schema)
  expect(await echo(row)).toEqual({ sent: wire, stored: row })
}

describe('a convention for aliases', () => {
  it.for([
    ['dueOn', 'due_on', 'due-on'],
    ['title', 'title', 'title'],
    ['userID', 'user_id', 'user-id'],
    ['HTMLBody', 'html_body', 'html-body'],
    ['imageURLs', 'image_urls', 'image-urls'],
    ['line2', 'line2', 'line2'],
    ['sha256Sum', 'sha256_sum', 'sha256-sum'],
    ['isAUser', 'is_a_user', 'is-a-user'],
    ['_id', '_id', '_id'],
    ['first_name', 'first_name', 'first-name'],
    ['caféÉtage', 'café_étage', 'café-étage'],
    ['toString', 'to_string', 'to-string'],
  ])('spells %s as %s or %s', async ([name, inSnake, inKebab]) => {
    await expectOnWire(shape({ [name]: z.number() }, snake), { [name]: 1 }, { [inSnake]: 1 })
    await expectOnWire(shape({ [name]: z.number() }, kebab), { [name]: 1 }, { [inKebab]: 1 })
  })

  const place = z.object({ zipCode: z.string() })
  const [stored, sent] = [{ zipCode: 'N1' }, { zip_code: 'N1' }]

  it.for([
    ['an object', place, stored, sent],
    ['wrappers', place.readonly().nullable().optional().default(null), stored, sent],
    ['an array', z.array(place), [stored], [sent]],
    ['a tuple', z.tuple([place], place), [stored, stored], [sent, sent]],
    ['a set', z.set(place), new Set([stored]), [sent]],
    ['a record, whose keys are data', z.record(z.string(), place), { myHome: stored }, { myHome: sent }],
    ['a map, whose keys are data', z.map(z.string(), place), new Map([['myHome', stored]]), { myHome: sent }],
    ['further keys, which are data', z.object({}).catchall(place), { myHome: stored }, { myHome: sent }],
    ['a union', z.union([z.string(), place]), stored, sent],
    ['an intersection', place.and(z.object({ isMain: z.boolean() })), { ...stored, isMain: true }, { ...sent, is_main: true }],
    ['a lazy schema', z.lazy(() => place), stored, sent],
    ['a preprocessor', z.preprocess(value => value, place), stored, sent],
    ['a codec', z.codec(place, z.string(), { decode: given => given.zipCode, encode: zipCode => ({ zipCode }) }), 'N1', sent],
    ['zod/mini', mini.array(mini.object({ zipCode: mini.string() })), [stored], [sent]],
    ['nothing of unknown form', z.unknown(), stored, stored],
  ])('reaches into %s', ([, field, value, wire]) =>
    expectOnWire(shape({ homePlace: field }, snake), { homePlace: value }, { home_place: wire }))

  it('yields to the alias of a field, and to the convention of a nested shape', () => {
    const inner = shape({ zipCode: z.string() }, kebab)
    const outer = shape({ fullName: z.string().meta({ alias: 'NAME' }).optional(), homePlace: inner }, snake)
    expect(outer.shape.homePlace.defaults()).toEqual({ zipCode: '' })
    return expectOnWire(outer, { fullName: 'Ann', homePlace: stored }, { NAME: 'Ann', home_place: { 'zip-code': 'N1' } })
  })

  it('changes no schema that is also used elsewhere', async () => {
    const text = z.string()
    const base = z.object({ firstName: text, lastName: text, homePlace: place })
    const row = { firstName: 'A', lastName: 'B', homePlace: stored }
    const inSnake = shape(base, snake)
    await expectOnWire(inSnake, row, { first_name: 'A', last_name: 'B', home_place: sent })
    await expectOnWire(shape(inSnake, kebab), row, { 'first-name': 'A', 'last-name': 'B', 'home-place': { 'zip-code': 'N1' } })
    await expectOnWire(base, row, row)
  })

  it('is carried through extend, pick and omit, to added fields too', async () => {
    const base = shape({ rowId: z.number(), fullName: z.string() }, snake)
    const picked = shape.extend(shape.pick(base, { rowId: true }), { homePlace: place })
    await expectOnWire(picked, { rowId: 1, homePlace: stored }, { row_id: 1, home_place: sent })
    const omitted = shape.extend(shape.omit(base.refine(() => true), { rowId: true }), f => ({ isNew: f.boolean() }))
    await expectOnWire(omitted, { fullName: 'A', isNew: true }, { full_name: 'A', is_new: true })
    await expectOnWire(base.partial(), { fullName: 'A' }, { full_name: 'A' })
  })

  it('follows a recursive shape', async () => {
    const node = shape({
      nodeName: z.string(),
      get childNodes() {
        return z.array(node)
      },
      nextNode: z.lazy(() => node).optional(),
    }, snake)
    const leaf = [{ nodeName: 'b', childNodes: [] }, { node_name: 'b', child_nodes: [] }]
    await expectOnWire(
      node,
      { nodeName: 'a', childNodes: [{ ...leaf[0], nextNode: leaf[0] }] },
      { node_name: 'a', child_nodes: [{ ...leaf[1], next_node: leaf[1] }] },
    )
    expect(node.defaults()).toEqual({ nodeName: '', childNodes: [] })
  })

  it('keeps checks, metadata and fresh defaults, and parses by the fields\' own names', () => {
    let count = 0
    const fields = { rowKey: z.string().min(2).meta({ identifier: true }), serial: z.number().default(() => count++) }
    const row = shape(z.object(fields).refine(({ rowKey }) => rowKey !== 'no'), snake)
    expect(['a', 'no', 'ok'].map(rowKey => row.safeParse({ rowKey }).success)).toEqual([false, false, true])
    expect(row.defaults().serial).not.toBe(row.defaults().serial)
    expect(row.shape.rowKey.meta()).toEqual({ identifier: true })
  })

  it('refuses an unknown convention, and two fields with one name on the wire', async () => {
    expect(() => shape({}, { aliases: 'snake' })).toThrow('`aliases` is \'snake_case\' or \'kebab-case\', not "snake"')
    expect(() => shape({ userId: z.int(), userID: z.int() }, snake).defaults()).toThrow('"userId" and "userID" are both "user_id"')
    const told = shape({ userId: z.int(), userID: z.int().meta({ alias: 'uid' }) }, snake)
    await expectOnWire(told, { userId: 1, userID: 2 }, { user_id: 1, uid: 2 })
  })
})
