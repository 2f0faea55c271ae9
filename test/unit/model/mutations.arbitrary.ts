import * as fc from 'fast-check'
import { shape } from 'nuxt-shapestore/runtime'

export const rowShape = shape(f => ({ id: f.number().optional(), kind: f.string(), size: f.number() }))

const id = fc.integer({ min: 0, max: 7 })
const kind = fc.constantFrom('a', 'b', 'c')
const size = fc.integer({ min: 0, max: 4 })
const record = (fields, requiredKeys = Object.keys(fields)) => fc.record(fields, { requiredKeys, noNullPrototype: true })

/** Identifiers repeat often, and are sometimes missing. */
const row = record({ id, kind, size }, ['kind', 'size'])
const partial = record({ id, kind, size }, [])
const some = item => fc.array(item, { maxLength: 5 })

/** A mutation of a list, as its name and arguments. */
export const mutation = fc.oneof(
  fc.tuple(fc.constant('set'), fc.array(row, { maxLength: 9 })),
  { weight: 3, arbitrary: fc.tuple(fc.constant('add'), some(row), record({ prepend: fc.boolean(), unique: fc.boolean(), by: fc.constant('kind') }, [])) },
  { weight: 3, arbitrary: fc.tuple(fc.constant('patch'), some(partial), record({ by: fc.constant('kind') }, [])) },
  fc.tuple(fc.constant('remove'), fc.array(partial, { maxLength: 2 })),
  fc.tuple(fc.constant('move'), id, fc.integer({ min: -1, max: 9 })),
  fc.tuple(fc.constant('reset')),
)
