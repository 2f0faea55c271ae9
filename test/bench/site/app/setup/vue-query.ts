import { dehydrate, hydrate, QueryClient, VueQueryPlugin } from '@tanstack/vue-query'

export default defineNuxtPlugin(({ vueApp, hooks }) => {
  const state = useState('vue-query')
  // Without a stale time, the browser would fetch again what the server has rendered.
  const queryClient = new QueryClient({ defaultOptions: { queries: { staleTime: 60_000 } } })
  vueApp.use(VueQueryPlugin, { queryClient })

  if (import.meta.client) return hydrate(queryClient, state.value)
  hooks.hook('app:rendered', () => {
    state.value = dehydrate(queryClient)
  })
})
