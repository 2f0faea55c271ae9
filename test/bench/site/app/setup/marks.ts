export default defineNuxtPlugin(({ hooks }) => {
  hooks.hookOnce('app:suspense:resolve', () => {
    performance.mark('hydrated')
  })
})
