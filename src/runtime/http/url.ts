import { getOwn, isPlain, toArray } from '../base/value'
import type { Fields } from '../base/value'

const ORIGIN = /^(?:[a-z][a-z\d+.-]*:)?\/\/[^/?#]*/i
// A colon after a word is text, as in `/jobs/:id:cancel`. `PathParams` follows the same rule.
const PARAM = /(?<=^|[/.,=-]):([A-Z_]\w*)/gi

/** The last segment of a URL's path: a param's value, or literal text. */
export interface LastSegment {
  value: unknown
  param?: string
}

/** The JSON form of what JSON lacks. */
export function replaceForJson(_: string, value: unknown): unknown {
  if (typeof value === 'bigint') return String(value)
  if (value instanceof Set) return [...value]
  return value instanceof Map ? Object.fromEntries([...value].map(([key, item]) => [textOf(key), item])) : value
}

function textOf(value: unknown): string {
  if (value instanceof Date) {
    if (Number.isNaN(+value)) throw new TypeError('a Date in `params` or `query` is invalid. Pass a valid one')
    return value.toISOString()
  }
  return isPlain(value) || Array.isArray(value) ? JSON.stringify(value, replaceForJson) : String(value ?? '')
}

function encodeParam(params: Fields, name: string): string {
  const value = getOwn(params, name)
  const isScalar = value instanceof Date || (Object(value) !== value && !Number.isNaN(value))
  const text = isScalar ? textOf(value) : ''
  // A URL parser resolves dot segments even when they are percent-encoded, and half a surrogate pair has no encoding.
  if (/^\.{0,2}$|\p{Cs}/u.test(text)) {
    throw new TypeError(`the param "${name}" is ${text ? JSON.stringify(text.slice(0, 40)) : 'missing, empty or not a scalar'}. Pass one that can be a path segment in \`params\``)
  }
  return encodeURIComponent(text)
}

/** Fills in a URL's `:name` segments and puts the endpoint before it, unless it is absolute. */
export function buildUrl(endpoint: string | undefined, template: string, params: Fields): string {
  const origin = ORIGIN.exec(template)?.[0] ?? ''
  const path = template.slice(origin.length).replace(PARAM, (_, name: string) => encodeParam(params, name))
  if (origin) return origin + path
  const base = endpoint?.replace(/\/+$/, '') ?? ''
  return base + (/^[/?]/.test(path) || (base && !path) ? '' : '/') + path
}

export function lastSegmentOf(template: string, params: Fields): LastSegment {
  const segment = template.replace(ORIGIN, '').replace(/\/*(?:[?#].*)?$/, '').split('/').pop()!
  const param = [...segment.matchAll(PARAM)][0]?.[1]
  if (param) return { value: params[param], param }
  try {
    return { value: decodeURIComponent(segment) }
  }
  catch {
    return { value: segment }
  }
}

/** Arrays repeat their key, dates are ISO text, objects are JSON, `null` is empty and `undefined` is left out. */
export function toSearchParams(query: Fields): URLSearchParams {
  return new URLSearchParams(Object.entries(query).flatMap(([key, value]) =>
    toArray(value instanceof Set ? [...value] : value).flatMap(item => item === undefined ? [] : [[key, textOf(item)]])))
}

/** Adds a query to a URL. It replaces the URL's own values for the same keys. */
export function withQuery(url: string, query: Fields): string {
  const [, path, search] = /^([^?#]*)\??([^#]*)/.exec(url)!
  const kept = search!.split('&').filter(pair => [...new URLSearchParams(pair).keys()].some(key => !Object.hasOwn(query, key)))
  const pairs = [...kept, String(toSearchParams(query))].filter(Boolean)
  return pairs.length ? `${path}?${pairs.join('&')}` : path!
}
