import { getOwn } from '../base/value'
import type { Fields } from '../base/value'
import { advised } from './advice'
import { textOf } from './json'
import type { WireOptions } from './options'
import { encodeQuery } from './query'

const ORIGIN = /^(?:[a-z][a-z\d+.-]*:)?\/\/[^/?#]*/i
/** A colon after a word is text, as in `/jobs/:id:cancel`. `PathParams` follows the same rule. */
const PARAM = /(^|[/.,=-]):([A-Z_]\w*)/gi
/** A URL parser resolves dot segments even when they are encoded, and half a surrogate pair has no encoding. */
const NO_SEGMENT = /^\.{0,2}$|[\uD800-\uDFFF]/u

/** The last segment of a URL's path: a param's value, or literal text. */
export interface LastSegment {
  value: unknown
  param?: string
}

export interface QueryOptions extends Pick<WireOptions, 'queryFormat'> {
  /** Encoded query text, as from a next page's URL. Its pairs are sent unchanged, and replace those of their names. */
  search?: string
}

function encodeParam(params: Fields, name: string): string {
  const value = getOwn(params, name)
  const isScalar = value instanceof Date || (Object(value) !== value && !Number.isNaN(value))
  const text = isScalar ? textOf(value) : ''
  if (NO_SEGMENT.test(text)) {
    const fault = text ? JSON.stringify(text.slice(0, 40)) : 'missing, empty or not a scalar'
    throw new TypeError(advised(`the param "${name}" is ${fault}`, 'param'))
  }
  return encodeURIComponent(text)
}

/** The scheme and host that a URL starts with, or `''` if it is relative. */
export const originOf = (url: string): string => ORIGIN.exec(url)?.[0] ?? ''

/** The names of a URL's params, in order. */
export function paramsOf(template: string): string[] {
  return Array.from(template.replace(ORIGIN, '').matchAll(PARAM), match => match[2]!)
}

/** Fills in a URL's `:name` segments and puts the endpoint before it, unless it is absolute. */
export function buildUrl(endpoint: string | undefined, template: string, params: Fields): string {
  const origin = originOf(template)
  const path = template.slice(origin.length).replace(PARAM, (_, before, name) => before + encodeParam(params, name))
  if (origin) return origin + path
  const base = endpoint?.replace(/\/+$/, '') ?? ''
  const needsSlash = path ? !/^[/?]/.test(path) : !base
  return needsSlash ? `${base}/${path}` : base + path
}

export function lastSegmentOf(template: string, params: Fields): LastSegment {
  const path = template.replace(ORIGIN, '').replace(/\/*(?:[?#].*)?$/, '')
  const segment = path.split('/').pop()!
  const [param] = paramsOf(segment)
  if (param) return { value: params[param], param }
  try {
    return { value: decodeURIComponent(segment) }
  }
  catch {
    return { value: segment }
  }
}

/** A URL's query as it is written, without the `?`. */
export const searchOf = (url: string): string => /^[^?#]*\?([^#]*)/.exec(url)?.[1] ?? ''

/** The decoded pairs of a query's text. A name that is repeated has an array. */
export function queryOf(search: string): Record<string, string | string[]> {
  const pairs = new URLSearchParams(search)
  return Object.fromEntries(Array.from(pairs.keys(), (name) => {
    const values = pairs.getAll(name)
    return [name, values.length > 1 ? values : values[0]!]
  }))
}

const pathOf = (url: string) => url.replace(/[?#].*/s, '')

const pairsIn = (search: string) => search.split('&').filter(Boolean)

const nameOf = (pair: string) => [...new URLSearchParams(pair).keys()][0] ?? ''

/** `s`, `s[]`, `s[0]` and `s[0][a]` all belong to the list `s`. */
const listOf = (name: string) => name.replace(/\[\d*\].*/s, '')

/** Leaves out the pairs that have one of the names, or belong to a list that has. */
function without(pairs: string[], names: string[]): string[] {
  const replaced = new Set(names)
  return pairs.filter(pair => !replaced.has(nameOf(pair)) && !replaced.has(listOf(nameOf(pair))))
}

/** Adds a query to a URL. Name by name, `search` beats `query`, which beats the URL's own. */
export function withQuery(url: string, query: Fields, { queryFormat, search = '' }: QueryOptions = {}): string {
  const given = pairsIn(encodeQuery(query, queryFormat))
  const own = without(pairsIn(searchOf(url)), [...Object.keys(query), ...given.map(nameOf)])
  const written = pairsIn(search)
  const pairs = [...without([...own, ...given], written.map(nameOf).map(listOf)), ...written]
  const path = pathOf(url)
  // A `#` in text that was not encoded here would cut off the rest.
  return pairs.length ? `${path}?${pairs.join('&').replaceAll('#', '%23')}` : path
}

/** A URL with its query in one order, for a key. Pairs of one name, as `sort[a]` and `sort[b]`, keep theirs. */
export function sortedUrl(url: string): string {
  const groups = new Map<string, string[]>()
  for (const pair of pairsIn(searchOf(url))) {
    const name = nameOf(pair).split('[')[0]!
    if (!groups.has(name)) groups.set(name, [])
    groups.get(name)!.push(pair)
  }
  return `${pathOf(url)}?${[...groups.values()].map(pairs => pairs.join('&')).sort().join('&')}`
}
