import { isPlain } from '../base/value'
import type { Fields } from '../base/value'
import { advised } from './advice'
import { isContainer, refuseEncoded, replaceForJson, textOf } from './json'
import type { QueryFormat, WireOptions } from './options'

interface RewritingFormat extends QueryFormat {
  /** Set by presets. It gets the query under its wire names, and gives the one to spell or throws to refuse it. */
  rewrite?: (query: Fields) => Fields
}

/** Not `encodeURIComponent`, which throws on half a surrogate pair. Some servers do not read `+` as a space. */
const encode = (text: string) => String(new URLSearchParams({ '': text })).slice(1).replaceAll('+', '%20')

/** Servers decode a name before they look for its brackets, so no encoding keeps a key's own brackets apart. */
function nestedName(name: string, key: string): string {
  if (/^$|[[\]]/.test(key)) {
    throw new TypeError(advised(`a key under "${name}" in \`query\` is empty or holds a bracket`, 'key'))
  }
  return `${name}[${key}]`
}

function encodeValue(name: string, value: unknown, { booleans }: QueryFormat): string {
  refuseEncoded(name, value)
  const isDigit = typeof value === 'boolean' && booleans === 'digits'
  return encode(textOf(isDigit ? Number(value) : value))
}

function listPairs(name: string, list: unknown[], format: QueryFormat): string[] {
  const items = list.filter(item => item !== undefined).map(item => replaceForJson(name, item))
  if (format.objects === 'brackets' && items.some(isContainer)) return pairsOf(name, { ...items }, format)

  const values = items.map(item => encodeValue(name, item, format))
  // The commas between items are the only ones that are not encoded.
  if (format.arrays === 'comma') return values.length ? [`${encode(name)}=${values.join(',')}`] : []
  const needsBrackets = format.arrays === 'brackets' && !name.endsWith('[]')
  return values.map(value => `${encode(needsBrackets ? `${name}[]` : name)}=${value}`)
}

function pairsOf(name: string, given: unknown, format: QueryFormat): string[] {
  const value = replaceForJson(name, given)
  if (value === undefined) return []
  if (Array.isArray(value)) return listPairs(name, value, format)
  if (format.objects === 'brackets' && isPlain(value)) {
    return Object.entries(value).flatMap(([key, item]) => pairsOf(nestedName(name, key), item, format))
  }
  return [`${encode(name)}=${encodeValue(name, value, format)}`]
}

/** The text after a URL's `?`. */
export function encodeQuery(query: Fields, format: WireOptions['queryFormat'] = {}): string {
  if (typeof format === 'function') return String(format(query)).replace(/^\?/, '')
  const { rewrite }: RewritingFormat = format
  return Object.entries(rewrite?.(query) ?? query).flatMap(([name, value]) => pairsOf(name, value, format)).join('&')
}
