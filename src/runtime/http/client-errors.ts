import { isPlain } from '../base/value'
import type { Fields } from '../base/value'
import { isResponse } from './result'

/** The members of a client's error that describe a refusal. Any other may hold the request, with its credentials. */
const DESCRIBING = /^(?:code|details?|errors|fieldErrors|formErrors|hint|issues|statusMessage|title)$/

/** By these, Supabase's errors are known. Their message is the server's. */
const SUPABASE_MARKS = ['hint', '__isAuthError', '__isStorageError']

/** Postgres names a column in the details of a duplicate or a missing reference, and otherwise in the message. */
const KEY_COLUMNS = /^Key \((.+?)\)=.* (?:already exists|is not present)/s
const COLUMN = /^null value in column "(.+?)"|^Could not find the '(.+?)' column/
const CHECKED_COLUMN = /relation "(.+?)" violates check constraint "\1_(.+?)_check"/

/** tRPC sends the issues of a failed input as JSON, in place of a message. */
function issuesIn(message: unknown): unknown[] | undefined {
  try {
    const issues: unknown = JSON.parse(message as string)
    return Array.isArray(issues) ? issues : undefined
  }
  catch {
    return undefined
  }
}

/** `zodError` is where the error formatter of tRPC's manual puts the flattened issues. */
function bodyOfTrpc(message: unknown, data: Fields): Fields {
  const issues = issuesIn(message)
  return issues ? { ...data, issues } : { ...data, ...Object(data.zodError), message }
}

/**
 * What the server said, out of a client's error. `result` is the `{ data, error }` that the error came in, if any.
 * The message of most `Error`s is the client's own, and often quotes the URL, so it is left out.
 */
export function bodyOfError(error: unknown, result?: Fields): unknown {
  if (typeof error !== 'object' || !error) return error
  if (!(error instanceof Error) && isResponse(result?.response)) return error

  const { message, data, response, body } = Object(error)
  if (data?.httpStatus) return bodyOfTrpc(message, data)
  // As axios, ofetch and generated clients have it.
  const received: unknown = response?.data ?? data ?? body
  if (received !== undefined) return received

  const described = Object.entries(error).filter(([key]) => DESCRIBING.test(key))
  const quotesServer = isPlain(error) || SUPABASE_MARKS.some(key => key in error)
  if (quotesServer) described.push(['message', message])
  return described.length ? Object.fromEntries(described) : undefined
}

/** The field errors in a refusal of PostgREST, which is what Supabase passes on. */
export function fieldsOfPostgrest(body: unknown): Record<string, string> | undefined {
  const { code, message, details } = Object(body) as Fields
  if (typeof message !== 'string' || !/^(?:23\d{3}|PGRST\d+)$/.test(String(code))) return
  const [, missing, unknown] = COLUMN.exec(message) ?? []
  const columns = KEY_COLUMNS.exec(String(details))?.[1] ?? missing ?? unknown ?? CHECKED_COLUMN.exec(message)?.[2]
  if (!columns) return
  return Object.fromEntries(columns.split(', ').map(column => [column.replaceAll('"', ''), message]))
}
