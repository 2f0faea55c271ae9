import { safeEncode } from 'zod/v4/core'
import type { $ZodIssue, $ZodType } from 'zod/v4/core'
import { getOwn, isPlain } from '../base/value'
import type { Fields } from '../base/value'
import { childOf, unwrap } from './definition'
import { definitionFor, isObjectSchema } from './inspect'
import { fieldsOfMember, possibleMembers } from './members'
import type { Member } from './members'

/** The parsed value, or why there is none. */
export type Checked = { success: true, data: unknown } | { success: false, error: { issues: $ZodIssue[] } }

export function under(issues: $ZodIssue[], path: PropertyKey[]): $ZodIssue[] {
  return issues.map(issue => ({ ...issue, path: [...path, ...issue.path] }))
}

export function verdict(data: unknown, issues: $ZodIssue[]): Checked {
  return issues.length ? { success: false, error: { issues } } : { success: true, data }
}

/** Zod runs a pipe backwards too, and then holds the output against its input side. Only a codec can go that way. */
function isFalseAlarm(schema: $ZodType, value: unknown, issue: $ZodIssue, [key, ...rest]: PropertyKey[]): boolean {
  const definition = definitionFor(schema, value)
  const passes = (part: $ZodType) => checkOutput(part, value).success
  if (definition.type === 'pipe') return !definition.reverseTransform && passes(definition.out)
  // A refinement of the whole is no concern of its parts.
  const mayBeOwn = issue.code === 'custom' && !!definition.checks?.length
  if (definition.type === 'union') return !mayBeOwn && definition.options.some(passes)
  if (definition.type === 'intersection') return !mayBeOwn && passes(definition.left) && passes(definition.right)
  const child = key !== undefined && childOf(definition, key)
  return !!child && isFalseAlarm(child, Object(value)[key], issue, rest)
}

function checkFields(member: Member, value: Fields): Checked {
  const issues = Object.entries(fieldsOfMember(member)).flatMap(([name, field]) => {
    const result = checkOutput(field, getOwn(value, name))
    return result.success ? [] : under(result.error.issues, [name])
  })
  return verdict(value, issues)
}

/** Checks that a value is an output of the schema. What is behind a one-way transform cannot be told, and passes. */
export function checkOutput(schema: $ZodType, value: unknown): Checked {
  try {
    const encoded = safeEncode(schema, value)
    if (encoded.success) return encoded
    return verdict(value, encoded.error.issues.filter(issue => !isFalseAlarm(schema, value, issue, issue.path)))
  }
  catch {
    if (!isPlain(value) || !isObjectSchema(unwrap(schema))) return { success: true, data: value }
    // The fields beside the transform can still be checked.
    const results = possibleMembers(schema, value).map(member => checkFields(member, value))
    return results.find(result => result.success) ?? results[0]!
  }
}
