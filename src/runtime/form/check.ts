import { $ZodAsyncError, $ZodEncodeError, safeEncode, safeEncodeAsync } from 'zod/v4/core'
import type { $ZodIssue, $ZodType } from 'zod/v4/core'
import { ActionApiError } from '../base/errors'
import type { Fields } from '../base/value'
import { fieldErrorsOf } from '../http/field-errors'
import { checkOutput } from '../shape/check'
import type { Checked } from '../shape/check'
import { narrowIssues } from '../shape/issues'
import { rebuilt } from '../shape/rebuild'
import type { Draft, Look } from './draft'
import type { Layout } from './layout'

function issuesIn(checked: Checked | undefined, { isPartial, isRowField }: Layout, { changes }: Look): $ZodIssue[] {
  const issues = checked?.success === false ? narrowIssues(checked.error.issues) : []
  if (!isPartial) return issues
  // What is not sent may be absent from rows, as a password is, or have another type there.
  return issues.filter(({ code, path: [field] }) => field === undefined
    || Object.hasOwn(changes, field)
    || (isRowField(String(field)) && code !== 'invalid_type'))
}

export const issuesOf = (layout: Layout, look: Look): $ZodIssue[] =>
  issuesIn(layout.schema && checkOutput(layout.schema, look.entered), layout, look)

/** Whether checking these values meets an asynchronous refinement, which `issuesOf` passes over. */
export function needsWaiting({ schema }: Layout, { entered }: Look): boolean {
  try {
    if (schema) safeEncode(schema, entered)
    return false
  }
  catch (error) {
    return error instanceof $ZodAsyncError
  }
}

/** Runs the asynchronous refinements, and rejects as a server that refuses the values would. */
export async function refine(layout: Layout, look: Look): Promise<void> {
  const checked = await safeEncodeAsync(layout.schema!, look.entered).catch((error) => {
    // What is behind a one-way transform cannot be told.
    if (error instanceof $ZodEncodeError) return undefined
    throw error
  })
  const issues = issuesIn(checked, layout, look).filter(({ code }) => code === 'custom')
  if (issues.length) throw new ActionApiError(issues[0]!.message, { fields: fieldErrorsOf(issues) })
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
