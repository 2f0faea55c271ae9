import type { H3Event } from 'h3'
import type { FetchInit } from '../http/send'
import { nitro } from './nitro-link'
import type { LocalRequest } from './nitro-link'

/** These describe the visitor's connection, and HTTP/2's begin with a colon. */
const CONNECTION_HEADER = /^(?::|(?:connection|expect|keep-alive|te|trailer|transfer-encoding|upgrade)$)/

/** These describe the visitor's request for the page, and would be wrong on a request to the API. */
const PAGE_HEADER = /^(?:if-|content-|x-nuxt-|(?:accept|accept-encoding|range|referer)$)/

const suitsApi = (name: string) => !CONNECTION_HEADER.test(name) && !PAGE_HEADER.test(name)

/** Nitro 2 takes only text and bytes, so the type that `fetch` would give the body is set here. */
async function encode(body: FetchInit['body'], headers: Headers): Promise<LocalRequest['body']> {
  if (body == null) return undefined
  if (typeof body === 'string') return body
  // Not a `Response`: Nitro 3 replaces that class with one that does not derive the type.
  const init = { method: 'POST', body, duplex: 'half' }
  const encoded = new Request('http://localhost', init)
  const type = headers.get('content-type') ?? encoded.headers.get('content-type') ?? 'application/octet-stream'
  headers.set('content-type', type)
  return new Uint8Array(await encoded.arrayBuffer())
}

/** Calls the app's own server with no network. It gets the action's headers over `inherited`, and no others. */
export async function callInProcess(event: H3Event, url: URL, init: FetchInit, inherited: Record<string, string>) {
  const headers = new Headers(Object.entries(inherited).filter(([name]) => suitsApi(name)))
  init.headers.forEach((value, name) => headers.set(name, value))
  const body = await encode(init.body, headers)
  return nitro().fetch(event, url, { method: init.method, headers, body })
}
