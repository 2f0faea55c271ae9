import type { H3Event } from 'h3'
import type { Fetch } from '../http/send'
import type { ServerConfig } from './options'
import { isRelative, underBase } from './own-url'

/** These describe the visitor's request for the page, and would be wrong on a request to the API. */
const PAGE_HEADERS = Object.fromEntries(['if-none-match', 'if-modified-since', 'if-match', 'range', 'content-type', 'content-length'].map(name => [name, undefined]))

/** Whether the page will be served to others too. */
export const isStored = (event: H3Event): boolean => !!(import.meta.prerender || event.context.cache)

/** Nitro's in-process fetch only takes bodies that are bytes or text. */
async function callInProcess(event: H3Event, url: string, { headers, body, method }: Parameters<Fetch>[1]): Promise<Response> {
  if (body != null && typeof body !== 'string') {
    const encoded = new Response(body)
    if (!headers.has('content-type')) headers.set('content-type', encoded.headers.get('content-type') ?? 'application/octet-stream')
    body = Buffer.from(await encoded.arrayBuffer())
  }
  return event.fetch(url, { method, body, headers: { ...PAGE_HEADERS as object, ...Object.fromEntries(headers) } })
}

/** The `fetch` of one server render. It alone decides where the visitor's cookies and the server's own headers go. */
export function createServerFetch(event: H3Event, pageUrl: () => URL, baseURL: string, { endpoint = '', headers: secrets = {}, forwardTo = [], relay }: ServerConfig): Fetch {
  /** Cookies that the API has set during this render, which its later requests must carry. */
  const jar = new Map<string, string>()
  const nameOf = (cookie: string) => cookie.split('=')[0]!.trim()
  const originOf = (url: string) => isRelative(url) || !url ? 'self' : new URL(url, pageUrl()).origin

  return async (url, init) => {
    const { headers } = init
    const origin = originOf(url)
    const trusted = origin === 'self' || origin === pageUrl().origin || forwardTo.some(listed => originOf(listed) === origin)
    const cookie = [...(event.node.req.headers.cookie?.split(/; */) ?? []).filter(old => !jar.has(nameOf(old))), ...jar.values()].join('; ')
    const extra = { ...origin === originOf(endpoint) && secrets, ...trusted && cookie && { cookie } }
    Object.entries(extra).forEach(([name, value]) => headers.has(name) || headers.set(name, value))

    const response = await (origin === 'self' ? callInProcess(event, underBase(url, baseURL), init) : fetch(new URL(url, pageUrl()), init))
    // After a redirect, the cookies may be another origin's.
    if (!relay || !trusted || isStored(event) || (response.redirected && originOf(response.url) !== origin)) return response
    for (const set of response.headers.getSetCookie()) {
      jar.set(nameOf(set), set.split(';')[0]!)
      if (!event.node.res.headersSent) event.node.res.appendHeader('set-cookie', set)
    }
    return response
  }
}
