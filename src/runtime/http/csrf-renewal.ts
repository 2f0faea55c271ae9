import type { Fetch, FetchInit } from './fetch'
import { createRefresher } from './refresh'
import { buildUrl, originOf } from './url'

/** Laravel's answer to a missing or stale CSRF token. The write has not run, so it is safe to send again. */
export const STALE_TOKEN = 419

const TIMEOUT = 30_000

/** By an app's fetch, and then by the URL that sets the cookie. */
const refreshers = new WeakMap<Fetch, Record<string, ReturnType<typeof createRefresher>>>()

/** Other writes wait for this request too, so it does not take the write's signal. */
async function askForCookie(fetch: Fetch, url: string, { credentials, via, baseURL }: FetchInit): Promise<boolean> {
  const init = { credentials, via, baseURL, headers: new Headers(), signal: AbortSignal.timeout(TIMEOUT) }
  // If it fails, the write's second 419 tells the caller.
  return fetch(url, init).then(({ ok }) => ok, () => false)
}

/**
 * A fetch that has the CSRF cookie set anew before it hands a 419 on, once for the writes that get one together. It
 * stands below a client, where the write's origin and `credentials` are known.
 */
export function renewingCsrf(fetch: Fetch, cookieUrl: string): Fetch {
  const byUrl = refreshers.get(fetch) ?? {}
  refreshers.set(fetch, byUrl)
  return async (url, init) => {
    const source = buildUrl(originOf(url), cookieUrl, {})
    byUrl[source] ??= createRefresher()
    const refreshed = byUrl[source]()
    const response = await fetch(url, init)
    if (response.status === STALE_TOKEN) await refreshed(() => askForCookie(fetch, source, init))
    return response
  }
}
