import type { ZodType } from 'zod'

export const refusal = (message: string) => createError({ statusCode: 422, message })

/** Parses a body or a query, or refuses it and names the fields at fault. */
export function check<TValue>(schema: ZodType<TValue>, value: unknown): TValue {
  const result = schema.safeParse(value)
  if (result.success) return result.data
  throw refusal(result.error.issues.map(({ path, message }) => `${path.join('.') || 'body'}: ${message}.`).join(' '))
}
