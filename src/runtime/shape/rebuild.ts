import { clone, globalRegistry } from 'zod/v4/core'
import type { $ZodType } from 'zod/v4/core'
import type { Fields } from '../base/value'
import { definitionOf, innerOf } from './definition'

/** The keys under which a definition holds a schema or an array of them. An object's fields and a lazy's aside. */
const PARTS = [
  'innerType', 'element', 'items', 'rest', 'valueType', 'options', 'left', 'right', 'in', 'out', 'catchall',
]

/** A copy of a schema, with its metadata and a changed definition. Getters, like that of a default, stay getters. */
export function rebuilt(schema: $ZodType, changes: Fields): $ZodType {
  const { _cachedInner, ...kept } = Object.getOwnPropertyDescriptors(definitionOf(schema) as object as Fields)
  const definition = Object.defineProperties({}, { ...kept, ...Object.getOwnPropertyDescriptors(changes) })
  const result = clone(schema, definition as $ZodType['_zod']['def'])
  // An `id` names one schema alone.
  const { id, ...meta } = globalRegistry.get(schema) ?? {}
  if (Object.keys(meta).length) globalRegistry.add(result, meta)
  return result
}

/** The changes to a definition that replace each schema directly inside it, an object's fields aside. */
export function mapParts(schema: $ZodType, replace: (part: $ZodType) => $ZodType): Fields {
  const definition = definitionOf(schema) as object as Record<string, $ZodType | $ZodType[] | undefined>
  if (definitionOf(schema).type === 'lazy') return { getter: () => replace(innerOf(schema)!) }
  const changes: Fields = {}
  for (const key of PARTS) {
    const part = definition[key]
    if (part) changes[key] = Array.isArray(part) ? part.map(item => replace(item)) : replace(part)
  }
  return changes
}
