import { safeParse } from 'zod/v4/core'
import type { $ZodIssue, $ZodType } from 'zod/v4/core'
import { ESCAPED_PROTO, getOwn, isPlain, mapValues, own, setOwn } from '../base/value'
import type { Fields } from '../base/value'
import { checkOutput, under, verdict } from './check'
import type { Checked } from './check'
import { fromWire } from './convert'
import { childOf, definitionOf, typeOf } from './definition'
import { flatTestOf } from './flat'
import { fieldsOf } from './inspect'
import type { ObjectSchema } from './inspect'
import { readingsOf } from './json-forms'
import { closestMembers, fieldsOfAny, fieldsOfMember, possibleMembers, restOf } from './members'
import type { Member } from './members'

export { describeIssues } from './issues'

/** How much of a row a value must hold: all of it, some of its fields, or some fields at every depth. */
export type Extent = 'whole' | 'partial' | 'deep'

type Check = (schema: $ZodType, value: unknown) => Checked

/** Zod's `partial()` fills in defaults and throws on a refined object, so each field is checked on its own. */
function checkPresent(member: Member, value: Fields, extent: Extent, check: Check): Checked {
  const definition = definitionOf(member)
  const allowsKey = (key: string) =>
    definition.type !== 'record' || readingsOf(key).some(reading => check(definition.keyType, reading).success)
  const data: Fields = {}
  const issues: $ZodIssue[] = []
  for (const [key, item] of Object.entries(value)) {
    const field = childOf(definition, key)
    if (!field || item === undefined) continue
    if (!allowsKey(key)) return check(member, value)
    const result = checkPart(field, item, extent === 'deep' ? extent : 'whole', check)
    if (result.success) setOwn(data, key, result.data)
    else issues.push(...under(result.error.issues, [key]))
  }
  return verdict(data, issues)
}

function checkPart(schema: $ZodType, value: unknown, extent: Extent, check: Check): Checked {
  if (extent === 'whole' || !isPlain(value)) return check(schema, value)
  // Any object fits a part that has none of its fields, so only the members that know the most of them count.
  const results = closestMembers(schema, value).map(member => checkPresent(member, value, extent, check))
  const passed = results.find(result => result.success)
  if (passed) return passed
  const [closest] = results
  if (closest && typeOf(schema) !== 'union') return closest
  // A union may have a member that takes the value whole.
  const whole = check(schema, value)
  return whole.success ? whole : closest ?? whole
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

function decodePart(schema: ObjectSchema, wire: unknown, extent: Extent): Checked {
  // A part is read by the member that has its fields. Zod's first match might be one whose fields are all optional.
  const closest = isPlain(wire) ? closestMembers(schema, wire, 'wire') : []
  const reader = closest.length === 1 ? closest[0]! : schema
  return checkPart(schema, fromWire(reader)(wire), extent, safeParse)
}

interface DecoderOptions {
  /** A row that needs no change may itself be frozen and stored. Only for parsed JSON that nothing else reads. */
  inPlace?: boolean
}

/** Returns the function that turns each row of one reply into the frozen row that is stored. */
export function rowDecoder(schema: ObjectSchema, extent: Extent, { inPlace }: DecoderOptions = {}) {
  const convert = fromWire(schema)
  let isFlat = flatTestOf(schema)
  return (wire: unknown): Checked => {
    const row = extent === 'whole' && convert(wire)
    if (isFlat?.(row)) return { success: true, data: Object.freeze(inPlace || row !== wire ? row : { ...row }) }
    // The rows of a reply are alike, so the rest would be tested in vain.
    isFlat = undefined
    const result = extent === 'whole' ? safeParse(schema, row) : decodePart(schema, wire, extent)
    if (result.success) result.data = seal(result.data as Fields)
    return result
  }
}

export const decodeRow = (schema: ObjectSchema, wire: unknown, extent: Extent) => rowDecoder(schema, extent)(wire)

/** Applies aliases and JSON forms, and checks nothing. */
export const decodeUnchecked = (schema: ObjectSchema, wire: unknown): unknown => own(fromWire(schema)(wire))

/** For a row that does not fit: the fields that do are decoded, so that they mean the same as in the other rows. */
export function decodeFitting(schema: ObjectSchema, wire: Fields): Fields {
  const row = fromWire(schema)(wire) as Fields
  const fields = fieldsOfAny(possibleMembers(schema, row))
  return own(mapValues(row, (item, name) => {
    const field = getOwn(fields, name)
    const parsed = field && safeParse(field, item)
    return parsed?.success ? parsed.data : item
  }))
}

/** Reads a field's value from a URL or a param, where `"7"` may mean `7`. The likeliest reading comes first. */
export function decodeParam(schema: ObjectSchema, name: string, param: unknown): unknown[] {
  const field = getOwn(fieldsOf(schema), name)
  const readings = readingsOf(param)
  if (!field) return readings
  const decoded = readings
    .map(reading => safeParse(field, fromWire(field)(reading)))
    .flatMap(result => result.success ? [result.data] : [])
  return [...decoded, ...readings.filter(reading => checkOutput(field, reading).success)]
}

/** Checks a value that is in stored form already, without running it through a transform again. */
export function checkStored(schema: ObjectSchema, value: unknown, extent: Extent): Checked {
  return checkPart(schema, value, extent, checkOutput)
}

/** The fields of a value that the shape knows. Of a union, only the members that the value's tags allow count. */
export function pickKnown(schema: ObjectSchema, value: Fields): Fields {
  const members = possibleMembers(schema, value)
  const known = (key: string) => members.some(member => Object.hasOwn(fieldsOfMember(member), key) || restOf(member))
  return Object.fromEntries(Object.entries(value).filter(([key, item]) => item !== undefined && known(key)))
}

/** Whether an object from the wire has any field of the shape. An envelope has none. */
export function hasKnownField(schema: ObjectSchema, wire: Fields): boolean {
  return Object.keys(pickKnown(schema, fromWire(schema)(wire) as Fields)).length > 0
}
