import type { H3Event } from 'h3'
import { CALL_HEADER, CALL_KEY, nitro } from './nitro-link'

/**
 * For each request to the app's own server that is under way, by a random id: its path, after those of the requests
 * that led to it. The id goes in a header, which Nuxt passes on to islands and error pages, and which no visitor can
 * forge.
 */
const trails = new Map<string, string[]>()

/** A store's request may reach a page whose stores send requests too, but it ends there. */
const LONGEST_TRAIL = 2

const REFUSAL = 'A store\'s request reached a page and not an API. Check the action\'s URL and the endpoint.'

/** Sends a request to the app's own server, unless that would render pages without end. */
export type Guard = (url: URL, headers: Headers, send: () => Promise<Response>) => Promise<Response>

const pathOf = (url: URL) => url.pathname + url.search

/** Puts the id back on a request that Nitro's cache has taken it from, for the page's islands. */
export function passOnTrail(event: H3Event): void {
  const id = event.context[CALL_KEY]
  if (!trails.has(id) || event.headers.has(CALL_HEADER)) return
  nitro().replaceHeaders(event, { ...Object.fromEntries(event.headers), [CALL_HEADER]: id })
}

/** `cachedPage` is the render's own URL if it is cached: the cache would have that request wait for this render. */
export function createGuard(event: H3Event, cachedPage?: URL): Guard {
  const trail = trails.get(event.context[CALL_KEY]) ?? []
  const underWay = cachedPage ? [...trail, pathOf(cachedPage)] : trail

  return async (url, headers, send) => {
    if (trail.length >= LONGEST_TRAIL || underWay.includes(pathOf(url))) throw new Error(REFUSAL)
    const id = crypto.randomUUID()
    headers.set(CALL_HEADER, id)
    trails.set(id, [...trail, pathOf(url)])
    try {
      const response = await send()
      // A streamed page is still being rendered.
      if (response.headers.get('content-type')?.startsWith('text/html')) await response.clone().arrayBuffer()
      return response
    }
    finally {
      trails.delete(id)
    }
  }
}
