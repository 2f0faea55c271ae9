import { toRaw } from 'vue'
import type { $ZodType } from 'zod/v4/core'
import { copy, getOwn, isPlain, mapValues } from '../base/value'
import type { Fields } from '../base/value'
import { checkOutput } from '../shape/check'
import { childOf, definitionOf, unwrap } from '../shape/definition'
import type { Definition } from '../shape/definition'
import { readBigInt, readDate } from '../shape/json-forms'
import { closestMembers, membersOf, possibleMembers } from '../shape/members'
import { fieldIn, where } from './schema'

/** A copy with no proxy in it. Making it reads every part, so an effect comes to depend on them all. */
export function snapshot<TValue>(value: TValue): TValue {
  if (isPlain(value)) return mapValues(value, snapshot) as TValue
  return Array.isArray(value) ? value.map(snapshot) as TValue : toRaw(copy(value))
}

/** What a field holds, beneath its wrappers, a codec and a union with `null`. */
function heldBy(field: $ZodType): Definition {
  const definition = definitionOf(unwrap(field))
  if (definition.type === 'pipe') return heldBy(definition.out)
  if (definition.type !== 'union') return definition
  const [only, ...others] = definition.options.map(heldBy).filter(({ type }) => type !== 'null')
  return only && !others.length ? only : definition
}

/** An input gives text, unless it is a number input that holds a number. */
function fromText(type: Definition['type'], text: string): unknown {
  if (type === 'bigint') return readBigInt(text.trim())
  if (type === 'number') return text.trim() && Number.isFinite(+text) ? +text : Number.NaN
  // A time with no offset is the visitor's own, as in a `datetime-local` input.
  if (type === 'date') return new Date(readDate(text) instanceof Date ? text : Number.NaN)
  return text
}

function isAllowed(field: $ZodType, empty: '' | null | undefined): boolean {
  const checked = checkOutput(field, empty)
  // A coercing schema lets anything pass, as 0 or as 1970.
  const coerces = Reflect.get(heldBy(field), 'coerce')
  return checked.success && (!coerces || checked.data === empty)
}

function scalarOf(field: $ZodType, value: unknown, before: unknown): unknown {
  const { type } = heldBy(field)
  if (value !== '' && value !== undefined) return typeof value === 'string' ? fromText(type, value) : value
  // To JSON, `undefined` says that nothing has changed.
  if (value === undefined) return before != null && isAllowed(field, null) ? null : value
  // An input shows no value as it shows no text, so emptying it again is no change.
  if (before == null && isAllowed(field, before)) return before
  if (isAllowed(field, '')) return value
  if (isAllowed(field, null)) return null
  return before === '' && isAllowed(field, undefined) ? undefined : fromText(type, '')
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
  if (Array.isArray(value)) {
    return value.map((item, index) => entered(childOf(heldBy(field), index), item, earlier[index]))
  }
  if (!isPlain(value)) return scalarOf(field, value, before)

  const [member] = closestMembers(field, value)
  const definition = member ? definitionOf(member) : heldBy(field)
  const fields = mapValues(value, (item, name) => entered(childOf(definition, name), item, getOwn(earlier, name)))
  const isAbsent = (name: string) => fields[name] === undefined && !Object.hasOwn(earlier, name)
  return where(fields, name => !isAbsent(name) && !isRuledOut(field, name, value))
}
