import type { H3Event } from 'h3'
import { SERVER_MARK } from '../store/current-app'
import type { ServerMark } from '../store/current-app'

/** The route rules that tell whether a page is cached, and by what. */
export interface RouteRules {
  isr?: unknown
  cache?: false | { headersOnly?: boolean, varies?: string[], allowCookies?: string[], allowAuthorization?: boolean }
  headers?: Record<string, string>
}

export interface LocalRequest {
  method?: string
  headers: Headers
  body?: string | Uint8Array<ArrayBuffer>
}

/** All that differs between Nitro 2 and Nitro 3. Each has a plugin that implements it. */
export interface NitroLink {
  /** The context of the running code's request, after any `await`. Throws if there is none. */
  currentContext: () => object | undefined
  rulesOf: (event: H3Event) => RouteRules
  /** By a path without the base URL. */
  rulesAt: (path: string) => RouteRules
  /** Gives a request other headers, for everything that reads it. Returns the way back. */
  replaceHeaders: (event: H3Event, headers: Record<string, string>) => () => void
  /** Calls the app's own server with the request's platform, and with no headers but those given. */
  fetch: (event: H3Event, url: URL, request: LocalRequest) => Promise<Response>
  /** The response's `Set-Cookie` headers. */
  cookiesOf: (event: H3Event) => string[]
  /** Replaces them, unless they have been sent. */
  setCookies: (event: H3Event, cookies: string[]) => void
  /** Calls back when the response has ended, and tells whether that is because the visitor has left. */
  onEnd: (event: H3Event, callback: (hasLeft: boolean) => void) => void
}

/** The header by which one in-process request tells the next what led to it. See `self-requests.ts`. */
export const CALL_HEADER = 'x-shapestore-call'

/** Where the Nitro plugin keeps that header, since Nitro's cache takes it off the request. */
export const CALL_KEY = 'shapestoreCall'

const OUTSIDE = 'A store was used outside a Nuxt app, where it would be shared by every visitor. '
  + 'Use it in a component, plugin or route middleware, not at module level or in a server route.'

/** Also marks the process as a server. The app is a separate bundle, so the link goes through `globalThis`. */
export function provideLink(link: NitroLink): void {
  const mark: ServerMark = { refusal: OUTSIDE }
  Reflect.set(globalThis, SERVER_MARK, Object.assign(link, mark))
}

export const nitro = (): NitroLink & ServerMark => Reflect.get(globalThis, SERVER_MARK)

/** Adds to the error of a store that finds no app. */
export function adviseOnRefusal(advice: string): void {
  nitro().refusal = `${OUTSIDE} ${advice}`
}
