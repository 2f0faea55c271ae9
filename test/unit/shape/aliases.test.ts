import { createStore, shape } from 'nuxt-shapestore/runtime'
import { expect, it } from 'vitest'
import { z } from 'zod'
import * as mini from 'zod/mini'
import { takeLogs } from '../../support/logs'
import { serve } from '../../support/server'
import { connect } from './through-actions'

const person = z.object({ firstName: z.string().meta({ alias: 'first-name' }) })
const [ada, wireAda] = [{ firstName: 'Ada' }, { 'first-name': 'Ada' }]
const pet = z.discriminatedUnion('kind', [
  z.object({ kind: z.literal('cat').meta({ alias: 'pet_kind' }), name: z.string().meta({ alias: 'cat_name' }) }),
  z.object({ kind: z.literal('dog').meta({ alias: 'pet_kind' }), name: z.string().meta({ alias: 'dog_name' }) }),
])

it.each([
  ['an object', person, ada, wireAda],
  ['wrappers', person.readonly().nullable().default(null), ada, wireAda],
  ['arrays', z.array(z.array(person)), [[ada]], [[wireAda]]],
  ['a tuple', z.tuple([z.number(), person], person), [1, ada, ada], [1, wireAda, wireAda]],
  ['a record, but not its keys', z.record(z.string(), person), { firstName: ada }, { firstName: wireAda }],
  ['a catchall', z.object({}).catchall(person), { any: ada }, { any: wireAda }],
  ['a map', z.map(z.string(), person), new Map([['a', ada]]), { a: wireAda }],
  ['the keys of a map', z.map(person, z.number()), new Map([[ada, 1]]), [[wireAda, 1]]],
  ['a set', z.set(person), new Set([ada]), [wireAda]],
  ['a union', z.array(z.union([z.string(), z.array(person), person])), ['a', [ada], ada], ['a', [wireAda], wireAda]],
  ['a discriminated union', z.array(pet), [{ kind: 'dog', name: 'Rex' }, { kind: 'cat', name: 'Tom' }], [{ pet_kind: 'dog', dog_name: 'Rex' }, { pet_kind: 'cat', cat_name: 'Tom' }]],
  ['an intersection', person.and(z.object({ age: z.int().meta({ alias: 'years' }) })), { ...ada, age: 1 }, { ...wireAda, years: 1 }],
  ['lazy', z.lazy(() => person), ada, wireAda],
  ['a preprocessor', z.preprocess(value => value, person), ada, wireAda],
  ['a pipe', person.pipe(z.object({ firstName: z.string().min(1) })), ada, wireAda],
  ['zod/mini', mini.array(mini.object({ firstName: mini.string().check(mini.meta({ alias: 'first-name' })) })), [ada], [wireAda]],
])('renames fields in both directions inside %s', async (_, field, stored, wire) => {
  const { echo } = (await connect())(z.object({ field: z.optional(field).meta({ alias: 'the-field' }) }))
  expect(await echo({ field: stored })).toEqual({ sent: { 'the-field': wire }, stored: { field: stored } })
})

it('renames fields at every level of a recursive shape', async () => {
  const node = shape({
    nodeName: z.string().meta({ alias: 'name' }),
    get children() {
      return z.array(node).meta({ alias: 'kids' })
    },
  })
  const grow = (depth, name, children) => ({ [name]: `n${depth}`, [children]: depth ? [grow(depth - 1, name, children)] : [] })
  const stored = grow(50, 'nodeName', 'children')
  expect(await (await connect())(node).echo(stored)).toEqual({ sent: grow(50, 'name', 'kids'), stored })
})

it('renames fields of a recursion that branches and builds a new schema at each step', async () => {
  const tree = () => z.object({
    at: z.int().meta({ alias: 'n' }),
    ...Object.fromEntries(['a', 'b', 'c', 'd', 'e'].map(name => [name, z.lazy(tree).optional()])),
  })
  expect((await (await connect())(tree()).echo({ at: 1, b: { at: 2, e: { at: 3 } } })).sent).toEqual({ n: 1, b: { n: 2, e: { n: 3 } } })
})

it('reads each node of a recursive union a bounded number of times', async () => {
  let reads = 0
  const counted = z.string().refine(() => ++reads).meta({ alias: 'node_label' })
  const child = z.lazy(() => node).optional()
  const node = z.discriminatedUnion('kind', ['a', 'b', 'c'].map(kind => z.object({ kind: z.literal(kind), label: counted, child })))
  const grow = depth => ({ kind: 'c', label: 'x', ...depth && { child: grow(depth - 1) } })
  const { stored } = await (await connect())(z.object({ node })).echo({ node: grow(8) })
  expect(stored).toEqual({ node: grow(8) })
  expect(reads).toBeLessThanOrEqual(9 * 2)
})

it('reads a field by its own name where the alias is absent, and prefers the alias', async () => {
  const { receive } = (await connect())(person)
  expect(await receive({ firstName: 'Own' })).toEqual({ firstName: 'Own' })
  expect(await receive({ 'first-name': 'Alias', 'firstName': 'Own' })).toEqual({ firstName: 'Alias' })
  expect(await receive({ 'firstName': 'Own', 'first-name': 'Alias' })).toEqual({ firstName: 'Alias' })
})

it('keeps apart fields whose aliases are each other\'s names', async () => {
  const { echo, receive } = (await connect())(z.object({ id: z.string().optional().meta({ alias: 'uuid' }), legacyId: z.int().meta({ alias: 'id' }) }))
  expect(await echo({ id: 'a', legacyId: 1 })).toEqual({ sent: { uuid: 'a', id: 1 }, stored: { id: 'a', legacyId: 1 } })
  expect(await receive({ id: 2 })).toEqual({ legacyId: 2 })
})

it('fills two fields that have one alias', async () => {
  const { receive } = (await connect())(z.object({ day: z.string().meta({ alias: 'when' }), at: z.date().meta({ alias: 'when' }), when: z.string() }))
  expect(await receive({ when: '2026-04-03' })).toEqual({ day: '2026-04-03', at: new Date('2026-04-03'), when: '2026-04-03' })
})

it('renames the fields of a partial body, and sends keys outside the shape as given', async () => {
  const { echo } = (await connect())(z.object({ owner: person.extend({ age: z.int().meta({ alias: 'years' }) }) }))
  expect(await echo({ owner: { age: 3 }, notify: ada }, 'patch')).toEqual({ sent: { owner: { years: 3 }, notify: ada }, stored: { owner: { firstName: '', age: 3 } } })
})

it('renames a part of a union member by that member\'s aliases', async () => {
  const server = await serve(() => undefined)
  const { action } = createStore({
    name: 'pets',
    model: ({ one }) => ({ row: one(z.object({ pet: z.discriminatedUnion('kind', pet.options.map(option => option.extend({ age: z.int() }))) })) }),
    action: ({ api }) => ({ save: api.post({ url: server.url }, { model: 'row', mode: 'set' }) }),
  })
  await action.save({ body: { pet: { kind: 'dog', name: 'Rex' } } })
  expect(server.requests[0].body).toEqual({ pet: { pet_kind: 'dog', dog_name: 'Rex' } })
})

it('renames the fields of each row of a list body, and leaves the caller\'s rows alone', async () => {
  const server = await serve(({ body }) => body)
  const { action } = createStore({
    name: 'people',
    model: ({ many }) => ({ list: many(person) }),
    action: ({ api }) => ({ add: api.post({ url: server.url }, { model: 'list', mode: 'add' }) }),
  })
  const body = [{ ...ada }]
  expect(await action.add({ body })).toEqual({ list: [ada] })
  expect(server.requests[0].body).toEqual([wireAda])
  expect(body).toEqual([ada])
})

it.each(['warn', 'off'])('renames the fields of a faulty reply under validate: %s', async (validate) => {
  const { receive } = (await connect())(person.extend({ at: z.date() }), { validate })
  expect(await receive({ 'first-name': 7, 'at': '2026-04-03' })).toEqual({ firstName: 7, at: new Date('2026-04-03') })
  expect(takeLogs()).toHaveLength(validate === 'warn' ? 1 : 0)
})
