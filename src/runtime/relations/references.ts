import { $ZodNull, $ZodUnion, clone } from 'zod/v4/core'
import type { $ZodType } from 'zod/v4/core'
import { getOwn, isPlain, mapValues } from '../base/value'
import type { Fields } from '../base/value'
import { spell } from '../shape/conventions'
import { marksOf, typeOf } from '../shape/definition'
import { definitionOf, fieldsOf, isObjectSchema, metaOf, unwrap } from '../shape/inspect'
import type { ObjectSchema } from '../shape/inspect'
import { mapParts, rebuilt } from '../shape/rebuild'
import { zeroOf } from '../shape/zero'
import { mapAt } from './link'

/** One relation, as bodies have it. */
export interface Reference {
  /** The path of the objects that have the field. */
  ownerPath: string[]
  field: string
  /** The name that the identifier is sent under. */
  as: string
  identifier: string
}

const mapItems = (value: unknown, map: (item: unknown) => unknown): unknown =>
  Array.isArray(value) ? value.map(item => mapItems(item, map)) : map(value)

/** A schema with other parts. A refinement of it expects the rows, and so is left to the server. A length is not. */
function withParts(schema: $ZodType, parts: Fields): $ZodType {
  const checks = definitionOf(schema).checks?.filter(({ _zod }) => !['custom', 'overwrite'].includes(_zod.def.check))
  return rebuilt(schema, { ...parts, checks })
}

/** A field's schema with the identifier in the place of each row. It leaves the identifier's alias behind. */
function identifiersIn(schema: $ZodType, identifier: string): $ZodType {
  const own = isObjectSchema(schema) && getOwn(fieldsOf(schema), identifier)
  if (own) return clone(unwrap(own), { ...unwrap(own)._zod.def })
  const definition = definitionOf(schema)
  if (definition.type === 'pipe') return identifiersIn(definition.out, identifier)
  const parts = mapParts(schema, part => identifiersIn(part, identifier))
  if ('defaultValue' in definition) {
    parts.defaultValue = mapItems(definition.defaultValue, item => isPlain(item) ? item[identifier] : item)
  }
  const identifiers = withParts(schema, parts)
  const allowsNull = definition.type === 'nullable'
    || (definition.type === 'union' && definition.options.some(option => typeOf(option) === 'null'))
  if (!allowsNull || zeroOf(identifiers)) return identifiers
  // A form for a new row starts with a union's first option, and `0` names no row.
  return new $ZodUnion({ type: 'union', options: [new $ZodNull({ type: 'null' }), identifiers] })
}

/** A shape as it is sent. */
export function sentShape(root: ObjectSchema, { ownerPath, field, as, identifier }: Reference): ObjectSchema {
  const convention = marksOf(root).aliases
  function withIdentifier({ [field]: rows, ...others }: Record<string, $ZodType>): Record<string, $ZodType> {
    if (!rows) return others
    const renamed = convention && spell(as, convention)
    const spelled = as === field ? metaOf(rows, 'alias') : renamed
    const identifiers = identifiersIn(rows, identifier)
    return { [as]: clone(identifiers, { ...definitionOf(identifiers), spelled } as never), ...others }
  }
  function replace(schema: $ZodType, depth: number): $ZodType {
    const definition = definitionOf(schema)
    if (definition.type !== 'object') return withParts(schema, mapParts(schema, part => replace(part, depth)))
    const below = (inner: $ZodType, name: string) => name === ownerPath[depth] ? replace(inner, depth + 1) : inner
    const shape = depth < ownerPath.length ? mapValues(definition.shape, below) : withIdentifier(definition.shape)
    return withParts(schema, { shape })
  }
  return replace(root, 0) as ObjectSchema
}

/** What an object gives for a relation. An identifier under `as` beats the row that a spread has brought along. */
function givenIn(owner: Fields, { field, as }: Reference): unknown {
  return getOwn(owner, as) !== undefined ? owner[as] : getOwn(owner, field)
}

/** A body with identifiers in the place of related rows. */
export function withIdentifiers<TValue>(body: TValue, reference: Reference): TValue {
  const { ownerPath, field, as, identifier } = reference
  return mapAt(body, ownerPath, (owner) => {
    const given = givenIn(owner, reference)
    if (given === undefined) return owner
    const { [field]: _, ...others } = owner
    const identifiers = mapItems(given, (item) => {
      if (!isPlain(item) || item[identifier] != null) return isPlain(item) ? item[identifier] : item
      throw new TypeError(`a row in "${[...ownerPath, field].join('.')}" has no "${identifier}"`)
    })
    return { ...others, [as]: identifiers }
  })
}

/** A body with rows in the place of identifiers. One that `rowOf` cannot find stays, and so does not fit the shape. */
export function withRows(body: unknown, reference: Reference, rowOf: (given: Fields) => Fields | undefined): unknown {
  const { ownerPath, field, identifier } = reference
  return mapAt(body, ownerPath, (owner) => {
    const given = givenIn(owner, reference)
    if (given === undefined) return owner
    const asRow = (item: unknown) => rowOf(isPlain(item) ? item : { [identifier]: item }) ?? item
    return { ...owner, [field]: mapItems(given, asRow) }
  })
}
