import { safeParse } from 'zod/v4/core'
import type { $ZodIssue, $ZodType } from 'zod/v4/core'
import { ESCAPED_PROTO, getOwn, isPlain, mapValues, own, setOwn } from '../base/value'
import type { Fields } from '../base/value'
import { checkOutput, under, verdict } from './check'
import type { Checked } from './check'
import { fromWire } from './convert'
import { childOf, definitionFor, fieldsOf, hasField } from './inspect'
import type { ObjectSchema } from './inspect'
import { readingsOf } from './json-forms'

/** How much of a row a value must hold: all of it, some of its fields, or some fields at every depth. */
export type Extent = 'whole' | 'partial' | 'deep'

type Check = (schema: $ZodType, value: unknown) => Checked

/** Zod's `partial()` fills in defaults and throws on a refined object, so the fields present are checked one by one. */
function checkPart(schema: $ZodType, value: unknown, extent: Extent, check: Check): Checked {
  if (extent === 'whole' || !isPlain(value)) return check(schema, value)
  const definition = definitionFor(schema, value)
  if (definition.type === 'union') {
    // Any object fits a part that has none of its fields, so only the members that know the most of them count.
    const known = definition.options.map(option => Object.keys(value).filter(key => childOf(definitionFor(option, value), key)).length)
    const closest = definition.options.filter((_, index) => known[index] === Math.max(...known))
    return closest.map(option => checkPart(option, value, extent, check)).find(result => result.success) ?? check(schema, value)
  }
  if (definition.type !== 'object' && definition.type !== 'record') return check(schema, value)
  const data: Fields = {}
  const issues: $ZodIssue[] = []
  for (const [key, item] of Object.entries(value)) {
    const field = childOf(definition, key)
    if (!field || item === undefined) continue
    if (definition.type === 'record' && !readingsOf(key).some(reading => check(definition.keyType, reading).success)) return check(schema, value)
    const result = checkPart(field, item, extent === 'deep' ? extent : 'whole', check)
    if (result.success) setOwn(data, key, result.data)
    else issues.push(...under(result.error.issues, [key]))
  }
  return verdict(data, issues)
}

/** Zod has just built this object, so it is frozen in place. What is inside may be the reply's or a default's own. */
function seal(row: Fields): Fields {
  for (const key in row) {
    if (key === ESCAPED_PROTO) return own(row)
    if (typeof row[key] === 'object') {
      // A readonly shape has frozen it already.
      if (Object.isFrozen(row)) return own(row)
      row[key] = own(row[key])
    }
  }
  return Object.freeze(row)
}

/** Turns one row of a reply into the frozen row that is stored. */
export function decodeRow(schema: ObjectSchema, wire: unknown, extent: Extent): Checked {
  const result = checkPart(schema, fromWire(schema)(wire), extent, safeParse)
  if (result.success) result.data = seal(result.data as Fields)
  return result
}

/** Applies aliases and JSON forms, and checks nothing. */
export const decodeUnchecked = (schema: ObjectSchema, wire: unknown): unknown => own(fromWire(schema)(wire))

/** For a row that does not fit: the fields that do are decoded, so that they mean the same as in the other rows. */
export function decodeFitting(schema: ObjectSchema, wire: Fields): Fields {
  return own(mapValues(fromWire(schema)(wire) as Fields, (item, name) => {
    const field = getOwn(fieldsOf(schema), name)
    const parsed = field && safeParse(field, item)
    return parsed?.success ? parsed.data : item
  }))
}

/** Reads a field's value from a URL or a param, where `"7"` may mean `7`. The likeliest reading comes first. */
export function decodeParam(schema: ObjectSchema, name: string, param: unknown): unknown[] {
  const field = getOwn(fieldsOf(schema), name)
  if (!field) return readingsOf(param)
  const decoded = readingsOf(param).map(reading => safeParse(field, fromWire(field)(reading))).flatMap(result => result.success ? [result.data] : [])
  return [...decoded, ...readingsOf(param).filter(reading => checkOutput(field, reading).success)]
}

/** Checks a value that is in stored form already, without running it through a transform again. */
export const checkStored = (schema: ObjectSchema, value: unknown, extent: Extent): Checked => checkPart(schema, value, extent, checkOutput)

/** The fields of a value that the shape knows. */
export function pickKnown(schema: ObjectSchema, value: Fields): Fields {
  const known = (key: string) => schema._zod.def.catchall || hasField(schema, key)
  return Object.fromEntries(Object.entries(value).filter(([key, item]) => item !== undefined && known(key)))
}

/** Whether an object from the wire has any field of the shape. An envelope has none. */
export const hasKnownField = (schema: ObjectSchema, wire: Fields): boolean => Object.keys(pickKnown(schema, decodeUnchecked(schema, wire) as Fields)).length > 0

const HINTS: Record<string, string> = {
  date: ' (dates must be ISO 8601, like 2026-04-03)',
  bigint: ' (an integer past 2^53 must be sent as a string)',
}

/** One short sentence, however many issues there are. */
export function describeIssues(issues: $ZodIssue[]): string {
  const described = issues.slice(0, 3).map((issue) => {
    const path = issue.path.map(part => typeof part === 'number' ? `[${part}]` : `.${String(part)}`).join('').replace(/^\./, '')
    const expected = issue.code === 'invalid_type' ? issue.expected : ''
    // `zod/mini` has no messages of its own.
    const message = issue.message === 'Invalid input' ? `expected ${expected || ('format' in issue ? issue.format : 'a valid value')}` : issue.message
    return `${path.slice(0, 80) || 'the value'}: ${message.slice(0, 120)}${getOwn(HINTS, expected) ?? ''}`
  })
  return described.join('; ') + (issues.length > 3 ? '; and more' : '')
}
