import type { $ZodType } from 'zod/v4/core'
import { equal, getOwn, isPlain, mapValues } from '../base/value'
import type { Fields } from '../base/value'
import { childOf, definitionOf, hasCodec, typeOf, unwrap } from '../shape/definition'
import type { Definition } from '../shape/definition'
import { missingFromDate, readBigInt, readDate } from '../shape/json-forms'
import { closestMembers, membersOf, possibleMembers } from '../shape/members'
import { parseValues } from '../shape/parse-values'
import { fieldIn, where } from './schema'

/** What a form holds for a schema: beneath its wrappers and a union with `null`, decoded, and not yet transformed. */
export function heldBy(field: $ZodType): $ZodType {
  const bare = unwrap(field)
  const definition = definitionOf(bare)
  if (definition.type === 'pipe') return heldBy(hasCodec(bare) || isPreprocessed(bare) ? definition.out : definition.in)
  if (definition.type !== 'union') return bare
  const [only, ...others] = definition.options.map(heldBy).filter(option => typeOf(option) !== 'null')
  return only && !others.length ? only : bare
}

function isPreprocessed(field: $ZodType): boolean {
  const definition = definitionOf(unwrap(field))
  return definition.type === 'pipe' && typeOf(definition.in) === 'transform'
}

/** The schema of one part of a value. */
export function partOf(field: $ZodType | undefined, value: unknown, key: string | number): $ZodType | undefined {
  const held = field && heldBy(field)
  const [member = held] = held && isPlain(value) ? closestMembers(held, value) : []
  return member && childOf(definitionOf(member), key)
}

/** Whether a schema is of text that names an instant, and so has an offset. */
export function isInstant(held: $ZodType): boolean {
  const definition = definitionOf(held) as Definition & { format?: string, local?: boolean }
  return definition.format === 'datetime' && !definition.local
}

/** An input gives text, unless it is a number input that holds a number. */
function fromText(held: $ZodType, text: string): unknown {
  const type = typeOf(held)
  if (type === 'bigint') return readBigInt(text.trim())
  if (type === 'number') return text.trim() && Number.isFinite(+text) ? +text : Number.NaN
  if (type !== 'date' && !isInstant(held)) return text
  // A time with no offset is the visitor's own, as in a `datetime-local` input.
  const date = new Date(readDate(text) instanceof Date ? text : Number.NaN)
  if (type === 'date') return date
  const isLocalTime = !Number.isNaN(+date) && missingFromDate(text) === 'offset'
  if (!isLocalTime) return text
  const hasNoFraction = Reflect.get(definitionOf(held), 'precision') === 0
  return date.toISOString().replace(hasNoFraction ? /\.\d+/ : '', '')
}

function isAllowed(field: $ZodType, empty: '' | null | undefined): boolean {
  const parsed = parseValues(field, empty)
  if (!parsed.success) return !parsed.error.issues.length
  // A coercing schema lets anything pass, as 0 or as 1970.
  return !Reflect.get(definitionOf(heldBy(field)), 'coerce') || parsed.data === empty
}

function scalarOf(field: $ZodType, value: unknown, before: unknown): unknown {
  // Unticking and ticking moves an item to the end.
  if (value instanceof Set && before instanceof Set) {
    const isSame = value.size === before.size && [...value].every(item => [...before].some(old => equal(old, item)))
    return isSame ? before : value
  }
  const read = (text: string) => isPreprocessed(field) ? text : fromText(heldBy(field), text)
  if (value !== '' && value !== undefined) return typeof value === 'string' ? read(value) : value
  // To JSON, `undefined` says that nothing has changed.
  if (value === undefined) return before != null && isAllowed(field, null) ? null : value
  // An input shows no value as it shows no text, so emptying it again is no change.
  if (before == null && isAllowed(field, before)) return before
  if (isAllowed(field, '')) return value
  if (isAllowed(field, null)) return null
  return before === '' && isAllowed(field, undefined) ? undefined : read('')
}

/** Whether a union has the field only in members that a value's tags rule out. */
export function isRuledOut(schema: $ZodType, name: string, value: Fields): boolean {
  const hasIt = (member: $ZodType) => !!fieldIn(member, name)
  return membersOf(schema).length > 1 && hasIt(schema) && !possibleMembers(schema, value).some(hasIt)
}

/** Turns what inputs have written into what a field holds. `before` is the value that the edit started from. */
export function entered(field: $ZodType | undefined, value: unknown, before: unknown): unknown {
  if (!field) return value
  const earlier = Object(before) as Fields
  if (Array.isArray(value)) return value.map((item, at) => entered(partOf(field, value, at), item, earlier[at]))
  if (!isPlain(value)) return scalarOf(field, value, before)

  const [member = heldBy(field)] = closestMembers(heldBy(field), value)
  const definition = definitionOf(member)
  const fields = mapValues(value, (item, name) => entered(childOf(definition, name), item, getOwn(earlier, name)))
  const isAbsent = (name: string) => fields[name] === undefined && !Object.hasOwn(earlier, name)
  return where(fields, name => !isAbsent(name) && !isRuledOut(field, name, value))
}

/** A row's value in the form that an input takes it: `7` for `{ id: 7 }`, or `productId` for `product`. */
export function asInput(field: $ZodType | undefined, value: unknown): unknown {
  if (!field || value == null || typeOf(field) === 'pipe') return value
  const held = heldBy(field)
  const definition = definitionOf(held)
  if (Array.isArray(value)) return value.map((item, index) => asInput(childOf(definition, index), item))
  if (definition.type === 'object' && isPlain(value)) {
    const related = (name: string) => getOwn(value, name.replace(/(?:Id|_id)(s?)$/, '$1'))
    const fields = mapValues(definition.shape, (part, name) => asInput(part, getOwn(value, name) ?? related(name)))
    return where(fields, name => fields[name] !== undefined || Object.hasOwn(value, name))
  }
  if (!['string', 'number', 'bigint', 'date'].includes(definition.type)) return value
  if (isPlain(value)) return value.id === undefined ? value : asInput(field, value.id)
  if (definition.type !== 'string') return typeof value === 'string' ? fromText(held, value) : value
  if (!(value instanceof Date)) return typeof value === 'object' ? value : String(value)
  return value.toISOString().slice(0, Reflect.get(definition, 'format') === 'date' ? 10 : undefined)
}
