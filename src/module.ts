import {
  addImports, addNitroPlugin, addPlugin, addServerImports, addTemplate, createResolver, defineNuxtModule,
} from '@nuxt/kit'
import type { NuxtOptions } from '@nuxt/schema'
import { defu } from 'defu'
import { uneval } from 'devalue'
import { refusesAsyncContext } from './async-context'
import { setupDev } from './dev'
import type { BuildOptions, CookieOptions, PublicConfig, ServerConfig } from './runtime/nuxt/options'
import type { StoreOptions } from './runtime/store/app'
import { setupZod } from './zod'

export interface ModuleOptions extends StoreOptions {
  /** Where the visitor's cookies go. */
  cookies?: CookieOptions
}

export interface ModuleRuntimeConfig {
  shapestore?: ServerConfig
}

export interface ModulePublicRuntimeConfig {
  shapestore?: PublicConfig
}

declare module '@nuxt/schema' {
  interface NuxtConfig {
    /** Read like `shapestore`, which wins where both set an option. */
    harlemify?: ModuleOptions
  }
}

const CONSTANTS = [
  'ModelOneMode', 'ModelManyMode', 'ModelManyKind', 'ModelType', 'ModelSilent', 'ViewClone',
  'ActionType', 'ActionStatus', 'ActionConcurrent', 'ActionApiMethod',
]

/** What a store's file needs in order to load. A server route may import one for its shapes. */
const DEFINING = ['shape', 'createStore', 'createResource', 'relation', 'persist', ...CONSTANTS]

const AUTO_IMPORTS = [
  ...DEFINING, 'configureStores', 'resetStores', 'invalidateTags', 'provideStore', 'nextLink',
  'useStoreAction', 'useStoreView', 'useStoreModel', 'useStoreCompose', 'useStoreQuery', 'useStoreInfiniteQuery',
  'useStoreForm', 'useStoreLive', 'eventStream', 'useIsolatedActionStatus', 'useIsolatedActionError',
  'prefetchStoreQuery', 'useStoreActivity',
]

const AUTO_IMPORTED_TYPES = [
  'UseStoreAction', 'UseStoreActionOptions', 'UseStoreCompose', 'UseStoreModel', 'UseStoreModelOptions',
  'UseStoreView', 'UseStoreViewTrackOptions',
]

function serialize(options: BuildOptions): string {
  try {
    return uneval(options)
  }
  catch (cause) {
    const path = String(Reflect.get(Object(cause), 'path')).replace('.stores', '')
    const advice = 'Set it with configureStores() in a Nuxt plugin.'
    throw new TypeError(`The option shapestore${path} is not plain data. ${advice}`, { cause })
  }
}

function checkOrigin(origin: string): string {
  if (/^https?:\/\/[^*]+$/.test(origin) && URL.canParse(origin)) return origin
  const advice = 'Write each in full, as in "https://api.example.com".'
  throw new TypeError(`The option shapestore.cookies.forwardTo lists "${origin}", which is not an origin. ${advice}`)
}

/** A key can only be set from the environment if it exists at build time. */
function setupRuntimeConfig({ runtimeConfig }: NuxtOptions, endpoint: string, cookies: CookieOptions): void {
  const { forwardTo = [], relay = false } = cookies
  const server: ServerConfig = { endpoint: '', headers: {}, forwardTo: forwardTo.map(checkOrigin), relay }
  const shared = runtimeConfig.public
  Object.assign(runtimeConfig, { shapestore: defu(runtimeConfig.shapestore as ServerConfig, server) })
  Object.assign(shared, { shapestore: defu(shared.shapestore as PublicConfig, { endpoint }) })
}

export default defineNuxtModule<ModuleOptions>({
  meta: { name: 'nuxt-shapestore', configKey: 'shapestore', compatibility: { nuxt: '^3.21.0 || ^4.4.0' } },
  setup(given, nuxt) {
    const { resolve } = createResolver(import.meta.url)
    const { options } = nuxt
    const merged: ModuleOptions = defu(given, Reflect.get(options, 'harlemify') as ModuleOptions)
    const { cookies = {}, action: { endpoint = '', ...action } = {}, ...stores } = merged

    options.experimental.asyncContext ||= !refusesAsyncContext(options)
    setupRuntimeConfig(options, endpoint, cookies)

    // The app must get the plugin's own copy of the runtime, also from a layer or under a package alias.
    const runtime = resolve('./runtime/index')
    options.alias['nuxt-shapestore/runtime'] = runtime
    options.alias['nuxt-shapestore/backends'] = resolve('./runtime/backends/index')
    options.alias['nuxt-shapestore/testing'] = resolve('./runtime/testing/index')
    // Vite would pre-bundle the alias into a second copy. `build.transpile` would also match the app's own folder.
    options.vite.optimizeDeps = defu(options.vite.optimizeDeps, { exclude: ['nuxt-shapestore'] })
    setupZod(options)

    const build = serialize({ stores: { ...stores, action }, credentials: cookies.credentials })
    addTemplate({
      filename: 'shapestore.options.mjs',
      getContents: () => `export default ${build}\nexport const asyncContext = ${!!options.experimental.asyncContext}`,
    })
    const types = ['ShapeInfer', ...CONSTANTS].map(name => ({ name, from: runtime, type: true }))
    addImports([...types, ...AUTO_IMPORTS.map(name => ({ name, from: runtime }))])
    addImports(AUTO_IMPORTED_TYPES.map(name => ({ name, from: runtime, type: true })))
    addServerImports([...types, ...DEFINING.map(name => ({ name, from: runtime }))])
    addPlugin(resolve('./runtime/nuxt/plugin.server'))
    addPlugin(resolve('./runtime/nuxt/plugin.client'))
    addPlugin(resolve('./runtime/persist/plugin.client'))
    addNitroPlugin({ nitro2: resolve('./runtime/nuxt/nitro-2'), nitro3: resolve('./runtime/nuxt/nitro-3') })
    if (options.dev) setupDev(resolve)
  },
})
