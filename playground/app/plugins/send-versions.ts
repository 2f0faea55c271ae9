import { issues } from '~/stores/issues'
import { people } from '~/stores/people'

// A save names the version that it is made on, and the server refuses it if there is a newer one. These headers are
// read as a request leaves, so a save that has waited for another has the version of that one's reply.
export default defineNuxtPlugin(() => {
  configureStores({
    headers({ method, url }) {
      if (method !== 'PATCH') return {}
      const store = url.startsWith('/api/people/') ? people : issues
      const row = store.view.byId.value(Number(url.split('/').at(-1)))
      return { 'if-match': row && `"${row.version}"` }
    },
  })
})
