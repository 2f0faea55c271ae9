import { defineNitroPlugin, useEvent } from 'nitropack/runtime'

/**
 * Marks the process as a server, so that a store used outside a render throws, and lends the app Nitro's async
 * context. That covers a whole request, where Nuxt's own covers only plugins, middleware and top-level awaits.
 */
export default defineNitroPlugin(() => {
  Reflect.set(globalThis, Symbol.for('nuxt-shapestore:server'), () => {
    try {
      return useEvent()
    }
    catch {
      // There is no request.
    }
  })
})
