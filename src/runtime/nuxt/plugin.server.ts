import type { H3Event } from 'h3'
import { App } from '../store/app'
import { findAppWith, SERVER_MARK } from '../store/current-app'
import { withEndpoint } from './options'
import type { PublicConfig, ServerConfig } from './options'
import { packSnapshot } from './pack'
import type { Records } from './pack'
import { createServerFetch, isStored } from './server-fetch'
import { PAYLOAD_KEY, recordKey } from './snapshot'
import { defineNuxtPlugin, tryUseNuxtApp, useRequestURL } from '#app'
import build from '#build/shapestore.options.mjs'

/** By the event's context, which a cached route's own event shares with the request's. */
const apps = new WeakMap<object, App>()

function findApp(): App | undefined {
  const currentEvent: (() => H3Event | undefined) | undefined = Reflect.get(globalThis, SERVER_MARK)
  const event = build.asyncContext && currentEvent ? currentEvent() : tryUseNuxtApp()?.ssrContext?.event
  return event && apps.get(event.context)
}

findAppWith(findApp)

export default defineNuxtPlugin({
  name: 'shapestore',
  enforce: 'pre',
  setup(nuxtApp) {
    const ssrContext = nuxtApp.ssrContext!
    const event = ssrContext.event
    const config = nuxtApp.$config
    const server = config.shapestore as ServerConfig
    const endpoint = server.endpoint || (config.public.shapestore as PublicConfig).endpoint
    const records: Records = new Map()
    let url: URL | undefined

    const app: App = new App({
      server: true,
      options: withEndpoint(build.stores, endpoint),
      vueApp: nuxtApp.vueApp,
      fetch: createServerFetch(event, () => url ??= app.run(useRequestURL), config.app.baseURL, { ...server, endpoint }),
      page: { record: (key, label, read) => records.set(recordKey(key), { label, read }) },
      enter: callback => void nuxtApp.runWithContext(callback),
      whenLive() {},
    })
    apps.set(event.context, app)

    nuxtApp.hook('app:rendered', () => {
      // Older versions of Nuxt have the second name.
      const reducers = Reflect.get(ssrContext, '~payloadReducers') ?? Reflect.get(ssrContext, '_payloadReducers')
      const snapshot = app.run(() => packSnapshot(app, records, reducers))
      if (snapshot) nuxtApp.payload.data[PAYLOAD_KEY] = isStored(event) ? Object.assign(snapshot, { stored: true }) : snapshot
      app.dispose()
    })
    // A render that fails or redirects does not reach that hook.
    event.node.res.once('close', () => app.dispose())
  },
})
