import { globalRegistry } from 'zod/v4/core'
import type { $ZodLazy, $ZodType, $ZodTypes } from 'zod/v4/core'
import { getOwn } from '../base/value'

declare module 'zod/v4/core' {
  interface GlobalMeta {
    /** Marks the field that identifies a row. */
    identifier?: boolean
    /** The field's name on the wire, in requests and in replies. */
    alias?: string
  }
}

export type Definition = $ZodTypes['_zod']['def']

export type FieldSchemas = Record<string, $ZodType>

interface FieldMeta {
  identifier?: boolean
  alias?: string
}

/** How the names of fields are spelled on the wire. */
export type AliasConvention = 'snake_case' | 'kebab-case'

/** What `shape()` leaves in a definition, which Zod's `extend`, `refine`, `strict` and `meta` carry along. */
interface Marks {
  /** Of a shape: the schema that got this mark, and those that it was derived from. */
  lineage?: () => $ZodType[]
  /** Of a shape: its convention. */
  aliases?: AliasConvention
  /** Of a field: its name by the convention, where that differs. */
  spelled?: string
}

export const marksOf = (schema: $ZodType): Marks => schema._zod.def as Marks

/** A schema, the one that it was derived from, and so on, as far as `shape()` has seen them. */
export const lineageOf = (schema: $ZodType): $ZodType[] => [schema, ...marksOf(schema).lineage?.() ?? []]

export const definitionOf = (schema: $ZodType): Definition => (schema as $ZodTypes)._zod.def

/** The schema that a wrapper (optional, default, readonly, lazy…) stands for. A pipe has two sides and is none. */
export function innerOf(schema: $ZodType): $ZodType | undefined {
  const definition = definitionOf(schema)
  if (definition.type === 'lazy') return (schema as $ZodLazy)._zod.innerType
  return 'innerType' in definition ? definition.innerType : undefined
}

export function unwrap(schema: $ZodType): $ZodType {
  const inner = innerOf(schema)
  return inner ? unwrap(inner) : schema
}

/** What a schema describes beneath its wrappers. */
export const typeOf = (schema: $ZodType): Definition['type'] => definitionOf(unwrap(schema)).type

/** What a `.transform()` is given. Nothing describes what it returns, so this is the best guide to its fields. */
export function beforeTransform(schema: $ZodType): $ZodType {
  const definition = definitionOf(unwrap(schema))
  return definition.type === 'pipe' && typeOf(definition.out) === 'transform' ? beforeTransform(definition.in) : schema
}

/** Whether a schema is a codec, or a chain of pipes with one among them. */
export function hasCodec(schema: $ZodType): boolean {
  const definition = definitionOf(unwrap(schema))
  return definition.type === 'pipe' && (!!definition.reverseTransform || [definition.in, definition.out].some(hasCodec))
}

/** The schema of what a container holds under a key. */
export function childOf(definition: Definition, key: PropertyKey): $ZodType | undefined {
  switch (definition.type) {
    case 'object': return getOwn<$ZodType>(definition.shape, String(key)) ?? definition.catchall
    case 'record': return definition.valueType
    case 'array': return definition.element
    case 'tuple': return definition.items[Number(key)] ?? definition.rest ?? undefined
  }
}

/** Zod keeps metadata on the schema that it was set on, so it is looked for through every wrapper and pipe. */
export function declaredMetaOf<TKey extends keyof FieldMeta>(schema: $ZodType, key: TKey): FieldMeta[TKey] {
  const own = globalRegistry.get(schema)?.[key]
  if (own !== undefined) return own
  const definition = definitionOf(schema)
  if (definition.type === 'pipe') return declaredMetaOf(definition.in, key) ?? declaredMetaOf(definition.out, key)
  const inner = innerOf(schema)
  return inner && declaredMetaOf(inner, key)
}

function spellingOf(field: $ZodType): string | undefined {
  const marks = marksOf(field)
  const inner = !('spelled' in marks) && innerOf(field)
  return inner ? spellingOf(inner) : marks.spelled
}

/** A field's metadata. Its `alias` is the one declared, else the one that its shape's convention gave it. */
export function metaOf<TKey extends keyof FieldMeta>(schema: $ZodType, key: TKey): FieldMeta[TKey] {
  const declared = declaredMetaOf(schema, key)
  return key === 'alias' ? declared ?? spellingOf(schema) as FieldMeta[TKey] : declared
}

/** Derives something from a schema once. */
export function perSchema<TSchema extends $ZodType, TDerived>(derive: (schema: TSchema) => TDerived) {
  const cache = new WeakMap<TSchema, TDerived>()
  return (schema: TSchema): TDerived => {
    const cached = cache.get(schema)
    if (cached !== undefined || cache.has(schema)) return cached as TDerived
    const derived = derive(schema)
    cache.set(schema, derived)
    return derived
  }
}
