import { $ZodError, safeParse } from 'zod/v4/core'
import { ActionValidationError } from '../base/errors'
import { fromWire } from '../shape/convert'
import { describeIssues } from '../shape/issues'
import type { CommitCall } from './call'

/** Reads the reply of an action with no commit by its `output`, as rows are read by their shape. */
export function decodeOutput({ label, host, settings: { output, validate } }: CommitCall, reply: unknown): unknown {
  if (!output) return reply
  const value = fromWire(output)(reply)
  if (validate === 'off') return value
  const { data, error } = safeParse(output, value)
  if (!error) return data
  const { issues } = error
  const message = `${label}: the reply does not fit \`output\`. ${describeIssues(issues)}.`
  if (validate !== 'warn') throw new ActionValidationError(message, { issues, cause: new $ZodError(issues) })
  host.app.logger.warn(message)
  return value
}
