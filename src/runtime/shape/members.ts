import { $ZodObject, $ZodUnion, clone, globalRegistry } from 'zod/v4/core'
import type { $ZodIntersection, $ZodRecord, $ZodType } from 'zod/v4/core'
import { getOwn, setOwn } from '../base/value'
import type { Fields } from '../base/value'
import { declaredMetaOf, definitionOf, innerOf, metaOf, perSchema, typeOf, unwrap } from './definition'
import type { FieldSchemas } from './definition'

/** One of the objects that a schema allows. */
export type Member = $ZodObject | $ZodRecord

/** Whether a value's keys are the names of fields, or their aliases. */
export type Form = 'stored' | 'wire'

/** Outweighs any number of fields. */
const CONTRADICTION = -1e6

export function fieldsOfMember(member: Member): FieldSchemas {
  const { def } = member._zod
  return def.type === 'object' ? def.shape : {}
}

/** The schema of the keys that are no fields, where a member keeps them. */
export function restOf(member: Member): $ZodType | undefined {
  const { def } = member._zod
  const rest = def.type === 'object' ? def.catchall : def.valueType
  return rest && typeOf(rest) !== 'never' ? rest : undefined
}

/** The fields of several members. One that they declare differently is combined, and keeps its metadata. */
function mergeFields(members: Member[], combine: (left: $ZodType, right: $ZodType) => $ZodType): FieldSchemas {
  const merged: FieldSchemas = {}
  for (const [name, field] of members.flatMap(member => Object.entries(fieldsOfMember(member)))) {
    const earlier = getOwn(merged, name) ?? field
    const combined = earlier === field ? field : combine(earlier, field)
    setOwn(merged, name, combined)
    if (combined === field) continue
    globalRegistry.add(combined, {
      identifier: metaOf(earlier, 'identifier') ?? metaOf(field, 'identifier'),
      alias: declaredMetaOf(earlier, 'alias') ?? metaOf(field, 'alias') ?? metaOf(earlier, 'alias'),
    })
  }
  return merged
}

/** Every field that any of these members has. */
export function fieldsOfAny(members: Member[]): FieldSchemas {
  return mergeFields(members, (left, right) => new $ZodUnion({ type: 'union', options: [left, right] }))
}

/** The class of intersections is taken from `schema`, so that an app with none does not ship it. */
function intersect(schema: $ZodIntersection, first: Member, second: Member): Member {
  const both = (left: $ZodType, right: $ZodType) => clone(schema, { type: 'intersection', left, right })
  const shape = mergeFields([first, second], both)
  return new $ZodObject({ type: 'object', shape, catchall: restOf(first) ?? restOf(second) })
}

/** Generators write this for a part of `allOf` that declares nothing. */
export const allowsAnything = (schema: $ZodType): boolean => /^(?:unknown|any)$/.test(definitionOf(schema).type)

/**
 * The objects that a schema allows, with unions spread and intersections merged. They tell a value's fields. They
 * lack refinements of the whole, so a whole value is still parsed by the schema itself.
 */
export const membersOf: (schema: $ZodType) => Member[] = /* @__PURE__ */ perSchema((schema: $ZodType) => {
  const bare = unwrap(schema)
  if (bare !== schema) return membersOf(bare)
  const definition = definitionOf(schema)
  switch (definition.type) {
    case 'object': case 'record': return [schema as Member]
    case 'union': return definition.options.flatMap(option => membersOf(option))
    case 'intersection': {
      const { left, right } = definition
      if (allowsAnything(left)) return membersOf(right)
      if (allowsAnything(right)) return membersOf(left)
      const intersection = schema as $ZodIntersection
      return membersOf(left).flatMap(first => membersOf(right).map(second => intersect(intersection, first, second)))
    }
    default: return []
  }
})

/** The sets of values that a field is held to, as the tag of a union's member is. */
function tagsOf(field: $ZodType): ReadonlySet<unknown>[] {
  const definition = definitionOf(field)
  if (definition.type === 'literal' || definition.type === 'enum') return [field._zod.values!]
  if (definition.type === 'intersection') return [...tagsOf(definition.left), ...tagsOf(definition.right)]
  const inner = definition.type !== 'catch' && innerOf(field)
  if (!inner) return []
  return definition.type === 'nullable' ? tagsOf(inner).map(tags => new Set([...tags, null])) : tagsOf(inner)
}

interface Trait {
  name: string
  alias: string
  tags: ReadonlySet<unknown>[]
}

const traitsOf = /* @__PURE__ */ perSchema((member: Member): Trait[] => Object.entries(fieldsOfMember(member))
  .map(([name, field]) => ({ name, alias: metaOf(field, 'alias') ?? name, tags: tagsOf(field) })))

const taggedOf = /* @__PURE__ */ perSchema((member: Member) => traitsOf(member).filter(({ tags }) => tags.length))

const givenFor = ({ name, alias }: Trait, value: Fields, form: Form): unknown =>
  form === 'wire' && Object.hasOwn(value, alias) ? value[alias] : getOwn(value, name)

function contradicts(trait: Trait, value: Fields, form: Form): boolean {
  const given = givenFor(trait, value, form)
  return given !== undefined && trait.tags.some(allowed => !allowed.has(given))
}

/** Whether a value contradicts none of a member's literals. */
export function mayBe(member: Member, value: Fields, form: Form = 'stored'): boolean {
  return !taggedOf(member).some(trait => contradicts(trait, value, form))
}

/** How many of a member's fields a value has. It is negative if the value contradicts a literal. */
export function fitOf(member: Member, value: Fields, form: Form): number {
  const present = traitsOf(member).filter(trait => givenFor(trait, value, form) !== undefined)
  return present.length + CONTRADICTION * present.filter(trait => contradicts(trait, value, form)).length
}

/** The members that a value, or a part of one, fits best. */
export function closestMembers(schema: $ZodType, value: Fields, form: Form = 'stored'): Member[] {
  const members = membersOf(schema)
  if (members.length < 2) return members
  const fits = members.map((member) => {
    const fit = fitOf(member, value, form)
    return fit >= 0 && restOf(member) ? Object.keys(value).length : fit
  })
  const best = Math.max(...fits)
  return members.filter((_, index) => fits[index] === best)
}

/** The members that a value's tags leave open. A faulty value that contradicts them all leaves the closest. */
export function possibleMembers(schema: $ZodType, value: Fields): Member[] {
  const members = membersOf(schema)
  if (members.length < 2) return members
  const possible = members.filter(member => mayBe(member, value))
  return possible.length ? possible : closestMembers(schema, value)
}
