import type { H3Event } from 'h3'
import type { ZodType } from 'zod'

/** The app reads `data` as `error.fields`, and a form shows each message at its field. */
export function refusal(faults: { path: PropertyKey[], message: string }[]) {
  const message = faults.map(({ path, message }) => `${path.join('.') || 'body'}: ${message}.`).join(' ')
  return createError({ statusCode: 422, message, data: faults })
}

/** Parses a body or a query, or refuses it and names the fields at fault. */
export function check<TValue>(schema: ZodType<TValue>, value: unknown): TValue {
  const result = schema.safeParse(value)
  if (result.success) return result.data
  throw refusal(result.error.issues)
}

/** Refuses a write whose `If-Match` names another version than the row has now. */
export function checkVersion(event: H3Event, { version }: Record<string, unknown>) {
  const expected = getHeader(event, 'if-match')
  if (expected && expected !== `"${version}"`) {
    throw createError({ statusCode: 412, message: 'Someone else has changed it meanwhile.' })
  }
}
