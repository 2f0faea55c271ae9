import type { $ZodType } from 'zod/v4/core'
import { isPlain, mapValues } from '../base/value'
import { isFieldOf } from './result'

const DEEPEST = 32

/** Where clients keep their request, and where servers echo it. */
const REQUEST_KEYS = /^(?:(?:x-)?api[-_]?key|authorization|config|cookie|headers|options|request|response|stack|url)$/i
const URL_QUERY = /\?[^\s"=?]*=[^\s"]*/g
const URL_USER = /\/\/[^\s/@]*@/g
/** A word is no token, as in "Bearer token is missing" or "The Basic Plan has ended". */
const TOKEN = /\b(Bearer|Basic) (?![A-Z]?[a-z]+(?![\w=+/-]))[\w.~+/=-]+/g

function scrubbed(value: unknown, shape: $ZodType | undefined, parents: unknown[]): unknown {
  if (typeof value === 'string') return value.replace(URL_QUERY, '').replace(URL_USER, '//').replace(TOKEN, '$1')
  if (typeof value === 'number' || typeof value === 'boolean' || value === null) return value
  if (parents.length > DEEPEST || parents.includes(value)) return
  const below = (item: unknown) => scrubbed(item, shape, [...parents, value])
  if (Array.isArray(value)) return value.map(below)
  if (!isPlain(value)) return
  const kept = Object.entries(value).filter(([key]) => !REQUEST_KEYS.test(key) || isFieldOf(shape, key))
  return Object.fromEntries(kept.map(([key, item]) => [key, below(item)]))
}

/**
 * A copy of an error's body that may travel in the server's page. It has only what JSON has, no echo of the request,
 * and no query, password or bearer token in its texts. A field of the shape keeps its errors, even one named `url`.
 */
export const withoutSecrets = (body: unknown, shape?: $ZodType): unknown => scrubbed(body, shape, [])

/** An API's error body may quote the API's own address. */
export function withoutHost(value: unknown, host?: string): unknown {
  if (!host) return value
  if (typeof value === 'string') return value.replaceAll(`//${host}`, '//server')
  if (Array.isArray(value)) return value.map(item => withoutHost(item, host))
  return isPlain(value) ? mapValues(value, item => withoutHost(item, host)) : value
}
