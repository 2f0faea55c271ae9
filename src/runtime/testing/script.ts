import { replaceForJson } from '../http/url'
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

/** A JSON body, a `Response`, `undefined` for a 204, or a function that gives one of them. A function that throws is a network error. */
export type Reply = Body | ((request: TestRequest) => Body | Promise<Body>)

interface Route {
  method: string
  segments: string[]
  reply: Reply
  init?: ResponseInit
}

function paramsFor({ method, segments }: Route, request: TestRequest): Record<string, string> | undefined {
  const parts = request.path.split('/').map(decodeURIComponent)
  if (method !== request.method || parts.length !== segments.length) return
  if (!segments.every((segment, index) => segment.startsWith(':') || segment === parts[index])) return
  return Object.fromEntries(segments.flatMap((segment, index) => segment.startsWith(':') ? [[segment.slice(1), parts[index]!]] : []))
}

function describe(url: string, { method = 'GET', headers, body }: Parameters<Fetch>[1]): TestRequest {
  const { pathname, searchParams } = new URL(url, 'http://test.invalid')
  const isJson = typeof body === 'string' && /^[[{]/.test(body) && headers.get('content-type')?.includes('json')
  return { method, url, path: pathname, params: {}, query: Object.fromEntries(searchParams), headers: Object.fromEntries(headers), body: isJson ? JSON.parse(body) : body }
}

function respond(body: unknown, init?: ResponseInit): Response {
  if (body instanceof Response) return body.clone()
  if (body === undefined) return new Response(null, { status: 204, ...init })
  const response = new Response(JSON.stringify(body, replaceForJson), init)
  if (!new Headers(init?.headers).has('content-type')) response.headers.set('content-type', 'application/json')
  return response
}

/** A `fetch` that answers from a script. Replies go through the same parsing and validation as real ones. */
export function createScript(fallback?: Fetch) {
  const routes: Route[] = []
  const requests: TestRequest[] = []

  function reply(route: string, scripted?: Reply, init?: ResponseInit): void {
    const [, method, path] = /^([A-Z]+) (\/[^\s?]*)$/.exec(route) ?? []
    if (!method || !path) throw new TypeError(`"${route}" is not a route. Write a method and a path, like "GET /books/:id".`)
    routes.unshift({ method, segments: path.split('/'), reply: scripted, init })
  }

  const fetch: Fetch = async (url, init) => {
    const request = describe(url, init)
    requests.push(request)
    for (const route of routes) {
      const params = paramsFor(route, request)
      if (params) return respond(typeof route.reply === 'function' ? await route.reply(Object.assign(request, { params })) : route.reply, route.init)
    }
    return fallback?.(url, init) ?? respond({ message: `no reply is scripted for "${request.method} ${request.path}"; add one with reply()` }, { status: 404 })
  }

  return { fetch, reply, requests }
}
