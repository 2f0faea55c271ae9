import type { HarlemPlugin } from '@harlem/core'
import type { RequestConfig } from '../http/config'
import { currentApp } from './current-app'

export interface StoresConfig extends RequestConfig {
  /** Harlem plugins. They hear every store of the app. */
  plugins?: HarlemPlugin[]
}

/**
 * Sets what cannot be JSON, for the current app alone. Call it in a Nuxt plugin. A later call replaces the options
 * that it names, and adds its plugins.
 *
 * @example
 * export default defineNuxtPlugin(() => {
 *   const token = useCookie('token')
 *   configureStores({ headers: () => ({ authorization: token.value && `Bearer ${token.value}` }) })
 * })
 */
export function configureStores({ plugins, ...config }: StoresConfig): void {
  const app = currentApp()
  Object.assign(app.config, config)
  if (plugins) app.use(plugins)
}

/**
 * Returns every store of the app to its start, for logout. Running calls reject with an `AbortError` and write nothing.
 */
export function resetStores(): void {
  currentApp().reset()
}

/** Marks the reads with any of these tags out of date. Queries in use refetch now, and the rest on their next use. */
export function invalidateTags(tags: string | readonly string[]): void {
  currentApp().cache.invalidate(typeof tags === 'string' ? [tags] : tags)
}
