import type { $ZodIssue, $ZodType } from 'zod/v4/core'
import type { Fields } from '../base/value'
import { checkOutput } from '../shape/check'
import { narrowIssues } from '../shape/issues'
import { rebuilt } from '../shape/rebuild'
import type { Draft, Look } from './draft'
import type { Layout } from './layout'

export function issuesOf({ schema, isPartial, isRowField }: Layout, { entered, changes }: Look): $ZodIssue[] {
  const checked = schema && checkOutput(schema, entered)
  const issues = checked?.success === false ? narrowIssues(checked.error.issues) : []
  if (!isPartial) return issues
  // What is not sent may be absent from rows, as a password is, or have another type there.
  return issues.filter(({ code, path: [field] }) => field === undefined
    || Object.hasOwn(changes, field)
    || (isRowField(String(field)) && code !== 'invalid_type'))
}

/**
 * The schema to hand to a form library. One that the app has written for these very values is its own. Any other
 * answers through Standard Schema as the form does, so that the library does not refuse what the form would send.
 */
export function publicSchema(layout: Layout, draft: Draft): $ZodType | undefined {
  if (!layout.schema || layout.isGiven) return layout.schema
  const schema = rebuilt(layout.schema, {})
  function validate(values: Fields) {
    const look = draft.look(values)
    const issues = issuesOf(layout, look)
    return issues.length ? { issues } : { value: look.entered }
  }
  return Object.defineProperty(schema, '~standard', { value: { ...schema['~standard'], validate } })
}
