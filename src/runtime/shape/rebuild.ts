import { clone, globalRegistry } from 'zod/v4/core'
import type { $ZodType } from 'zod/v4/core'
import type { Fields } from '../base/value'
import { definitionOf, innerOf } from './definition'
import type { FieldSchemas } from './definition'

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

/** Fields are made on first use, since a getter among them may refer to the shape that is being made. */
function deferredShape(make: () => FieldSchemas): Fields {
  let fields: FieldSchemas | undefined
  return {
    get shape() {
      fields ??= make()
      // Zod takes an object whose fields are behind a getter for recursive, and parses it more slowly.
      Object.defineProperty(this, 'shape', { value: fields })
      return fields
    },
  }
}

/** The changes to a definition that replace each schema directly inside it. An object's fields need `replaceFields`. */
export function mapParts(
  schema: $ZodType, replace: (part: $ZodType) => $ZodType, replaceFields?: (fields: FieldSchemas) => FieldSchemas,
): Fields {
  const definition = definitionOf(schema)
  if (definition.type === 'lazy') return { getter: () => replace(innerOf(schema)!) }
  const hasFields = replaceFields && definition.type === 'object'
  const changes = hasFields ? deferredShape(() => replaceFields(definition.shape)) : {}
  for (const key of PARTS) {
    const part: $ZodType | $ZodType[] | undefined = Reflect.get(definition, key)
    if (part) changes[key] = Array.isArray(part) ? part.map(item => replace(item)) : replace(part)
  }
  return changes
}
