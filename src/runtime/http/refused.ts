import { ActionApiError } from '../base/errors'
import { advisedForStatus } from './advice'
import { explanationIn, firstFieldError, oneLine } from './explanation'
import { readFieldErrors } from './field-errors'
import type { FieldErrorOptions } from './field-errors'
import { withoutSecrets } from './secrets'

export interface Refused {
  status: number
  statusText: string
  /** The reply's body. */
  data: unknown
  /** The request's body, which field errors refer to. */
  sent: unknown
  cause: unknown
}

/** The error for a request that the server has refused, whichever transport brought the reply. */
export function refusedError(refused: Refused, options: FieldErrorOptions & { label: string }): ActionApiError {
  const { status, statusText, data, cause } = refused
  const fields = readFieldErrors(refused, options)
  // It is shown to visitors, and a 404 often quotes the URL, with the key that a client has put into its query.
  const explanation = withoutSecrets(explanationIn(data)) as string
  const reason = firstFieldError(fields) || oneLine(explanation) || statusText
  const message = advisedForStatus(`the server answered ${status}${reason && ` (${reason})`}`, status)
  // The message of a Zod error is its issues as JSON, which is no text for a visitor.
  const isReadable = explanation && !/^\[\s*\{/.test(explanation)
  const serverMessage = isReadable ? explanation : Object.values(fields)[0]?.[0]
  const details = { status, statusText, serverMessage, data, fields, cause }
  return new ActionApiError(`${options.label}: ${message}.`, { kind: 'http', ...details })
}
