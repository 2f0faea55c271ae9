import { mapValues, toArray } from '../base/value'
import { queryOf, searchOf } from './url'

/** A link's target, and its parameters up to the next link. A quoted value may hold any delimiter. */
const LINK = /<([^<>]*)>((?:"(?:\\.|[^"\\])*"|[^"<])*)/g
const PARAMETER = /;\s*([^\s;,=]+)\s*(?:=\s*(?:"((?:\\.|[^"\\])*)"|([^;,]*)))?/g

/** Only the first `rel` of a link counts. */
function relationsIn(parameters: string): string[] {
  const [, , quoted, bare] = [...parameters.matchAll(PARAMETER)].find(match => match[1] === 'rel') ?? []
  return (quoted ?? bare ?? '').split(/\s+/)
}

/** A header has a character for each byte, so raw UTF-8 would be encoded a second time on its way back. */
const escapeBytes = (url: string) => url.replace(/[\x80-\xFF]/g, byte => `%${byte.charCodeAt(0).toString(16)}`)

/** The URL of the `Link` header's next page, as it is written. */
export function nextLinkUrl(headers: Headers): string | undefined {
  for (const [, url, parameters] of (headers.get('link') ?? '').matchAll(LINK)) {
    if (relationsIn(parameters!.toLowerCase()).includes('next')) return escapeBytes(url!).trim()
  }
}

/**
 * A `next` for APIs that page with a `Link` header. It takes the link's query alone, so that the request, and its
 * credentials, stay with the action's own URL.
 */
export function nextLink(_reply: unknown, headers: Headers): { query: Record<string, unknown> } | undefined {
  const url = nextLinkUrl(headers)
  return url === undefined ? undefined : { query: mapValues(queryOf(searchOf(url)), toArray) }
}
