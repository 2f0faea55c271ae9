import { PiniaColada, useQuery as useColadaQuery, useQueryCache } from '@pinia/colada'
import { QueryClient, useQuery } from '@tanstack/vue-query'
import { createPinia, disposePinia } from 'pinia'
import { computed } from 'vue'
import { byVotes, fetchIssues, rank } from '../data.js'

const KEY = ['issues']

const getter = (read) => {
  const value = computed(read)
  return () => value.value
}

/**
 * Both caches hold the reply as one immutable array, which `setQueryData` replaces. A patch moves no row, so the
 * positions are indexed once rather than after each write. Each row has its own getter, so that its watcher sleeps
 * while the row stays the same.
 */
function bind(data, update, { load, close }) {
  let positions
  const positionOf = id => (positions ??= new Map(data.value.map((row, position) => [row.id, position]))).get(id)
  function reshape(change) {
    positions = undefined
    update(change)
  }
  return {
    async load() {
      await load()
      positions = undefined
    },
    close,
    patch: changes => update((rows) => {
      const next = rows.slice()
      for (const change of changes) {
        const position = positionOf(change.id)
        next[position] = { ...next[position], ...change }
      }
      return next
    }),
    rename: (id, name) => update(orders => orders.map((order) => {
      return order.customer.id === id ? { ...order, customer: { ...order.customer, name } } : order
    })),
    add: row => reshape(rows => rows.concat([row])),
    remove: id => reshape(rows => rows.toSpliced(rows.findIndex(row => row.id === id), 1)),
    list: () => () => data.value,
    row: id => getter(() => data.value[positionOf(id)]),
    sorted: () => getter(() => data.value.toSorted(byVotes)),
    ranked: (projects, onMap) => getter(() => rank(projects, data.value, onMap)),
  }
}

/**
 * Its data is shallow as it comes. A query for each row would be slower, since a write notifies every query of the
 * cache. Without a `gcTime`, no timer keeps an earlier sample's rows alive.
 */
export function colada(app) {
  const pinia = createPinia()
  app.use(pinia).use(PiniaColada)
  const cache = useQueryCache()
  const { data, refetch } = useColadaQuery({ key: KEY, query: fetchIssues, enabled: false, gcTime: false })
  return bind(data, change => cache.setQueryData(KEY, change), { load: () => refetch(true), close: () => disposePinia(pinia) })
}

/** `shallow` spares it the deep proxies. Structural sharing only pays on a refetch, and is off where there is none. */
export function vueQuery(_app, { rowQueries, refetches = false }) {
  const client = new QueryClient({ defaultOptions: { queries: { enabled: false, shallow: true, structuralSharing: refetches } } })
  const { data, refetch } = useQuery({ queryKey: KEY, queryFn: fetchIssues }, client)
  const whole = bind(data, change => client.setQueryData(KEY, change), { load: () => refetch({ throwOnError: true }), close: () => client.clear() })
  if (!rowQueries) return whole

  // Each watched row has a query of its own, seeded from the list. A patch writes both, and reaches no other row.
  return {
    ...whole,
    row(id) {
      const { data } = useQuery({ queryKey: [...KEY, id], initialData: whole.row(id) }, client)
      return () => data.value
    },
    patch(changes) {
      whole.patch(changes)
      for (const change of changes) client.setQueryData([...KEY, change.id], row => ({ ...row, ...change }))
    },
  }
}
