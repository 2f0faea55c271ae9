import { createClientSSRPlugin } from '@harlem/plugin-ssr'
import { browserFetch } from '../http/csrf'
import { App } from '../store/app'
import { findAppWith } from '../store/current-app'
import { createHydration } from './hydration'
import { withEndpoint } from './options'
import type { PublicConfig } from './options'
import { underBase } from './own-url'
import { PAYLOAD_KEY } from './snapshot'
import type { Snapshot } from './snapshot'
// Not from '#app', which would bring all that it exports with side effects into the bundle.
import { defineNuxtPlugin, tryUseNuxtApp } from '#app/nuxt'
import build from '#build/shapestore.options.mjs'

const apps = new WeakMap<object, App>()

findAppWith(() => apps.get(tryUseNuxtApp()!))

export default defineNuxtPlugin({
  name: 'shapestore',
  enforce: 'pre',
  setup(nuxtApp) {
    const { payload, static: extracted, $config: config } = nuxtApp
    const snapshot = payload.data[PAYLOAD_KEY] as Snapshot | undefined
    // Nuxt says that it hydrates also where there is no HTML to take over.
    const isHydrating = () => !!nuxtApp.isHydrating && !!payload.serverRendered
    const upcoming = () => extracted.data[PAYLOAD_KEY] as Snapshot | undefined
    const page = createHydration(snapshot, { isHydrating, upcoming })
    const forgetUpcoming = () => void Reflect.deleteProperty(extracted.data, PAYLOAD_KEY)
    Reflect.deleteProperty(payload.data, PAYLOAD_KEY)

    const app = new App({
      page,
      options: withEndpoint(build.stores, (config.public.shapestore as PublicConfig).endpoint),
      vueApp: nuxtApp.vueApp,
      fetch(url, { credentials = build.credentials, ...init }) {
        return browserFetch(init.baseURL ? url : underBase(url, config.app.baseURL), { ...init, credentials })
      },
      enter: callback => void nuxtApp.runWithContext(callback),
      whenLive(callback) {
        if (isHydrating()) nuxtApp.hooks.hookOnce('app:suspense:resolve', () => void callback())
        else callback()
      },
    })
    apps.set(nuxtApp, app)

    // Harlem's plugin takes its snapshot from this global when it is installed.
    Reflect.set(window, '__harlemState', Object.setPrototypeOf(snapshot?.state ?? {}, null))
    app.use([createClientSSRPlugin()])
    Reflect.deleteProperty(window, '__harlemState')

    app.onReset.add(page.forget).add(forgetUpcoming)
    nuxtApp.hook('page:finish', forgetUpcoming)
    nuxtApp.hook('page:loading:end', forgetUpcoming)
  },
})
