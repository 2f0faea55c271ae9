import type { $ZodType } from 'zod/v4/core'
import { equal, getOwn, isPlain, sameItems } from '../base/value'
import type { Fields } from '../base/value'
import { checkStored } from '../shape/decode'
import { typeOf } from '../shape/definition'
import { definitionOf, fieldsOf, isObjectSchema, perSchema, unwrap } from '../shape/inspect'
import type { ObjectSchema } from '../shape/inspect'
import { haveOneForm, sharedFields } from '../shape/shared-fields'

const DEEPEST = 8

/** What a schema describes beneath its wrappers, its arrays, a pipe's end, and a union with `null`. */
export function rowShapeIn(schema: $ZodType): ObjectSchema | undefined {
  const inner = unwrap(schema)
  const definition = definitionOf(inner)
  if (isObjectSchema(inner)) return inner
  if (definition.type === 'array') return rowShapeIn(definition.element)
  if (definition.type === 'pipe') return rowShapeIn(definition.out)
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

/** The objects at a path, through any arrays. */
export function copiesAt(value: unknown, path: string[], depth = 0, found: Fields[] = []): Fields[] {
  if (Array.isArray(value)) value.forEach(item => copiesAt(item, path, depth, found))
  else if (isPlain(value) && depth < path.length) copiesAt(value[path[depth]!], path, depth + 1, found)
  else if (isPlain(value)) found.push(value)
  return found
}

/** Whether two values agree in all that both have. */
export function agree(left: unknown, right: unknown): boolean {
  if (isPlain(left) && isPlain(right)) return Object.keys(left).every(name => agree(left[name], getOwn(right, name)))
  if (left === undefined || right === undefined) return true
  if (!Array.isArray(left) || !Array.isArray(right)) return equal(left, right)
  return left.length === right.length && left.every((item, index) => agree(item, right[index]))
}

/** Whether a schema holds rows of a shape, at any depth. A getter may make new schemas without end. */
function leadsTo(schema: $ZodType, shape: ObjectSchema, seen: $ZodType[] = []): boolean {
  const rows = rowShapeIn(schema)
  if (!rows || seen.includes(rows)) return false
  const isThere = rows === shape || seen.length > DEEPEST
  return isThere || Object.values(fieldsOf(rows)).some(field => leadsTo(field, shape, [...seen, rows]))
}

/** A copy's fields, but those that lead back to its shape: the server cuts such a circle short, so they say nothing. */
export const tellingFields = /* @__PURE__ */ perSchema((copy: ObjectSchema) =>
  Object.entries(fieldsOf(copy)).filter(([, field]) => !leadsTo(field, copy)).map(([name]) => name))

/** Whether two fields hold the same kind of value, however each comes by it or narrows it. */
function areAlike(left: $ZodType, right: $ZodType): boolean {
  const [mine, theirs] = [left, right].map(field => typeOf(field).replace('enum', 'string'))
  const isPrimitive = mine === theirs && /^(?:string|number|bigint|boolean|date)$/.test(mine!)
  return isPrimitive || haveOneForm(unwrap(left), unwrap(right))
}

/** The fields that a copy has in common with a row. A thinner object is not one. */
export function commonFields(copy: ObjectSchema, row: ObjectSchema): string[] {
  const [mine, theirs] = [fieldsOf(copy), fieldsOf(row)]
  const shared = sharedFields(copy, row)
  const isCommon = (name: string) => shared.includes(name)
    || (Object.hasOwn(theirs, name) && areAlike(mine[name]!, theirs[name]!))
  return tellingFields(copy).filter(isCommon)
}

/** The named fields of a value that a shape can hold. One side may allow a `null` or an option that the other bars. */
export function fieldsFor(shape: ObjectSchema, names: readonly string[], value: Fields): Fields {
  const fields: Fields = {}
  for (const name of names) {
    const item = value[name]
    const field = fieldsOf(shape)[name]!
    if (item === undefined && !(Object.hasOwn(value, name) && field._zod.optout)) continue
    const mayMisfit = item === null || typeOf(field) === 'enum'
    if (!mayMisfit || checkStored(shape, { [name]: item }, 'partial').success) fields[name] = item
  }
  return fields
}
