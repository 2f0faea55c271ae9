// Everything that the server reads or changes in Nuxt, Nitro and h3 without a public interface. Each function names
// the test, in test/nuxt/packed, that fails if what it relies on moves.
import type { H3Event } from 'h3'

type Undo = () => void

/** The reducers of `definePayloadReducer`. Older Nuxts have the second name. Test: hydration, "rich types". */
export function payloadReducersOf(ssrContext: object) {
  return Reflect.get(ssrContext, '~payloadReducers') ?? Reflect.get(ssrContext, '_payloadReducers')
}

/**
 * Nitro 3 holds its async context weakly once the handler has returned, which is before a streamed page has been
 * rendered. This ties it to the request. Test: hosts, "after a garbage collection".
 */
export function holdAsyncContext(context: object): void {
  const held = Reflect.get(globalThis, '__unctx__')?.get('nitro-app').tryUse()
  Object.defineProperty(context, Symbol('async context'), { value: held })
}

/** What Nitro 2 copies into an in-process request's context, such as Cloudflare's bindings. Test: hosts, "platform". */
export function platformOf({ context }: H3Event): object {
  return { _platform: context._platform, waitUntil: context.waitUntil }
}

/** As much of an event as Nitro 2 needs to match route rules. Test: cached-pages, "error page". */
export const eventAt = (path: string) => ({ path, context: {} }) as H3Event

function assign(target: { headers: object }, headers: object): Undo {
  const before = target.headers
  target.headers = headers
  return () => void (target.headers = before)
}

/** Covers the `headers` getter of the target's class. */
function cover(target: object, headers: Record<string, string>): Undo {
  Object.defineProperty(target, 'headers', { value: new Headers(headers), configurable: true })
  return () => void Reflect.deleteProperty(target, 'headers')
}

const together = (...undos: (Undo | undefined)[]): Undo => () => undos.forEach(undo => undo?.())

/** Every place where an event of h3 1 has its request's headers. Test: cached-pages, each way of rendering. */
export function replaceNodeHeaders(event: H3Event, headers: Record<string, string>): Undo {
  const webRequest = event.web?.request
  return together(
    assign(event.node.req, { ...headers }),
    cover(event, headers),
    webRequest && cover(webRequest, headers),
  )
}

type WebRequest = Request & { runtime?: { node?: { req: { headers: object } } } }

/** The same for h3 2. The request stays the same object, since several events share it. Test: the same. */
export function replaceWebHeaders(request: WebRequest, headers: Record<string, string>): Undo {
  const nodeRequest = request.runtime?.node?.req
  return together(cover(request, headers), nodeRequest && assign(nodeRequest, { ...headers }))
}
