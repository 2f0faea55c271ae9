import type { ActionApiMethod } from '../base/constants'
import { stableKey } from '../base/key'
import type { Client } from './client'
import type { Awaitable, HeadersContext, RequestConfig } from './config'
import type { HeadersInput } from './headers'

/** What a server render knows of its endpoints, since it may use another than the browser. */
export interface Endpoints {
  publicEndpoint?: string
  /** The host of the server's own endpoint, which no page may name. */
  hiddenHost?: string
}

/** What knows a request's credentials. */
export interface ConfiguredApp {
  readonly options: { action?: { endpoint?: string } }
  readonly endpoints?: Endpoints
  readonly config: RequestConfig
  /** Runs user code with this app as the current one. */
  run: <TResult>(work: () => TResult) => TResult
}

export interface Credentials {
  client?: Client
  /** Those of `configureStores`. They are a promise only if the app's function gave one. */
  headers: Awaitable<HeadersInput | undefined>
}

/** Stands for whatever a relative URL resolves to. */
const RELATIVE = 'http://relative.invalid'

/** A URL's origin and path as a parser reads them, with one slash at the end. */
function placeOf(url: string): string {
  const { origin, pathname } = new URL(url, RELATIVE)
  return origin + pathname.replace(/\/?$/, '/')
}

function goesToEndpoint({ options, endpoints, config }: ConfiguredApp, url: string, client?: Client): boolean {
  const place = placeOf(url)
  // A request's own client may have any `baseURL`, such as a third party's.
  if (client !== config.client && place.startsWith(`${RELATIVE}/`)) return false
  const endpoint = options.action?.endpoint ?? ''
  return [endpoint, endpoints?.publicEndpoint ?? endpoint].some(base => place.startsWith(placeOf(base)))
}

/** The client of a request, and the headers that the app gives it. Throws what the app's function throws. */
export function credentialsFor(
  app: ConfiguredApp, settings: { client?: Client }, { url, method }: { url: string, method: ActionApiMethod },
): Credentials {
  const { headers } = app.config
  const { client = app.config.client } = settings
  if (typeof headers !== 'function') return { client, headers }
  // A getter, so that a function which does not ask pays for no URL parsing.
  const context = Object.defineProperty({ url, method }, 'isEndpoint', { get: () => goesToEndpoint(app, url, client) })
  return { client, headers: app.run(() => headers(context as HeadersContext)) }
}

/** The instance that each `client` function gave first, in each app. */
const firstInstances = new WeakMap<ConfiguredApp, WeakMap<Client, unknown>>()

/**
 * Tells a call's results from those that another instance has brought, as with `() => clients[tenant.value]`. The
 * first instance has no key, so that the usual result has the same key after a reload.
 */
export function clientKeyOf(app: ConfiguredApp, client = app.config.client): string | undefined {
  if (typeof client !== 'function' || 'raw' in client) return
  const firsts = firstInstances.get(app) ?? new WeakMap()
  firstInstances.set(app, firsts)
  try {
    const instance = app.run(client)
    if (!firsts.has(client)) firsts.set(client, instance)
    // A function that makes a new instance each time would have nothing cached or shared.
    return instance !== firsts.get(client) && instance === app.run(client) ? stableKey(instance) : undefined
  }
  catch {
    // It throws again when the request is sent, which reports it.
    return undefined
  }
}
