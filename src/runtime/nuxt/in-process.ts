import type { H3Event } from 'h3'
import type { Fetch } from '../http/send'

/** These describe the visitor's request for the page, and would be wrong on a request to the API. */
const PAGE_HEADER = /^(?:if-|content-|range$|x-nuxt-)/

const NESTED = Symbol('nested')

/** Whether a store's own request has reached a page. Nitro keeps the context of an in-process call on its mock request. */
const isNested = (event: H3Event): boolean => NESTED in Object(Reflect.get(event.node.req, '__unenv__'))

/** Calls the app's own server with no network. Nitro adds the visitor's headers, unless the call is `anonymous`. */
export async function callInProcess(event: H3Event, anonymous: boolean, path: string, init: Parameters<Fetch>[1]): Promise<Response> {
  // A page at /books whose store asks for /books would render itself without end.
  if (isNested(event)) throw new Error('A store\'s request reached a page and not an API. Check the action\'s URL and the endpoint.')
  const { headers, method } = init
  let { body } = init
  // Nitro takes only text and bytes.
  if (body != null && typeof body !== 'string') {
    const encoded = new Response(body)
    if (!headers.has('content-type')) headers.set('content-type', encoded.headers.get('content-type') ?? 'application/octet-stream')
    body = new Uint8Array(await encoded.arrayBuffer())
  }
  const withheld = Object.keys(event.node.req.headers).filter(name => anonymous ? name !== 'host' : PAGE_HEADER.test(name))
  const options = { method, body, headers: Object.fromEntries([...withheld.map(name => [name, undefined]), ...headers]), context: { ...event.context, [NESTED]: true } }
  return event.fetch(path, options)
}
