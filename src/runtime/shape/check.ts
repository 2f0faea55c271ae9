import { safeEncode } from 'zod/v4/core'
import type { $ZodIssue, $ZodType } from 'zod/v4/core'
import { getOwn, isPlain } from '../base/value'
import { definitionOf, unwrap } from './inspect'

/** The parsed value, or why there is none. */
export type Checked = { success: true, data: unknown } | { success: false, error: { issues: $ZodIssue[] } }

export const under = (issues: $ZodIssue[], path: PropertyKey[]): $ZodIssue[] => issues.map(issue => ({ ...issue, path: [...path, ...issue.path] }))

/** Checks that a value is an output of the schema. What is behind a one-way transform cannot be told, and passes. */
export function checkOutput(schema: $ZodType, value: unknown): Checked {
  try {
    return safeEncode(schema, value)
  }
  catch {
    // The fields beside the transform can still be checked.
    const definition = definitionOf(unwrap(schema))
    if (definition.type !== 'object' || !isPlain(value)) return { success: true, data: value }
    const issues = Object.entries<$ZodType>(definition.shape).flatMap(([name, field]) => {
      const result = checkOutput(field, getOwn(value, name))
      return result.success ? [] : under(result.error.issues, [name])
    })
    return issues.length ? { success: false, error: { issues } } : { success: true, data: value }
  }
}
