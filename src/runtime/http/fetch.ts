import type { CsrfOptions } from './options'

/** The platform's `fetch`, or something that stands in for it. */
export type NativeFetch = (url: string, init: RequestInit & { headers: Headers }) => Promise<Response>

export interface FetchInit extends RequestInit {
  headers: Headers
  /** Set on writes only. The app's fetch copies the cookie, since only it knows the app's cookies and origin. */
  csrf?: CsrfOptions & { endpoint?: string }
  /** What sends the finished request in place of the global `fetch`: an upload's sender, or a client's own fetch. */
  via?: NativeFetch
  /** A client's base, which the URL already starts with. The app's own base does not belong before it. */
  baseURL?: string
}

/** The app's fetch, which adds what only the app knows: its base, its cookies and its credentials. */
export type Fetch = (url: string, init: FetchInit) => Promise<Response>
