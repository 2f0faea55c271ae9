import { globalRegistry } from 'zod/v4/core'
import type { $ZodLazy, $ZodObject, $ZodType, $ZodTypes } from 'zod/v4/core'
import { getOwn } from '../base/value'

declare module 'zod/v4/core' {
  interface GlobalMeta {
    /** Marks the field that identifies a row. */
    identifier?: boolean
    /** The field's name on the wire, in requests and in replies. */
    alias?: string
  }
}

/** Any Zod 4 object schema, `zod/mini` included. */
export type ObjectSchema = $ZodObject

export const definitionOf = (schema: $ZodType): $ZodTypes['_zod']['def'] => (schema as $ZodTypes)._zod.def

export const fieldsOf = (schema: ObjectSchema): Record<string, $ZodType> => schema._zod.def.shape

export const hasField = (schema: ObjectSchema, name: string): boolean => Object.hasOwn(fieldsOf(schema), name)

/** The schema that a wrapper (optional, default, readonly, lazy…) stands for. Pipes have two sides and are not wrappers. */
export function innerOf(schema: $ZodType): $ZodType | undefined {
  const definition = definitionOf(schema)
  if (definition.type === 'lazy') return (schema as $ZodLazy)._zod.innerType
  return 'innerType' in definition ? definition.innerType : undefined
}

export function unwrap(schema: $ZodType): $ZodType {
  const inner = innerOf(schema)
  return inner ? unwrap(inner) : schema
}

/** What describes a value: without wrappers, and of a discriminated union the member that the value claims to be. */
export function definitionFor(schema: $ZodType, value: unknown): $ZodTypes['_zod']['def'] {
  const definition = definitionOf(unwrap(schema))
  if (definition.type !== 'union' || !('discriminator' in definition)) return definition
  const tag = String(definition.discriminator)
  const member = definition.options.find(option => option._zod.propValues?.[tag]?.has(Object(value)[tag]))
  return member ? definitionFor(member, value) : definition
}

/** The schema of what a container holds under a key. */
export function childOf(definition: $ZodTypes['_zod']['def'], key: PropertyKey): $ZodType | undefined {
  switch (definition.type) {
    case 'object': return getOwn<$ZodType>(definition.shape, String(key)) ?? definition.catchall
    case 'record': return definition.valueType
    case 'array': return definition.element
    case 'tuple': return definition.items[Number(key)] ?? definition.rest ?? undefined
  }
}

/** Zod keeps metadata on the schema that it was set on, so it is looked for through every wrapper and pipe. */
export function metaOf<TKey extends 'identifier' | 'alias'>(schema: $ZodType, key: TKey): { identifier?: boolean, alias?: string }[TKey] {
  const definition = definitionOf(schema)
  const inner = innerOf(schema)
  return globalRegistry.get(schema)?.[key]
    ?? (definition.type === 'pipe' ? metaOf(definition.in, key) ?? metaOf(definition.out, key) : inner && metaOf(inner, key))
}

/** Derives something from a schema once. */
export function perSchema<TSchema extends $ZodType, TDerived>(derive: (schema: TSchema) => TDerived): (schema: TSchema) => TDerived {
  const cache = new WeakMap<TSchema, TDerived>()
  return (schema) => {
    if (!cache.has(schema)) cache.set(schema, derive(schema))
    return cache.get(schema)!
  }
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
