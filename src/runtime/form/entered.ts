import { toRaw } from 'vue'
import type { $ZodType } from 'zod/v4/core'
import { copy, getOwn, isPlain, mapValues } from '../base/value'
import type { Fields } from '../base/value'
import { checkOutput } from '../shape/check'
import { childOf, definitionOf, unwrap } from '../shape/definition'
import type { Definition } from '../shape/definition'
import { readBigInt, readDate } from '../shape/json-forms'
import { closestMembers } from '../shape/members'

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
  if (isAllowed(field, '')) return value
  if (isAllowed(field, null)) return null
  const wasEmpty = before === undefined || before === ''
  return wasEmpty && isAllowed(field, undefined) ? undefined : fromText(type, '')
}

/** Turns what inputs have written into what a field holds. `before` is the value that the edit started from. */
export function entered(field: $ZodType | undefined, value: unknown, before: unknown): unknown {
  if (!field) return value
  const isContainer = isPlain(value) || Array.isArray(value)
  if (!isContainer) return scalarOf(field, value, before)

  const [member] = isPlain(value) ? closestMembers(field, value) : []
  const definition = member ? definitionOf(member) : heldBy(field)
  const part = (item: unknown, key: string | number) =>
    entered(childOf(definition, key), item, getOwn(Object(before) as Fields, String(key)))
  return Array.isArray(value) ? value.map(part) : mapValues(value, part)
}
