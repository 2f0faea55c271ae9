export default defineNuxtPlugin({
  // Before Nuxt's own plugins, one of which reads the payload.
  order: -100,
  setup({ hooks }) {
    performance.mark('started')
    hooks.hookOnce('app:suspense:resolve', () => {
      performance.mark('hydrated')
    })
  },
})
