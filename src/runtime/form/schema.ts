import type { $ZodType } from 'zod/v4/core'
import { copy, getOwn, patched } from '../base/value'
import type { Fields } from '../base/value'
import { decodeParam } from '../shape/decode'
import { definitionOf, typeOf } from '../shape/definition'
import { fieldsOf, isObjectSchema } from '../shape/inspect'
import type { ObjectSchema } from '../shape/inspect'
import { mapParts, rebuilt } from '../shape/rebuild'
import { zeroOf } from '../shape/zero'

/** A shape that does not check one field. Unlike `shape.omit`, it keeps refinements and needs only Zod's core. */
export function withoutField(schema: $ZodType, name: string): $ZodType {
  const definition = definitionOf(schema)
  if (definition.type !== 'object') {
    return isObjectSchema(schema) ? rebuilt(schema, mapParts(schema, part => withoutField(part, name))) : schema
  }
  const { [name]: _, ...shape } = definition.shape
  const { catchall } = definition
  // The values still hold the field, which a strict object would refuse.
  return rebuilt(schema, { shape, catchall: catchall && typeOf(catchall) === 'never' ? undefined : catchall })
}

export const where = <TValue>(fields: Record<string, TValue>, test: (name: string) => unknown) =>
  Object.fromEntries(Object.entries(fields).filter(([name]) => test(name)))

export const fieldIn = (schema: $ZodType | undefined, name: string): $ZodType | undefined =>
  schema && getOwn(fieldsOf(schema), name)

/** The zero value of these shapes under `initial`. A field that a param names, as a parent's does, starts as that. */
export function startOf(shapes: $ZodType[], initial: Fields, params: Fields, row?: Fields): Fields {
  const start: Fields = {}
  for (const shape of shapes) {
    Object.assign(start, zeroOf(shape, false, { ...initial, ...row }))
    for (const name of Object.keys(params).filter(param => fieldIn(shape, param))) {
      start[name] = decodeParam(shape as ObjectSchema, name, params[name])[0] ?? start[name]
    }
  }
  return copy({ ...patched(start, initial, true), ...where(initial, name => initial[name] === undefined) })
}
