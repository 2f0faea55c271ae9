import { replaceForJson } from '../http/json'
import type { Fetch } from '../http/send'

/** A request that a store has sent. */
export interface TestRequest {
  method: string
  /** As it was sent, with endpoint and query. */
  url: string
  path: string
  /** The route's `:name` segments. */
  params: Record<string, string>
  /** Of a repeated key, the last value. */
  query: Record<string, string>
  headers: Record<string, string>
  /** Parsed, if it is JSON. */
  body: unknown
}

type Body = object | string | number | boolean | null | undefined

/**
 * A JSON body, a `Response`, `undefined` for a 204, or a function that gives one of them. A function that throws is a
 * network error.
 */
export type Reply = Body | ((request: TestRequest) => Body | Promise<Body>)

interface Route {
  method: string
  segments: string[]
  reply: Reply
  init?: ResponseInit
}

const locate = (url: string) => new URL(url, 'http://test.invalid')

function paramsFor({ segments }: Route, path: string): Record<string, string> | undefined {
  const parts = path.split('/').map(decodeURIComponent)
  if (parts.length !== segments.length) return undefined
  const params: Record<string, string> = {}
  for (const [index, segment] of segments.entries()) {
    if (segment.startsWith(':')) params[segment.slice(1)] = parts[index]!
    else if (segment !== parts[index]) return undefined
  }
  return params
}

function parsed(body: unknown, headers: Headers): unknown {
  try {
    return typeof body === 'string' && headers.get('content-type')?.includes('json') ? JSON.parse(body) : body
  }
  catch {
    // A text body is sent as it is, whatever its label.
    return body
  }
}

function describe(url: string, { method = 'GET', headers, body }: Parameters<Fetch>[1]): TestRequest {
  const { pathname, searchParams } = locate(url)
  return {
    method,
    url,
    path: pathname,
    params: {},
    query: Object.fromEntries(searchParams),
    headers: Object.fromEntries(headers),
    body: parsed(body, headers),
  }
}

function respond(body: unknown, init?: ResponseInit): Response {
  if (body instanceof Response) return body.clone()
  if (body === undefined) return new Response(null, { status: 204, ...init })
  const response = new Response(JSON.stringify(body, replaceForJson), init)
  if (!new Headers(init?.headers).has('content-type')) response.headers.set('content-type', 'application/json')
  return response
}

/** A `fetch` that answers from a script. Replies go through the same parsing and validation as real ones. */
export function createScript(endpoint = '', fallback?: Fetch) {
  const base = locate(endpoint).pathname.replace(/\/$/, '')
  const routes: Route[] = []
  const requests: TestRequest[] = []

  function reply(route: string, scripted?: Reply, init?: ResponseInit): void {
    const [, method, path] = /^([A-Z]+) (\/[^\s?]*)$/.exec(route) ?? []
    if (!method || !path) {
      throw new TypeError(`"${route}" is not a route. Write a method and a path, like "GET /books/:id".`)
    }
    routes.unshift({ method, segments: path.split('/'), reply: scripted, init })
  }

  const fetch: Fetch = async (url, init) => {
    const request = describe(url, init)
    requests.push(request)
    const { method, path } = request
    const withoutBase = path.startsWith(`${base}/`) ? path.slice(base.length) : path
    for (const route of routes.filter(route => route.method === method)) {
      const params = paramsFor(route, path) ?? paramsFor(route, withoutBase)
      if (!params) continue
      if (typeof route.reply !== 'function') return respond(route.reply, route.init)
      request.params = params
      return respond(await route.reply(request), route.init)
    }
    if (fallback) return fallback(url, init)
    const message = `no reply is scripted for "${method} ${path}"; add one with reply()`
    return respond({ message }, { status: 404 })
  }

  return { fetch, reply, requests }
}
