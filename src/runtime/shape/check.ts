import { safeEncode } from 'zod/v4/core'
import type { $ZodIssue, $ZodType } from 'zod/v4/core'
import { getOwn, isPlain } from '../base/value'
import { childOf, definitionFor, definitionOf, unwrap } from './inspect'

/** The parsed value, or why there is none. */
export type Checked = { success: true, data: unknown } | { success: false, error: { issues: $ZodIssue[] } }

export const under = (issues: $ZodIssue[], path: PropertyKey[]): $ZodIssue[] => issues.map(issue => ({ ...issue, path: [...path, ...issue.path] }))

/** Zod runs a pipe backwards too, and then holds the output against its input side. Only a codec can go that way. */
function isFalseAlarm(schema: $ZodType, value: unknown, [key, ...rest]: PropertyKey[]): boolean {
  const definition = definitionFor(schema, value)
  if (definition.type === 'pipe') return !definition.reverseTransform && checkOutput(definition.out, value).success
  if (definition.type === 'union') return !('discriminator' in definition) && definition.options.some(option => checkOutput(option, value).success)
  const child = key !== undefined && childOf(definition, key)
  return !!child && isFalseAlarm(child, Object(value)[key], rest)
}

export const verdict = (data: unknown, issues: $ZodIssue[]): Checked => issues.length ? { success: false, error: { issues } } : { success: true, data }

/** Checks that a value is an output of the schema. What is behind a one-way transform cannot be told, and passes. */
export function checkOutput(schema: $ZodType, value: unknown): Checked {
  try {
    const encoded = safeEncode(schema, value)
    return encoded.success ? encoded : verdict(value, encoded.error.issues.filter(({ path }) => !isFalseAlarm(schema, value, path)))
  }
  catch {
    // The fields beside the transform can still be checked.
    const definition = definitionOf(unwrap(schema))
    if (definition.type !== 'object' || !isPlain(value)) return { success: true, data: value }
    const issues = Object.entries<$ZodType>(definition.shape).flatMap(([name, field]) => {
      const result = checkOutput(field, getOwn(value, name))
      return result.success ? [] : under(result.error.issues, [name])
    })
    return verdict(value, issues)
  }
}
