import type { Fetch } from './fetch'

/** The decoded value of a cookie, from a list in the form of a `Cookie` header. */
export function readCookie(cookies: string, name: string): string | undefined {
  const value = cookies.split(/; */).find(cookie => cookie.startsWith(`${name}=`))?.slice(name.length + 1)
  try {
    return value && decodeURIComponent(value)
  }
  catch {
    // A stray `%` means that the server did not encode it.
    return value
  }
}

/** The global `fetch`, with the CSRF token for the app's origin and the endpoint's. A caller's own header wins. */
export const browserFetch: Fetch = (url, { csrf, via = fetch, ...init }) => {
  const token = csrf && readCookie(globalThis.document?.cookie ?? '', csrf.cookie)
  if (!token || init.headers.has(csrf.header)) return via(url, init)

  const originOf = (target = '') => new URL(target, document.baseURI).origin
  const isOwn = originOf(url) === location.origin
  const isEndpoint = csrf.endpoint && originOf(url) === originOf(csrf.endpoint)
  if (!isOwn && !isEndpoint) return via(url, init)

  const headers = new Headers(init.headers)
  headers.set(csrf.header, token)
  // A browser takes the header along to wherever a redirect leads, and does not let a script see where that is.
  const confinement: RequestInit = isOwn ? { mode: 'same-origin' } : { redirect: 'error' }
  return via(url, { ...init, ...confinement, headers })
}
