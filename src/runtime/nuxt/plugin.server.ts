import { hasInjectionContext, inject } from 'vue'
import type { InjectionKey } from 'vue'
import type { Fetch } from '../http/send'
import { App } from '../store/app'
import { findAppWith } from '../store/current-app'
import { isStored, nitro } from './nitro-link'
import { withEndpoint } from './options'
import type { PublicConfig, ServerConfig } from './options'
import { packSnapshot } from './pack'
import type { Records } from './pack'
import { createServerFetch } from './server-fetch'
import { PAYLOAD_KEY, recordKey } from './snapshot'
import { defineNuxtPlugin, useRequestURL } from '#app'
import build from '#build/shapestore.options.mjs'

const APP: InjectionKey<App> = Symbol('shapestore')

/**
 * By the event's context, which a cached route's own event shares with the request's. The values are weak too: any
 * socket or cached promise that a request has made keeps that request's event alive, through the async context.
 */
const apps = new WeakMap<object, { deref: () => App | undefined }>()

/** Whether Nitro's async context is on. It is the same for every request. */
let tracksRequests = false

// Nuxt's own context is of no use here. With `asyncContext` it reaches into the API routes that a page calls, and
// without it, it holds whichever visitor's plugin or middleware resumed last.
findAppWith(() => {
  if (!tracksRequests) return hasInjectionContext() ? inject(APP, undefined) : undefined
  const event = nitro().currentEvent()
  return event && apps.get(event.context)?.deref()
})

export default defineNuxtPlugin({
  name: 'shapestore',
  enforce: 'pre',
  setup(nuxtApp) {
    const ssrContext = nuxtApp.ssrContext!
    const event = ssrContext.event
    const config = nuxtApp.$config
    const server = config.shapestore as ServerConfig
    const endpoint = server.endpoint || (config.public.shapestore as PublicConfig).endpoint
    const stored = isStored(event)
    const records: Records = new Map()
    let send: Fetch | undefined

    const app: App = new App({
      server: true,
      options: withEndpoint(build.stores, endpoint),
      vueApp: nuxtApp.vueApp,
      fetch: (url, init) => (send ??= createServerFetch(event, app.run(useRequestURL), config.app.baseURL, { ...server, endpoint }))(url, init),
      page: { record: (key, label, read) => records.set(recordKey(key), { label, read }) },
      enter: callback => void nuxtApp.runWithContext(callback),
      whenLive() {},
    })
    tracksRequests ||= !!nitro().currentEvent()
    // Some edge runtimes lack WeakRef.
    apps.set(event.context, globalThis.WeakRef ? new WeakRef(app) : { deref: () => app })
    nuxtApp.vueApp.provide(APP, app)

    nuxtApp.hook('app:rendered', () => {
      // Older versions of Nuxt have the second name.
      const reducers = Reflect.get(ssrContext, '~payloadReducers') ?? Reflect.get(ssrContext, '_payloadReducers')
      const snapshot = app.run(() => packSnapshot(app, records, reducers, server.endpoint))
      if (snapshot) nuxtApp.payload.data[PAYLOAD_KEY] = stored ? Object.assign(snapshot, { stored }) : snapshot
      app.dispose()
    })
    // A render that fails does not reach that hook. One for a cache goes on after its visitor has had an older page.
    if (stored) nuxtApp.hook('app:error', () => app.dispose())
    else event.node.res.once('close', () => app.dispose())
  },
})
