import type { $ZodType } from 'zod/v4/core'
import { mapValues } from '../base/value'
import type { Fields } from '../base/value'
import { declaredMetaOf, marksOf } from './definition'
import type { AliasConvention, FieldSchemas } from './definition'
import { mapParts, rebuilt } from './rebuild'

/** The copies of each schema, so that a recursive one leads back to its own copy. */
const copies = /* @__PURE__ */ new WeakMap<$ZodType, Partial<Record<AliasConvention, $ZodType>>>()

const originals = /* @__PURE__ */ new WeakMap<$ZodType, $ZodType>()

/** The schema that the app wrote, of which a convention may have made this copy. */
export const originalOf = (schema: $ZodType): $ZodType => originals.get(schema) ?? schema

/** `userID` is `user_id`, `HTMLBody` is `html_body`, `imageURLs` is `image_urls`, and `_id` and `line2` stay. */
export function spell(name: string, convention: AliasConvention): string {
  const joined = convention === 'snake_case' ? '$1_' : '$1-'
  return name
    .replace(/([^_-])[_-](?=[^_-])/g, joined)
    .replace(/([\p{Ll}\d])(?=\p{Lu})/gu, joined)
    .replace(/(\p{Lu})(?=\p{Lu}(?!s(?!\p{Ll}))\p{Ll})/gu, joined)
    .toLowerCase()
}

/** Unlike a schema's metadata, methods such as a nested shape's `defaults` do not come with a copy. */
function copyOf(schema: $ZodType, changes: Fields): $ZodType {
  const copy = Object.assign(rebuilt(schema, changes), 'defaults' in schema && { defaults: schema.defaults })
  originals.set(copy, originalOf(schema))
  return copy
}

function nameFields(fields: FieldSchemas, convention: AliasConvention): FieldSchemas {
  const owners = new Map<string, string>()
  const wireNameOf = (name: string) => declaredMetaOf(fields[name]!, 'alias') ?? spell(name, convention)
  return mapValues(fields, (field, name) => {
    const spelled = spell(name, convention)
    const rival = owners.get(spelled)
    if (rival !== undefined && wireNameOf(rival) === wireNameOf(name)) {
      throw new TypeError(`The fields "${rival}" and "${name}" are both "${spelled}" on the wire. Give one an alias.`)
    }
    owners.set(spelled, name)
    return copyOf(nested(field, convention), { spelled: spelled === name ? undefined : spelled })
  })
}

const changesFor = (schema: $ZodType, convention: AliasConvention): Fields =>
  mapParts(schema, part => nested(part, convention), fields => nameFields(fields, convention))

function remember(schema: $ZodType, convention: AliasConvention, copy: $ZodType): void {
  copies.set(schema, { ...copies.get(schema), [convention]: copy })
}

/** A nested shape that has a convention of its own keeps it. */
function nested(schema: $ZodType, outer: AliasConvention): $ZodType {
  const convention = marksOf(schema).aliases ?? outer
  const known = copies.get(schema)?.[convention]
  if (known) return known
  const changes = changesFor(schema, convention)
  if (!Object.keys(changes).length) return schema
  const copy = copyOf(schema, changes)
  remember(schema, convention, copy)
  remember(copy, convention, copy)
  return copy
}

/** A copy of a schema whose fields, at any depth, go by a convention on the wire. No schema inside it is changed. */
export function withConvention(schema: $ZodType, convention: AliasConvention): $ZodType {
  const copy = rebuilt(schema, Object.assign(changesFor(schema, convention), { aliases: convention }))
  remember(copy, convention, copy)
  return copy
}
