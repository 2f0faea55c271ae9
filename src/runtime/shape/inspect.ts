import type { $ZodObject, $ZodType } from 'zod/v4/core'
import { isPlain } from '../base/value'
import { definitionOf, innerOf, metaOf, perSchema, typeOf, unwrap } from './definition'
import type { Definition, FieldSchemas } from './definition'
import { allowsAnything, closestMembers, fieldsOfAny, membersOf } from './members'

export { childOf, definitionOf, innerOf, metaOf, perSchema, unwrap } from './definition'

/** An object type that is no array, collection or date. */
type RowLike = object & { [Symbol.iterator]?: never, [Symbol.toPrimitive]?: never }

/** Any Zod 4 schema of objects, `zod/mini` included: an object, or unions and intersections of them. */
export type ObjectSchema = $ZodObject | $ZodType<RowLike>

/** With `lazy: 'trust'` no lazy schema is opened, since it may refer to one that does not exist yet. */
export function isObjectSchema(given: unknown, options: { lazy?: 'trust' } = {}): given is ObjectSchema {
  const schema = given as $ZodType
  if (!schema?._zod) return false
  const holdsObjects = (part: unknown): boolean => isObjectSchema(part, options)
  const definition = definitionOf(schema)
  switch (definition.type) {
    case 'object': return true
    case 'readonly': return holdsObjects(definition.innerType)
    case 'lazy': return options.lazy === 'trust' || holdsObjects(innerOf(schema))
    case 'union': return definition.options.length > 0 && definition.options.every(holdsObjects)
    case 'intersection': {
      const others = [definition.left, definition.right].filter(side => !holdsObjects(side))
      return others.length < 2 && others.every(side => allowsAnything(side) || typeOf(side) === 'record')
    }
    default: return false
  }
}

/** A schema's fields. Those of a union are the fields of all its members. */
export const fieldsOf: (schema: $ZodType) => FieldSchemas
  = /* @__PURE__ */ perSchema((schema: $ZodType) => fieldsOfAny(membersOf(schema)))

export const hasField = (schema: ObjectSchema, name: string): boolean => Object.hasOwn(fieldsOf(schema), name)

/** What describes a value: without wrappers, and of a union or an intersection the one object that it claims to be. */
export function definitionFor(schema: $ZodType, value: unknown): Definition {
  const definition = definitionOf(unwrap(schema))
  const claims = definition.type === 'intersection' || 'discriminator' in definition
  if (!claims) return definition
  const [member, ...rivals] = closestMembers(schema, isPlain(value) ? value : {})
  return member && !rivals.length ? definitionOf(member) : definition
}

/** The name of the field that is marked as the identifier. */
export const markedIdentifier = /* @__PURE__ */ perSchema((schema: ObjectSchema) =>
  Object.entries(fieldsOf(schema)).find(([, field]) => metaOf(field, 'identifier'))?.[0])

/** The wire name of each top-level field that has one. */
export function aliasesOf(schema: ObjectSchema): Record<string, string> {
  return Object.fromEntries(Object.entries(fieldsOf(schema)).flatMap(([name, field]) => {
    const alias = metaOf(field, 'alias')
    return alias ? [[name, alias]] : []
  }))
}
