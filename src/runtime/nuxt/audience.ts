import { cacheKeyOf } from './caching'
import { nameOfCookie } from './cookies'
import { CALL_HEADER, nitro } from './nitro-link'
import { useRequestHeaders } from '#app'
import type { NuxtApp } from '#app'

type HeaderRecord = Record<string, string>

/** Whom a render is for. */
export interface Audience {
  /** The page will be served to others too: from a file, from Nitro's cache or from a CDN's. */
  stored: boolean
  /** The request's headers that the app's own API may get. Call it in the app's context. */
  headers: () => HeaderRecord
}

/** These say which site is asked for and how the request is framed, and nothing about who asks. */
const IMPERSONAL = [
  'host', 'x-forwarded-host', 'x-forwarded-port', 'x-forwarded-proto',
  'accept', 'content-length', 'content-type', 'transfer-encoding',
  'x-nitro-prerender', 'x-nuxt-error', CALL_HEADER,
]

function pick(headers: HeaderRecord, names: string[]): HeaderRecord {
  return Object.fromEntries(Object.entries(headers).filter(([name]) => names.includes(name)))
}

function cacheKeyOfRender({ event, error, url }: NonNullable<NuxtApp['ssrContext']>): string[] | undefined {
  if (import.meta.prerender) return []
  // An error page is a request of its own, whose response is sent, and cached, in place of the page that failed.
  const failedPath = error && url && new URL(url, 'http://localhost').pathname
  const keyOfFailedPage = failedPath ? cacheKeyOf(nitro().rulesAt(failedPath)) : undefined
  return keyOfFailedPage ?? cacheKeyOf(nitro().rulesOf(event))
}

/** Keeps a render from overwriting cookies that it cannot see, as a `useCookie` with a default would. */
function protectCookies({ hooks, ssrContext }: NuxtApp, names: string[]): void {
  const { event } = ssrContext!
  const setByMiddleware = nitro().cookiesOf(event)
  const isAllowed = (cookie: string) => setByMiddleware.includes(cookie) || !names.includes(nameOfCookie(cookie))
  // Nuxt writes cookies in these two hooks.
  hooks.afterEach(({ name }) => {
    if (name !== 'app:rendered' && name !== 'app:error') return
    nitro().setCookies(event, nitro().cookiesOf(event).filter(isAllowed))
  })
}

/**
 * Leaves the request only the headers that are named, until it has been rendered. Nuxt gives an island, and a
 * `useFetch`, whatever headers the page's request has, so nothing that the render sets off can know the visitor.
 */
function hideVisitor(nuxtApp: NuxtApp, names: string[]): void {
  const { event } = nuxtApp.ssrContext!
  const received = useRequestHeaders()
  const allowed = pick(received, names)
  const restore = nitro().replaceHeaders(event, allowed)

  const visible = [...Object.keys(useRequestHeaders()), ...event.headers.keys()]
  if (visible.some(name => !names.includes(name))) {
    throw new Error('The page is cached, and this version of Nitro does not let its visitor be hidden from the render.')
  }

  if (!allowed.cookie && received.cookie) protectCookies(nuxtApp, received.cookie.split(';').map(nameOfCookie))
  // Not on `app:error`, after which more may be rendered.
  nuxtApp.hooks.afterEach(({ name }) => name === 'app:rendered' && restore())
}

/** Decides whom a render is for, and if that is no one, hides the visitor from it. */
export function settleAudience(nuxtApp: NuxtApp): Audience {
  const key = cacheKeyOfRender(nuxtApp.ssrContext!)
  if (!key) return { stored: false, headers: () => useRequestHeaders() }

  const headers = pick(useRequestHeaders(), ['host', ...key])
  hideVisitor(nuxtApp, [...IMPERSONAL, ...key])
  return { stored: true, headers: () => headers }
}
