import { defineNitroPlugin, getRouteRules, useEvent } from 'nitropack/runtime'
import type { NitroLink } from './nitro-link'

/** Also marks the process as a server, so that a store used outside a render throws. */
export default defineNitroPlugin(() => {
  const link: NitroLink = {
    rulesOf: getRouteRules,
    currentEvent() {
      try {
        return useEvent()
      }
      catch {
        // There is no request, or no async context.
      }
    },
  }
  Reflect.set(globalThis, Symbol.for('nuxt-shapestore:server'), link)
})
