import type { $ZodType } from 'zod/v4/core'
import { getOwn, isPlain, sameItems } from '../base/value'
import type { Fields } from '../base/value'
import { checkStored } from '../shape/decode'
import { definitionOf, fieldsOf, isObjectSchema, unwrap } from '../shape/inspect'
import type { ObjectSchema } from '../shape/inspect'
import { haveOneForm, sharedFields } from '../shape/shared-fields'

const DEEPEST = 8

/** What a schema describes beneath its wrappers, its arrays, and a union with `null`. */
export function rowShapeIn(schema: $ZodType): ObjectSchema | undefined {
  const inner = unwrap(schema)
  const definition = definitionOf(inner)
  if (isObjectSchema(inner)) return inner
  if (definition.type === 'array') return rowShapeIn(definition.element)
  return definition.type === 'union' ? definition.options.map(rowShapeIn).find(Boolean) : undefined
}

/** The shape of the copies at a path, if the path leads to objects. */
export function copyShapeAt(shape: ObjectSchema | undefined, [name, ...rest]: string[]): ObjectSchema | undefined {
  if (!shape || name === undefined) return shape
  const field = getOwn(fieldsOf(shape), name)
  return copyShapeAt(field && rowShapeIn(field), rest)
}

/** Replaces each object at a path, through any arrays. Whatever has not changed keeps its identity. */
export function mapAt<TValue>(value: TValue, path: string[], map: (object: Fields) => unknown, depth = 0): TValue {
  if (Array.isArray(value)) {
    const items = value.map(item => mapAt(item, path, map, depth))
    return sameItems(items, value) ? value : Object.freeze(items) as TValue
  }
  if (!isPlain(value)) return value
  const name = path[depth]
  if (name === undefined) return map(value) as TValue
  const next = mapAt(value[name], path, map, depth + 1)
  return next === value[name] ? value : Object.freeze({ ...value, [name]: next })
}

/** Whether a schema holds rows of a shape, at any depth. A getter may make new schemas without end. */
function leadsTo(schema: $ZodType, shape: ObjectSchema, seen: $ZodType[] = []): boolean {
  const rows = rowShapeIn(schema)
  if (!rows || seen.includes(rows)) return false
  const isThere = rows === shape || seen.length > DEEPEST
  return isThere || Object.values(fieldsOf(rows)).some(field => leadsTo(field, shape, [...seen, rows]))
}

/**
 * The fields that a copy has in common with a row. A thinner object is not one. Nor is a field that leads back to the
 * copy's own shape: the server has to cut such a circle short, so that copy says nothing of the row.
 */
export function commonFields(copy: ObjectSchema, row: ObjectSchema): string[] {
  const [mine, theirs] = [fieldsOf(copy), fieldsOf(row)]
  const shared = sharedFields(copy, row)
  const isCommon = (name: string) => shared.includes(name)
    || (Object.hasOwn(theirs, name) && haveOneForm(unwrap(mine[name]!), unwrap(theirs[name]!)))
  return Object.keys(mine).filter(name => !leadsTo(mine[name]!, copy) && isCommon(name))
}

/** The named fields of a value that a shape can hold. One side may allow a `null` that the other does not. */
export function fieldsFor(shape: ObjectSchema, names: readonly string[], value: Fields): Fields {
  const fields: Fields = {}
  for (const name of names) {
    const item = value[name]
    const fits = item !== null || checkStored(shape, { [name]: item }, 'partial').success
    if (item !== undefined && fits) fields[name] = item
  }
  return fields
}
