import { definePlugin } from 'nitro'
import { useRequest } from 'nitro/context'
import { onDispose } from 'nitro/h3'
import type { H3Event } from 'nitro/h3'
import { getRouteRules, matchRouteRules } from 'nuxt/server'
import { holdAsyncContext, replaceWebHeaders } from './internals'
import { CALL_HEADER, CALL_KEY, provideLink } from './nitro-link'
import type { RouteRules } from './nitro-link'

/** Nuxt renders with an event of its own. Only the one that Nitro made hears of the response's end. */
const ARRIVAL = Symbol('arrival')

/** The app's code is typed for Nitro 2's events, and only hands them on. */
const typed = (event: object) => event as H3Event

export default definePlugin((nitroApp) => {
  nitroApp.hooks.hook('request', (event) => {
    event.context[CALL_KEY] = event.req.headers.get(CALL_HEADER)
    event.context[ARRIVAL] = event
    holdAsyncContext(event.context)
  })

  provideLink({
    currentContext: () => useRequest().context,
    rulesOf: event => getRouteRules(typed(event)) as RouteRules,
    rulesAt: path => matchRouteRules(path) as RouteRules,
    replaceHeaders: (event, headers) => replaceWebHeaders(typed(event).req, headers),
    async fetch(event, url, init) {
      const { req } = typed(event)
      // With the page's Node request, the API would read the visitor's headers and write to the page's response.
      const runtime = req.runtime && { ...req.runtime, node: undefined }
      const platform = { runtime, waitUntil: req.waitUntil?.bind(req) }
      return nitroApp.fetch(Object.assign(new Request(url, init), platform))
    },
    cookiesOf: event => typed(event).res.headers.getSetCookie(),
    setCookies(event, cookies) {
      const { headers } = typed(event).res
      headers.delete('set-cookie')
      cookies.forEach(cookie => headers.append('set-cookie', cookie))
    },
    onEnd(event, callback) {
      const arrival = typed(event).context[ARRIVAL] as H3Event
      const leave = () => callback(true)
      arrival.req.signal.addEventListener('abort', leave)
      onDispose(arrival, () => {
        arrival.req.signal.removeEventListener('abort', leave)
        callback(false)
      })
    },
  })
})
