import { addPlugin, addVitePlugin } from '@nuxt/kit'
import type { Resolver } from '@nuxt/kit'
import { hotStores } from './hot-stores'

/** Registers hot reload and the DevTools inspector. Call it only under `nuxt dev`. */
export function setupDev(resolve: Resolver['resolve']): void {
  addPlugin(resolve('./runtime/dev/plugin.client'))
  addVitePlugin(hotStores(resolve('./runtime')))
}
