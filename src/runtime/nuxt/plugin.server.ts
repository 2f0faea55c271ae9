import type { Fetch } from '../http/send'
import { App } from '../store/app'
import { findAppWith } from '../store/current-app'
import { settleAudience } from './audience'
import { findApp, registerApp } from './find-app'
import { payloadReducersOf } from './internals'
import { nitro } from './nitro-link'
import { hostOf, withEndpoint } from './options'
import type { PublicConfig, ServerConfig } from './options'
import { packSnapshot } from './pack'
import type { Records } from './pack'
import { passOnTrail } from './self-requests'
import { createServerFetch } from './server-fetch'
import { PAYLOAD_KEY, recordKey } from './snapshot'
import { defineNuxtPlugin, useRequestURL } from '#app'
import type { NuxtApp } from '#app'
import build from '#build/shapestore.options.mjs'

findAppWith(findApp)

function setup(nuxtApp: NuxtApp): void {
  const ssrContext = nuxtApp.ssrContext!
  const { event } = ssrContext
  const config = nuxtApp.$config
  const server = config.shapestore as ServerConfig
  const { endpoint: publicEndpoint } = config.public.shapestore as PublicConfig
  const endpoint = server.endpoint || publicEndpoint
  passOnTrail(event)
  const { stored, headers } = settleAudience(nuxtApp)
  const records: Records = new Map()
  let send: Fetch | undefined

  function createFetch(): Fetch {
    const page = app.run(useRequestURL)
    const inherited = () => app.run(headers)
    return createServerFetch({ event, page, baseURL: config.app.baseURL, stored, inherited }, { ...server, endpoint })
  }

  const app: App = new App({
    server: true,
    options: withEndpoint(build.stores, endpoint),
    endpoints: { publicEndpoint, hiddenHost: hostOf(server.endpoint) },
    vueApp: nuxtApp.vueApp,
    fetch(url, init) {
      send ??= createFetch()
      return send(url, init)
    },
    page: { record: (key, label, read) => records.set(recordKey(key), { label, read }) },
    enter: callback => void nuxtApp.runWithContext(callback),
    whenLive() {},
  })
  registerApp(nuxtApp, app)

  nuxtApp.hook('app:rendered', () => {
    const others = [nuxtApp.payload.data, nuxtApp.payload.state].flatMap(Object.values)
    const snapshot = app.run(() => packSnapshot(app, records, payloadReducersOf(ssrContext), server.endpoint, others))
    if (snapshot) nuxtApp.payload.data[PAYLOAD_KEY] = stored ? Object.assign(snapshot, { stored }) : snapshot
    app.dispose()
  })
  // A render that fails does not reach that hook. One for a cache goes on after its visitor has had an older page.
  if (stored) nuxtApp.hook('app:error', () => app.dispose())
  else nitro().onEnd(event, hasLeft => hasLeft ? app.abandon() : app.dispose())
}

export default defineNuxtPlugin({
  name: 'shapestore',
  // Before every plugin of the app and of other modules, which must not see the visitor of a cached page.
  order: -45,
  setup: nuxtApp => setup(nuxtApp as NuxtApp),
})
