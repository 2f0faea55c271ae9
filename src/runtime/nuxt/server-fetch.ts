import type { H3Event } from 'h3'
import { readCookie } from '../http/csrf'
import { mergeHeaders } from '../http/headers'
import type { Fetch, FetchInit } from '../http/send'
import { withCookie } from './cookies'
import { callInProcess } from './in-process'
import { nitro } from './nitro-link'
import type { ServerConfig } from './options'
import { underBase } from './own-url'
import { followRedirects } from './redirects'
import { createGuard } from './self-requests'

/** What relative URLs resolve to. The page's own host would do, but it comes from a header that the visitor chooses. */
const OWN_HOST = 'self.invalid'

export interface Render {
  event: H3Event
  page: URL
  baseURL: string
  /** The page will be served to others too. */
  stored: boolean
  /** The request's headers that the app's own API may get. */
  inherited: () => Record<string, string>
}

/** The `fetch` of one server render. It alone decides where the visitor's cookies and the server's own headers go. */
export function createServerFetch({ event, page, baseURL, stored, inherited }: Render, config: ServerConfig): Fetch {
  const { endpoint = '', headers: secrets = {}, forwardTo = [], relay } = config
  const own = Object.assign(new URL(page), { host: OWN_HOST, port: '' })
  const originOf = (url: string) => new URL(url, own).origin
  const appOrigins = [own.origin, page.origin]
  const trustedOrigins = [...appOrigins, ...forwardTo.map(originOf)]
  const guard = createGuard(event, stored ? page : undefined)
  let cookies = inherited().cookie ?? ''

  function relayCookie(setCookie: string): void {
    // The render's later requests must carry it too.
    cookies = withCookie(cookies, setCookie)
    nitro().setCookies(event, [...nitro().cookiesOf(event), setCookie])
  }

  function csrfHeaderFor({ origin }: URL, csrf: FetchInit['csrf']): Record<string, string> {
    if (!csrf) return {}
    const mayHaveIt = appOrigins.includes(origin) || origin === originOf(csrf.endpoint ?? '')
    const token = mayHaveIt && readCookie(cookies, csrf.cookie)
    return token ? { [csrf.header]: token } : {}
  }

  function deliver(url: URL, { via = fetch, ...init }: FetchInit): Promise<Response> {
    // A client's own fetch would get around the guard, and may add the visitor's headers to a cached page's request.
    if (url.origin === own.origin) {
      const local = new URL(page.origin + url.pathname + url.search)
      return guard(url, init.headers, () => callInProcess(event, local, init, inherited()))
    }
    if (url.origin === page.origin) return guard(url, init.headers, () => fetch(url, init))
    return via(url.href, init)
  }

  async function hop(url: URL, { csrf, ...init }: FetchInit): Promise<Response> {
    const trusted = trustedOrigins.includes(url.origin)
    const added = csrfHeaderFor(url, csrf)
    const configured = url.origin === originOf(endpoint) ? secrets : undefined
    // Laravel Sanctum reads the session only if it is told which site asks, as a browser tells it.
    if (trusted) added.origin = page.origin
    const session = trusted && cookies ? { cookie: cookies } : undefined
    for (const [name, value] of Object.entries(mergeHeaders(added, configured, session))) {
      if (!init.headers.has(name)) init.headers.set(name, value)
    }

    const response = await deliver(url, init)
    if (relay && trusted && !stored) response.headers.getSetCookie().forEach(relayCookie)
    return response
  }

  return (url, init) => followRedirects(new URL(init.baseURL ? url : underBase(url, baseURL), own), init, hop)
}
