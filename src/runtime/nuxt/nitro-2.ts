import { defineNitroPlugin, getRouteRules, useEvent } from 'nitropack/runtime'
import { eventAt, holdAsyncContext, platformOf, replaceNodeHeaders } from './internals'
import { CALL_HEADER, CALL_KEY, provideLink } from './nitro-link'
import type { RouteRules } from './nitro-link'

export default defineNitroPlugin((nitroApp) => {
  nitroApp.hooks.hook('request', (event) => {
    event.context[CALL_KEY] = event.node.req.headers[CALL_HEADER]
    holdAsyncContext(event.context)
  })

  provideLink({
    currentContext: () => useEvent().context,
    rulesOf: event => getRouteRules(event) as RouteRules,
    rulesAt: path => getRouteRules(eventAt(path)) as RouteRules,
    replaceHeaders: replaceNodeHeaders,
    fetch(event, url, request) {
      const init = { ...request, headers: Object.fromEntries(request.headers), context: platformOf(event) }
      return nitroApp.localFetch(url.pathname + url.search, init)
    },
    cookiesOf: event => [event.node.res.getHeader('set-cookie') ?? []].flat().map(String),
    setCookies({ node: { res } }, cookies) {
      if (res.headersSent) return
      if (cookies.length > 0) res.setHeader('set-cookie', cookies)
      else res.removeHeader('set-cookie')
    },
    onEnd: ({ node: { res } }, callback) => void res.once('close', () => callback(!res.writableEnded)),
  })
})
