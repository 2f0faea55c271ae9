import { safeParse } from 'zod/v4/core'
import type { $ZodType } from 'zod/v4/core'
import { isPlain } from '../base/value'
import type { Fields } from '../base/value'
import { fromWire } from '../shape/convert'
import { fieldsIn } from './field-names'

/** What Supabase, openapi-fetch and hey-api put in a result. A row may have columns of these names too. */
const RESULT_KEYS = /^(?:data|error|count|status|statusText|success|request|response)$/

export const isFieldOf = (shape: $ZodType | undefined, key: string): boolean =>
  !!shape && fieldsIn(shape).some(({ wireName }) => wireName === key)

/** Not `instanceof`: a client may bring its own class, and Nitro 3 replaces the global one. */
export const isResponse = (value: unknown): value is Response =>
  typeof (value as Response | undefined)?.arrayBuffer === 'function' && 'ok' in (value as object)

/** An SDK's instance as a plain object with its fields. Dates, files and the like stay as they are. */
export const plainOf = (value: unknown): unknown =>
  !isPlain(value) && Object.prototype.toString.call(value) === '[object Object]' ? { ...value as object } : value

/** Whether a function's value is a client's `{ data, error }`, and not a row with columns of those names. */
export function isResult(value: unknown, shape?: $ZodType): value is Fields {
  if (!isPlain(value)) return false
  // openapi-fetch and hey-api give only one of the two, beside the response.
  if (isResponse(value.response)) return 'data' in value || 'error' in value
  const hasBoth = 'data' in value && 'error' in value
  if (!hasBoth && !value.error) return false
  // `{ data: [], error: null, total: 0 }` is a page, even of rows that have a `total`.
  if (Array.isArray(value.data) && !isFieldOf(shape, 'data')) return true

  const keys = Object.keys(value)
  const columns = keys.filter(key => isFieldOf(shape, key))
  if (columns.some(key => !RESULT_KEYS.test(key))) return false
  // Rows may have these columns among others, such as an identifier, which a result lacks.
  return columns.length < keys.length || !safeParse(shape!, fromWire(shape!)(value)).success
}

const isStatus = (value: unknown): value is number => Number.isInteger(value) && /^[1-5]\d\d$/.test(`${value}`)

/** The HTTP status of a client's error or result, from wherever that client keeps it. */
export function statusOf(value: unknown): number | undefined {
  const { status, statusCode, response, data } = Object(value)
  return [status, statusCode, response?.status, data?.httpStatus].find(isStatus)
}

/** The reply's headers, if a client's error or result has them. tRPC keeps its response under `meta`. */
export function headersOf(value: unknown): Headers {
  const { response, meta } = Object(value)
  try {
    return new Headers((response ?? meta?.response)?.headers)
  }
  catch {
    // What a client keeps under that name may be anything.
    return new Headers()
  }
}
