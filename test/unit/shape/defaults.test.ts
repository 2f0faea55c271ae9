import { createStore, shape } from 'nuxt-shapestore/runtime'
import { expect, it } from 'vitest'
import { z } from 'zod'
import * as mini from 'zod/mini'

const formats = 'string email url uuid cuid cuid2 ulid nanoid jwt emoji ipv4 ipv6 mac base64 base64url hex'.split(' ')

it.each([
  ...formats.map(name => [name, f => f[name](), '']),
  ['an ISO string', f => f.iso.datetime(), ''],
  ['a number', f => f.number().min(5), 0],
  ['an integer', f => f.int(), 0],
  ['a coerced number', f => f.coerce.number(), 0],
  ['a boolean', f => f.boolean(), false],
  ['a bigint', f => f.bigint(), 0n],
  ['a date', f => f.date(), new Date(0)],
  ['an array', f => f.array(f.string()), []],
  ['a tuple', f => f.tuple([f.string(), f.number()], f.date()), ['', 0]],
  ['a record', f => f.record(f.string(), f.number()), {}],
  ['a map', f => f.map(f.string(), f.number()), new Map()],
  ['a set', f => f.set(f.string()), new Set()],
  ['an object', f => f.object({ deep: f.object({ on: f.boolean() }) }), { deep: { on: false } }],
  ['an enum', f => f.enum(['b', 'a']), 'b'],
  ['a numeric enum', f => f.enum({ 3: 'High', 1: 'Low', High: 3, Low: 1 }), 3],
  ['a literal', f => f.literal([7, 8]), 7],
  ['a union', f => f.union([f.number(), f.string()]), 0],
  ['a discriminated union', f => f.discriminatedUnion('is', [f.object({ is: f.literal('a'), n: f.int() }), f.object({ is: f.literal('b') })]), { is: 'a', n: 0 }],
  ['an intersection', f => f.object({ a: f.int() }).and(f.object({ b: f.string() })), { a: 0, b: '' }],
  ['an intersection of scalars', f => f.string().and(f.email()), ''],
  ['an optional', f => f.optional(f.number()), 0],
  ['a nullable', f => f.nullable(f.date()), new Date(0)],
  ['a default', f => f.string().default('draft').optional(), 'draft'],
  ['a default of null', f => f.string().nullable().default(null), null],
  ['a default under a transform', f => f.string().default('four').transform(text => text.length), 4],
  ['a default under a pipe', f => f.string().default('a').pipe(f.string().min(1)), 'a'],
  ['a prefault', f => f.string().trim().prefault(' a '), 'a'],
  ['a catch', f => f.number().catch(5), 0],
  ['a transform', f => f.string().transform(text => text.split('')), []],
  ['a codec', f => z.codec(f.number(), f.date(), { decode: n => new Date(n), encode: Number }), new Date(0)],
  ['a preprocessor', f => z.preprocess(Number, f.number()), 0],
  ['a lazy', f => f.lazy(() => f.string()), ''],
  ['any', f => f.any(), undefined],
  ['unknown', f => f.unknown(), undefined],
  ['never', f => f.never(), undefined],
])('builds the zero value of %s', (_, field, zero) => {
  expect(shape(f => ({ field: field(f) })).defaults()).toStrictEqual({ field: zero })
})

it('starts a model of a zod/mini schema at its zero value', () => {
  const schema = mini.object({ at: mini.date(), state: mini._default(mini.string(), 'new'), size: mini.optional(mini.int()) })
  const { view } = createStore({ name: 'mini', model: ({ one }) => ({ row: one(schema) }), view: ({ from }) => ({ row: from('row') }) })
  expect(view.row.value).toEqual({ at: new Date(0), state: 'new', size: 0 })
})

const post = shape(f => ({
  title: f.string().default('Untitled'),
  tags: f.array(f.object({ name: f.string() })).default([{ name: 'new' }]),
  author: f.object({ name: f.string(), home: f.object({ city: f.string(), zip: f.string() }) }).nullable(),
  at: f.date(),
}))

it('merges overrides into nested objects and replaces arrays', () => {
  expect(post.defaults({ title: undefined, tags: [], author: { home: { city: 'Oslo' } }, at: new Date(5) }))
    .toStrictEqual({ title: 'Untitled', tags: [], author: { name: '', home: { city: 'Oslo', zip: '' } }, at: new Date(5) })
  expect(post.defaults({ author: null }).author).toBeNull()
})

it('builds a writable value that shares nothing with the last, a default or the overrides', () => {
  const before = structuredClone(post.defaults())
  const draft = post.defaults()
  draft.tags[0].name = 'changed'
  draft.author.home.city = 'Oslo'
  draft.at.setTime(1)
  expect(post.defaults()).toStrictEqual(before)

  const overrides = { tags: [{ name: 'given' }] }
  post.defaults(overrides).tags[0].name = 'changed'
  expect(overrides).toEqual({ tags: [{ name: 'given' }] })
})

it('calls a default function each time', () => {
  let next = 1
  const { defaults } = shape(f => ({ id: f.number().default(() => next++) }))
  expect(defaults().id).not.toBe(defaults().id)
})

it('ends a recursion at the first part that may be left out', () => {
  const node = shape(f => ({
    children: f.array(f.lazy(() => node)),
    parent: f.lazy(() => node).nullable(),
    either: f.union([f.lazy(() => node), f.number()]),
    get next() {
      return node.optional()
    },
  }))
  expect(node.defaults()).toStrictEqual({ children: [], parent: null, either: 0, next: undefined })
})

it('ends a recursion that runs through the schema that a shape was made from', () => {
  const node = z.object({ name: z.string(), parent: z.lazy(() => node).nullable() })
  expect(shape(node).defaults()).toStrictEqual({ name: '', parent: null })
})

it('ends a recursion that branches and builds a new schema at each step', () => {
  const tree = () => z.object(Object.fromEntries(['a', 'b', 'c', 'd', 'e'].map(name => [name, z.lazy(tree).optional()])))
  expect(Object.values(shape(tree()).defaults())).toEqual(Array.from({ length: 5 }))
})
