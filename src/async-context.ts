import type { NuxtOptions } from '@nuxt/schema'

/** Whether the app has set `asyncContext: false`. Nuxt has filled in its default by now, so only the layers tell. */
export function refusesAsyncContext({ _layers: layers, experimental: resolved }: NuxtOptions): boolean {
  const choices = layers.map(({ config: { experimental } }) => {
    // Nuxt 4.4 appends its defaults to the layer's own object, `asyncEntry` before `asyncContext`.
    const keys = Object.keys(experimental ?? {})
    const isDefault = experimental === resolved && keys.indexOf('asyncEntry') < keys.indexOf('asyncContext')
    return isDefault ? undefined : experimental?.asyncContext
  })
  return choices.find(choice => choice !== undefined) === false
}
