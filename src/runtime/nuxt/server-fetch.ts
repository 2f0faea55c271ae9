import type { H3Event } from 'h3'
import type { Fetch } from '../http/send'
import { callInProcess } from './in-process'
import { isStored } from './nitro-link'
import type { ServerConfig } from './options'
import { underBase } from './own-url'
import { followRedirects } from './redirects'

/** What relative URLs resolve to. The page's own host would do, but it comes from a header that the visitor chooses. */
const OWN_HOST = 'self.invalid'

const nameOf = (cookie: string) => cookie.split('=')[0]!.trim()

/** The `fetch` of one server render. It alone decides where the visitor's cookies and the server's own headers go. */
export function createServerFetch(event: H3Event, page: URL, baseURL: string, { endpoint = '', headers: secrets = {}, forwardTo = [], relay }: ServerConfig): Fetch {
  const own = Object.assign(new URL(page), { host: OWN_HOST, port: '' })
  const originOf = (url: string) => new URL(url, own).origin
  const trustedOrigins = [own.origin, page.origin, ...forwardTo.map(originOf)]
  const stored = isStored(event)
  // Nitro's cache has removed the headers that the page does not vary by. Under a CDN's, they are all still there.
  const anonymous = stored && !event.context.cache
  let cookies = (!anonymous && event.node.req.headers.cookie?.split(/; */)) || []

  function relayCookie(set: string): void {
    // The render's later requests must carry it too.
    cookies = [...cookies.filter(cookie => nameOf(cookie) !== nameOf(set)), set.split(';')[0]!]
    if (!event.node.res.headersSent) event.node.res.appendHeader('set-cookie', set)
  }

  async function hop(url: URL, init: Parameters<Fetch>[1]): Promise<Response> {
    const trusted = trustedOrigins.includes(url.origin)
    const added = { ...url.origin === originOf(endpoint) && secrets, ...trusted && cookies.length > 0 && { cookie: cookies.join('; ') } }
    Object.entries(added).forEach(([name, value]) => init.headers.has(name) || init.headers.set(name, value))

    const response = await (url.origin === own.origin ? callInProcess(event, anonymous, url.pathname + url.search, init) : fetch(url, init))
    if (relay && trusted && !stored) response.headers.getSetCookie().forEach(relayCookie)
    return response
  }

  return (url, init) => followRedirects(new URL(underBase(url, baseURL), own), init, hop)
}
