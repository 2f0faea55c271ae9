import type { $ZodType } from 'zod/v4/core'
import { getOwn, isPlain } from '../base/value'
import { aliasesOf, childOf, definitionOf, fieldsOf, perSchema, unwrap } from '../shape/inspect'
import type { ObjectSchema } from '../shape/inspect'

interface Field {
  name: string
  wireName: string
  schema: $ZodType
}

/** What frameworks call an object as a whole. */
const WHOLE = /^(?:non_?field_?errors|base|__root__|__all__)$/i

/** Every schema that may describe a value, since an error or a query does not say which member of a union it means. */
function membersOf(schema: $ZodType): $ZodType[] {
  const inner = unwrap(schema)
  const definition = definitionOf(inner)
  switch (definition.type) {
    case 'union': return definition.options.flatMap(membersOf)
    case 'intersection': return [definition.left, definition.right].flatMap(membersOf)
    case 'pipe': return [definition.in, definition.out].flatMap(membersOf)
    default: return [inner]
  }
}

export const fieldsIn = /* @__PURE__ */ perSchema((schema: $ZodType): Field[] => {
  const objects = membersOf(schema).filter(member => definitionOf(member).type === 'object') as ObjectSchema[]
  return objects.flatMap((object) => {
    const aliases = aliasesOf(object)
    return Object.entries(fieldsOf(object))
      .map(([name, schema]) => ({ name, schema, wireName: getOwn(aliases, name) ?? name }))
  })
})

/** Every schema that may describe what a value holds under a key. */
export const partsAt = (schema: $ZodType, key: PropertyKey): $ZodType[] =>
  membersOf(schema).flatMap(member => childOf(definitionOf(member), key) ?? [])

const loosely = (name: string) => name.toLowerCase().replace(/[-_]/g, '')

/**
 * A name without what a server leaves out when it reports on an association: `project_id` is `project`, and
 * `stops_attributes` is `stops`. Plurals lose their vowel, so that `category_ids` meets `categories`.
 */
const associationOf = (name: string) =>
  loosely(name.replace(/(?:Id|[-_]id)(s?)$|[Aa]ttributes$/, '$1')).replace(/(?:ie|[ey])s$/, 's')

/** The field that a server's dotted path starts with, and the rest of the path. A wire name may hold dots itself. */
export function fieldAt(schema: $ZodType | undefined, path: string): [field: Field, rest: string] | undefined {
  const fields = schema ? fieldsIn(schema) : []
  const exact = fields.find(({ wireName }) => `${path}.`.startsWith(`${wireName}.`))
  if (exact) return [exact, path.slice(exact.wireName.length + 1)]
  // Servers also report under the names of their own classes, as `FullName` for `fullName`.
  const key = path.split('.')[0]!
  const rest = path.slice(key.length + 1)
  const alike = (spell: typeof loosely) =>
    fields.find(({ name, wireName }) => [name, wireName].map(spell).includes(spell(key)))
  const similar = alike(loosely)
  if (similar) return [similar, rest]
  // `book.title` is not about `bookId`, which has no parts.
  const related = alike(associationOf)
  if (key && related && (/^(?:\d|$)/.test(rest) || fieldAt(related.schema, rest))) return [related, rest]
}

/**
 * Whether a key names a member of a union, and no field. Pydantic puts the member's tag, class or type into a path:
 * `pet.cat.lives`, `pet.Cat.lives`, `code.int`.
 */
function namesMember(schema: $ZodType, key: string, rest: string): boolean {
  const types = membersOf(schema).map(member => definitionOf(member).type).join()
  if (definitionOf(unwrap(schema)).type !== 'union' || /record/.test(types)) return false
  const isTag = fieldsIn(schema)
    .some(field => [...field.schema._zod.values ?? []].some(tag => loosely(String(tag)) === loosely(key)))
  const [field] = fieldAt(schema, key) ?? []
  // A tag may be a field's name too, as in `{ type: 'text', text: '' }`.
  if (field) return isTag && !!fieldAt(schema, rest) && !fieldAt(field.schema, rest)
  const isClass = /^[A-Z]|\[/.test(key) && !!rest
  const isScalarType = /^\D/.test(key) && /string|number|boolean|enum|literal/.test(types)
  return isTag || isClass || isScalarType
}

/** A server's dotted path in the shape's names. What the shape lacks keeps its name. */
export function shapePath(path: string, schema?: $ZodType): string {
  if (!path) return ''
  const join = (key: string, rest: string) => rest ? `${key}.${rest}` : key
  const key = path.split('.')[0]!
  const after = path.slice(key.length + 1)
  if (schema && namesMember(schema, key, after)) return shapePath(after, schema)
  const [field, rest] = fieldAt(schema, path) ?? []
  if (field) return join(field.name, shapePath(rest!, field.schema))

  if (WHOLE.test(path)) return ''
  // A body may be a list of what the shape describes.
  const below = (schema && partsAt(schema, key)[0]) ?? (/^\d+$/.test(key) ? schema : undefined)
  return join(key, shapePath(after, below))
}

/** The field that a query's key names, in an object or in the items of a list. */
function fieldNamed(key: string, schema: $ZodType): Field | undefined {
  const list = membersOf(schema).map(definitionOf).find(definition => definition.type === 'array')
  return fieldsIn(list?.element ?? schema).find(({ name }) => name === key)
}

/** Renames the fields that a key starts with, as in `home.zipCode` or Django's `dueOn__range`. */
function wireKey(key: string, schema?: $ZodType): string {
  return key.split(/(__|\.)/).map((part, index) => {
    const isSeparator = index % 2
    if (isSeparator) return part
    const field = schema && fieldNamed(part, schema)
    schema = field?.schema
    return field?.wireName ?? part
  }).join('')
}

/** Gives the keys that are fields their wire names, also below other keys, as in `filter` or `$sort`. */
export function withWireKeys<TValue>(value: TValue, schema: $ZodType): TValue {
  if (Array.isArray(value)) return value.map(item => withWireKeys(item, schema)) as TValue
  if (!isPlain(value)) return value
  return Object.fromEntries(Object.entries(value).map(([key, item]) => {
    const field = fieldNamed(key, schema)
    return [field?.wireName ?? wireKey(key, schema), withWireKeys(item, field?.schema ?? schema)]
  })) as TValue
}
