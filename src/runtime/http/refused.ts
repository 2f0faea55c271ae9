import { ActionApiError } from '../base/errors'
import { advisedForStatus } from './advice'
import { explanationIn, firstFieldError, oneLine } from './explanation'
import { readFieldErrors } from './field-errors'
import type { FieldErrorOptions } from './field-errors'
import { withoutHost, withoutSecrets } from './secrets'

export interface Refused {
  status: number
  statusText: string
  /** The reply's body. */
  data: unknown
  /** The request's body, which field errors refer to. */
  sent: unknown
  cause: unknown
}

export interface RefusalOptions extends FieldErrorOptions {
  /** The store and action, for messages. */
  label: string
  /** The host of an endpoint that only the server may know. */
  hiddenHost?: string
}

/** The error for a request that the server has refused, whichever transport brought the reply. */
export function refusedError(refused: Refused, options: RefusalOptions): ActionApiError {
  const { status, statusText, data, cause } = refused
  const fields = readFieldErrors(refused, options)
  // Pages show these texts, and a 404 often quotes the URL, with its host and a key in its query.
  const forVisitors = <TText>(text: TText) => withoutHost(withoutSecrets(text), options.hiddenHost) as TText
  const explanation = forVisitors(explanationIn(data))
  const reason = forVisitors(firstFieldError(fields)) || oneLine(explanation) || statusText
  const message = advisedForStatus(`the server answered ${status}${reason && ` (${reason})`}`, status)
  // The message of a Zod error is its issues as JSON, which is no text for a visitor.
  const isReadable = explanation && !/^\[\s*\{/.test(explanation)
  const serverMessage = isReadable ? explanation : forVisitors(Object.values(fields)[0]?.[0])
  const details = { status, statusText, serverMessage, data, fields, cause }
  return new ActionApiError(`${options.label}: ${message}.`, { kind: 'http', ...details })
}
