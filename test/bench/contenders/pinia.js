import { createPinia, defineStore, disposePinia } from 'pinia'
import { computed, ref, shallowReactive, toRaw } from 'vue'
import { byTop, byVotes, fetchIssues, rank } from '../data.js'

// Pinia leaves the layout of state to its user, and no one layout wins everywhere. Both run, and the faster counts.

/** Deep state, changed in place. The index reads only identifiers, so a patch neither searches nor rebuilds it. */
const useDeep = defineStore('deep', () => {
  const list = ref([])
  const byId = computed(() => new Map(list.value.map(row => [row.id, row])))
  return {
    list,
    byId,
    // A deep proxy is slow to read, so each key is read once rather than once for each comparison.
    sorted: computed(() => list.value.map(row => ({ row, votes: row.votes })).sort(byVotes).map(({ row }) => row)),
    async load() {
      list.value = await fetchIssues()
    },
    patch(changes) {
      for (const change of changes) Object.assign(byId.value.get(change.id), change)
    },
    rename(id, name) {
      toRaw(list.value).forEach((order, position) => {
        if (order.customer.id === id) list.value[position].customer.name = name
      })
    },
  }
})

/** Plain rows in a shallow map, which Vue tracks by key: its advice for large data, with constant-time writes. */
const useShallow = defineStore('shallow', () => {
  const byId = shallowReactive(new Map())
  const list = computed(() => [...byId.values()])
  return {
    list,
    byId,
    sorted: computed(() => list.value.toSorted(byVotes)),
    async load() {
      const rows = await fetchIssues()
      byId.clear()
      for (const row of rows) byId.set(row.id, row)
    },
    patch(changes) {
      for (const change of changes) byId.set(change.id, { ...byId.get(change.id), ...change })
    },
    rename(id, name) {
      for (const order of toRaw(byId).values()) {
        if (order.customer.id === id) byId.set(order.id, { ...order, customer: { ...order.customer, name } })
      }
    },
    add: row => void byId.set(row.id, row),
    remove: id => void byId.delete(id),
  }
})

function bind(app, useStore, createRanked) {
  const pinia = createPinia()
  app.use(pinia)
  const store = useStore(pinia)
  return {
    load: store.load,
    patch: store.patch,
    rename: store.rename,
    add: store.add,
    remove: store.remove,
    close: () => disposePinia(pinia),
    list: () => () => store.list,
    sorted: () => () => store.sorted,
    row: id => () => store.byId.get(id),
    ranked(projects, onMap) {
      const ranked = createRanked(store, projects, onMap)
      return () => ranked.value
    },
  }
}

export const piniaShallow = app => bind(app, useShallow, (store, projects, onMap) => computed(() => rank(projects, store.list, onMap)))

/** The groups read only `projectId`, and each project has its own getter: a vote recomputes one of them, then the sort. */
export const piniaDeep = app => bind(app, useDeep, (store, projects, onMap) => {
  const groups = computed(() => Map.groupBy(store.list, row => row.projectId))
  const mapped = projects.map(project => computed(() => {
    onMap()
    return { ...project, top: groups.value.get(project.id).reduce((top, { votes }) => Math.max(top, votes), 0) }
  }))
  return computed(() => mapped.map(project => project.value).sort(byTop))
})
