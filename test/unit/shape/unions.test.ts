import { createResource, createStore, shape } from 'nuxt-shapestore/runtime'
import { describe, expect, it } from 'vitest'
import { z } from 'zod'
import { serve } from '../../support/server'
import { connect } from './through-actions'

const base = z.object({ petKey: z.number().meta({ identifier: true }), bornAt: z.date() })
const cat = { petKind: z.literal('cat'), livesLeft: z.number() }
const dog = { petKind: z.literal('dog'), chipNumber: z.bigint() }
const tagged = ({ petKind, ...fields }) => z.object({ petKind }).and(base.and(z.object({ petKind: z.string(), ...fields })))

const FORMS = {
  'a union': z.union([base.extend(cat), base.extend(dog)]),
  'a discriminated union': z.discriminatedUnion('petKind', [base.extend(cat), base.extend(dog)]),
  'a union of intersections': z.union([tagged(cat), tagged(dog)]),
  'an intersection with a union': base.and(z.discriminatedUnion('petKind', [z.object(cat), z.object(dog)])),
  'a lazy, readonly union': z.lazy(() => z.union([z.lazy(() => base.extend(cat)), base.extend(dog).readonly()])).readonly(),
  'an intersection with an empty part': z.union([base.extend(cat), base.extend(dog)]).and(z.unknown()),
}

const born = '2020-01-02T00:00:00.000Z'
const tom = { petKey: 1, bornAt: new Date(born), petKind: 'cat', livesLeft: 9 }
const rex = { petKey: 2, bornAt: new Date(born), petKind: 'dog', chipNumber: 7n }
const wire = [
  { pet_key: 1, born_at: born, pet_kind: 'cat', lives_left: 9 },
  { pet_key: 2, born_at: born, pet_kind: 'dog', chip_number: '7' },
]

describe.for(Object.entries(FORMS))('%s as the shape of a row', ([, schema]) => {
  const petShape = shape(schema, { aliases: 'snake_case' })

  it('is read and written by the names of each member', async () => {
    const { echo } = (await connect())(petShape)
    expect(await echo(tom)).toEqual({ sent: wire[0], stored: tom })
    expect(await echo(rex)).toEqual({ sent: wire[1], stored: rex })
  })

  it('takes a patch that does not name its member', async () => {
    const { receive, echo } = (await connect())(petShape)
    await receive(wire[1])
    expect(await echo({ chipNumber: 8n }, 'patch')).toEqual({ sent: { chip_number: '8' }, stored: { ...rex, chipNumber: 8n } })
    await expect(echo({ chipNumber: 'x' }, 'patch')).rejects.toThrow(/chipNumber: .*expected bigint/)
  })

  it('names the field at fault in the member that a reply claims to be', async () => {
    const { receive } = (await connect())(petShape)
    await expect(receive({ ...wire[1], chip_number: null })).rejects.toThrow(/"row"\. chipNumber: [^;]*$/)
    await expect(receive({ ...wire[1], pet_kind: 'eel' })).rejects.toThrow('petKind')
  })

  it('serves a resource, by its marked identifier', async () => {
    const server = await serve(({ method }) => Response.json(method === 'GET' ? wire : { ...wire[1], chip_number: 8 }))
    const pets = createResource({ name: 'pets', shape: petShape, url: server.url, revalidate: false })
    await pets.action.list()
    await pets.action.update({ params: { petKey: '2' }, body: { chipNumber: 8n } })
    expect(pets.view.list.value).toEqual([tom, { ...rex, chipNumber: 8n }])
    expect(pets.view.list.value.every(Object.isFrozen)).toBe(true)
  })

  it('checks local writes', () => {
    const { model } = createStore({ name: 'pets', model: ({ many }) => ({ list: many(schema, { validate: true }) }) })
    model.list.set([tom, rex])
    model.list.patch({ petKey: 1, livesLeft: 8 })
    expect(() => model.list.patch({ petKey: 1, livesLeft: 'few' })).toThrow('livesLeft')
    expect(() => model.list.add({ ...tom, petKey: 3, petKind: 'dog' })).toThrow('chipNumber')
  })

  it('has the zero value of the first member, or of the one that the overrides name', () => {
    const zero = { petKey: 0, bornAt: new Date(0) }
    expect(petShape.defaults()).toEqual({ ...zero, petKind: 'cat', livesLeft: 0 })
    expect(petShape.defaults({ petKind: 'dog' })).toEqual({ ...zero, petKind: 'dog', chipNumber: 0n })
    expect(shape({ pet: schema }).defaults({ pet: { petKind: 'dog' } }).pet).toEqual({ ...zero, petKind: 'dog', chipNumber: 0n })
  })

  it('can be extended, picked and omitted', async () => {
    const draft = shape.extend(shape.omit(petShape, { petKey: true }), { ownerName: z.string(), bornAt: z.number() })
    const row = { petKind: 'dog', chipNumber: 7n, bornAt: 2020, ownerName: 'Ann' }
    const sent = { pet_kind: 'dog', chip_number: '7', born_at: 2020, owner_name: 'Ann' }
    expect(await (await connect())(draft).echo(row)).toEqual({ sent, stored: row })
    expect(shape.pick(petShape, { petKey: true }).parse({ petKey: 2 })).toEqual({ petKey: 2 })
  })
})

describe('an intersection', () => {
  const cents = () => z.codec(z.int(), z.number(), { decode: sent => sent / 100, encode: price => price * 100 })

  it('encodes a field that both sides declare once', async () => {
    const { echo } = (await connect())(z.object({ price: cents() }).and(z.object({ price: cents() })))
    expect(await echo({ price: 2 })).toEqual({ sent: { price: 200 }, stored: { price: 2 } })
  })

  it('renames the nested fields of both sides', async () => {
    const side = name => z.object({ homePlace: z.object({ [name]: z.string() }) })
    const { echo } = (await connect())(shape(side('zipCode').and(side('cityName')), { aliases: 'snake_case' }))
    const row = { homePlace: { zipCode: 'N1', cityName: 'Bath' } }
    expect(await echo(row)).toEqual({ sent: { home_place: { zip_code: 'N1', city_name: 'Bath' } }, stored: row })
  })

  it('keeps further keys where one side is a record', async () => {
    const { receive, echo } = (await connect())(z.object({ id: z.number() }).and(z.record(z.string(), z.number())))
    await receive({ id: 1, likes: 2 })
    expect((await echo({ shares: 3 }, 'patch')).stored).toEqual({ id: 1, likes: 2, shares: 3 })
  })

  it('checks the fields beside a transform, and a refinement of the whole', () => {
    const sized = z.object({ size: z.string().transform(Number) }).and(z.object({ id: z.number() }))
    const ranged = z.object({ id: z.number() }).and(z.union([z.object({}), base])).refine(({ id }) => id !== 0)
    const { model } = createStore({
      name: 'rows',
      model: ({ one }) => ({ sized: one(sized, { validate: true }), ranged: one(ranged, { validate: true }) }),
    })
    model.sized.set({ id: 1, size: 2 })
    expect(() => model.sized.set({ id: 'one', size: 2 })).toThrow('id')
    model.ranged.set({ id: 1 })
    expect(() => model.ranged.set({ id: 0 })).toThrow('the value')
  })
})

it('sends and reads a patch by the names of the member that has its fields, though another would pass it', async () => {
  const loose = z.union([z.object({ livesLeft: z.number().optional() }), z.object({ barkVolume: z.number(), id: z.int() })])
  const { echo } = (await connect())(shape(loose, { aliases: 'snake_case' }))
  expect(await echo({ barkVolume: 3 }, 'patch')).toMatchObject({ sent: { bark_volume: 3 }, stored: { barkVolume: 3 } })
})

it('takes a lazy schema that refers to the shape that is being made', () => {
  const tree = shape(z.lazy(() => z.object({ name: z.string(), parent: tree.nullable() })), { aliases: 'snake_case' })
  expect(tree.defaults()).toEqual({ name: '', parent: null })
})

it.for([
  z.union([base, z.string()]),
  z.union([]),
  base.and(z.array(base)),
  base.nullable(),
  z.lazy(() => z.string()),
  z.record(z.string(), z.number()),
])('refuses a schema that allows more than objects with fields (%#)', (schema) => {
  const define = () => createStore({ name: 'rows', model: ({ many }) => ({ list: many(schema) }) })
  expect(define).toThrow('many() takes a shape or a Zod 4 object schema')
})
