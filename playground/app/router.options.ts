import type { RouterConfig } from 'nuxt/schema'

// Nuxt leaves the scroll alone when only the query changes. Here that is another list, with a place of its own.
export default {
  async scrollBehavior(to, from, saved) {
    if (to.hash) return { el: to.hash }
    if (!from.matched.length) return saved ?? false
    if (to.path !== from.path) await new Promise<void>(done => useNuxtApp().hooks.hookOnce('page:loading:end', done))
    await new Promise(requestAnimationFrame)
    return saved ?? { top: 0 }
  },
} satisfies RouterConfig
