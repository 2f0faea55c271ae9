import { $ZodOptional, $ZodUnknown } from 'zod/v4/core'
import type { $ZodType } from 'zod/v4/core'
import { copy, getOwn, isPlain, mapValues, patched } from '../base/value'
import type { Fields } from '../base/value'
import { decodeParam } from '../shape/decode'
import { beforeTransform, definitionOf, typeOf } from '../shape/definition'
import type { FieldSchemas } from '../shape/definition'
import { fieldsOf, isObjectSchema } from '../shape/inspect'
import type { ObjectSchema } from '../shape/inspect'
import { mapParts, rebuilt } from '../shape/rebuild'
import { zeroOf } from '../shape/zero'

/** A shape with other fields. Unlike `shape.omit`, it keeps refinements and needs only Zod's core. */
function withFields(schema: $ZodType, change: (fields: FieldSchemas) => FieldSchemas): $ZodType {
  const definition = definitionOf(schema)
  const below = (part: $ZodType) => withFields(part, change)
  if (definition.type === 'pipe') return rebuilt(schema, { in: below(definition.in), out: below(definition.out) })
  if (definition.type !== 'object') return isObjectSchema(schema) ? rebuilt(schema, mapParts(schema, below)) : schema
  const { shape, catchall } = definition
  // The values still hold a field that is left out, which a strict object would refuse.
  const isStrict = catchall && typeOf(catchall) === 'never'
  return rebuilt(schema, { shape: change(shape), catchall: isStrict ? undefined : catchall })
}

export const withoutField = (schema: $ZodType, name: string): $ZodType =>
  withFields(schema, fields => where(fields, other => other !== name))

/** A shape that takes anything for these fields. Its refinements still see them. */
export function withUnchecked(schema: $ZodType, names: string[]): $ZodType {
  const anything = new $ZodOptional({ type: 'optional', innerType: new $ZodUnknown({ type: 'unknown' }) })
  return withFields(schema, fields => mapValues(fields, (field, name) => names.includes(name) ? anything : field))
}

export const where = <TValue>(fields: Record<string, TValue>, test: (name: string) => unknown) =>
  Object.fromEntries(Object.entries(fields).filter(([name]) => test(name)))

export const fieldIn = (schema: $ZodType | undefined, name: string): $ZodType | undefined =>
  schema && getOwn(fieldsOf(schema), name)

export const PASSWORD = /password|passwd|passphrase/i

/** Whether a field's edit may outlast its form. */
export const isStorable = (rows: $ZodType, name: string): boolean => !!fieldIn(rows, name) && !PASSWORD.test(name)

/** A zero value in which a field with a transform holds what that reads, since it has yet to go through it. */
function untransformed(schema: $ZodType | undefined, zero: unknown): unknown {
  const read = schema && beforeTransform(schema)
  if (read !== schema) return definitionOf(schema!).type === 'default' ? undefined : zeroOf(read!)
  return isPlain(zero) ? mapValues(zero, (part, name) => untransformed(fieldIn(schema, name), part)) : zero
}

/** The zero value of these shapes under `initial`. A field that a param names, as a parent's does, starts as that. */
export function startOf(shapes: $ZodType[], initial: Fields, params: Fields, row?: Fields): Fields {
  const start: Fields = {}
  for (const shape of shapes) {
    Object.assign(start, untransformed(shape, zeroOf(shape, false, { ...initial, ...row })))
    for (const name of Object.keys(params).filter(param => fieldIn(shape, param))) {
      start[name] = decodeParam(shape as ObjectSchema, name, params[name])[0] ?? start[name]
    }
  }
  return copy({ ...patched(start, initial, true), ...where(initial, name => initial[name] === undefined) })
}
