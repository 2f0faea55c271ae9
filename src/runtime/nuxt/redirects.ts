import { isStream } from '../http/request'
import type { FetchInit } from '../http/send'

const REDIRECTS = [301, 302, 303, 307, 308]
const MOST_REDIRECTS = 20
const CREDENTIALS = ['authorization', 'proxy-authorization', 'cookie']
const BODY_HEADERS = ['content-encoding', 'content-language', 'content-length', 'content-location', 'content-type']

export type Hop = (url: URL, init: FetchInit) => Promise<Response>

/** Node gives a header's bytes as one character each. Other runtimes, and an in-process call, give the text. */
function decodeLocation(location: string): string {
  const codes = Array.from(location, character => character.charCodeAt(0))
  if (codes.some(code => code > 0xFF)) return location
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(Uint8Array.from(codes))
  }
  catch {
    return location
  }
}

function turnsIntoGet(status: number, method?: string): boolean {
  if (status === 303) return method !== 'HEAD'
  return status < 303 && method === 'POST'
}

/** The request that follows a redirect. */
function redirected(init: FetchInit, status: number, { leavesOrigin }: { leavesOrigin: boolean }): FetchInit {
  const next = { ...init, headers: new Headers(init.headers) }
  if (leavesOrigin) {
    CREDENTIALS.forEach(name => next.headers.delete(name))
    // For good, or the other origin could send the request back to any path, with a valid token.
    next.csrf = undefined
  }
  if (turnsIntoGet(status, init.method)) {
    BODY_HEADERS.forEach(name => next.headers.delete(name))
    return { ...next, method: 'GET', body: undefined, csrf: undefined }
  }
  if (isStream(init.body)) {
    throw new TypeError('The request was redirected, and a stream can be sent only once. Use the final URL, or a Blob.')
  }
  return next
}

/**
 * Follows redirects by the rules of `fetch`, one `hop` at a time, so that each hop can get its own origin's headers.
 * `fetch` would carry an API key on to any origin, and Nitro's in-process call follows none.
 */
export async function followRedirects(url: URL, init: FetchInit, hop: Hop): Promise<Response> {
  for (let count = 0; count <= MOST_REDIRECTS; count++) {
    if (!/^https?:$/.test(url.protocol)) throw new TypeError('Only HTTP and HTTPS can be requested.')
    const response = await hop(url, { ...init, headers: new Headers(init.headers), redirect: 'manual' })
    const location = response.headers.get('location')
    if (!location || !REDIRECTS.includes(response.status)) return response
    await response.body?.cancel()

    const next = new URL(decodeLocation(location), url)
    init = redirected(init, response.status, { leavesOrigin: next.origin !== url.origin })
    url = next
  }
  throw new TypeError('The request was redirected too often.')
}
