import type { StoreOptions } from '../store/app'

export interface CookieOptions {
  /**
   * Other origins that get the visitor's cookies during a server render. The app's own API always does. The list
   * stays on the server.
   *
   * @default []
   * @example
   * forwardTo: ['https://api.example.com']
   */
  forwardTo?: string[]
  /**
   * Passes `Set-Cookie` from the app's own API, and from the origins in `forwardTo`, on to the browser.
   *
   * @default false
   */
  relay?: boolean
  /**
   * The `credentials` of the browser's requests. `'include'` sends cookies to other origins.
   *
   * @default 'same-origin'
   */
  credentials?: 'omit' | 'same-origin' | 'include'
}

/** What the module hands to both bundles. */
export interface BuildOptions {
  stores: StoreOptions
  credentials?: CookieOptions['credentials']
}

/** `runtimeConfig.public.shapestore` */
export interface PublicConfig {
  /** Replaces `action.endpoint`. Set by `NUXT_PUBLIC_SHAPESTORE_ENDPOINT`. */
  endpoint?: string
}

/** `runtimeConfig.shapestore`, which never leaves the server. */
export interface ServerConfig extends Pick<CookieOptions, 'forwardTo' | 'relay'> {
  /** The endpoint of server renders. Set by `NUXT_SHAPESTORE_ENDPOINT`. */
  endpoint?: string
  /**
   * Headers for the server's requests to the endpoint's origin, and to no other. Set by `NUXT_SHAPESTORE_HEADERS`, as
   * JSON.
   */
  headers?: Record<string, string>
}

export function withEndpoint(options: StoreOptions, endpoint?: string): StoreOptions {
  return { ...options, action: { ...options.action, endpoint } }
}

/** The host of an absolute endpoint. */
export const hostOf = (endpoint = ''): string | undefined => /^https?:\/\/([^/]+)/.exec(endpoint)?.[1]
