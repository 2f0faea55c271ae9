import * as db from '@tanstack/db'
import * as vueDb from '@tanstack/vue-db'
import { computed, onScopeDispose, shallowReactive, shallowRef, triggerRef } from 'vue'
import { fetchIssues } from '../data.js'

/** Sorting, grouping and joining are live queries, which it keeps up to date from each change. */
function bind({ BasicIndex, createCollection, createLiveQueryCollection, eq, localOnlyCollectionOptions, max }, { readAll, readRows }) {
  // A local-only collection with no handlers has no server to wait for, so its writes are the fastest.
  // It gets no schema, since the rows are validated on load and no other contender validates a local write.
  const collect = initialData => createCollection(localOnlyCollectionOptions({ getKey: row => row.id, initialData, autoIndex: 'eager', defaultIndexType: BasicIndex }))
  let issues, rows
  return {
    async load() {
      issues = collect(await fetchIssues())
    },
    close: () => issues.cleanup(),
    patch: changes => issues.update(changes.map(({ id }) => id), drafts => drafts.forEach((draft, index) => draft.votes = changes[index].votes)),
    add: row => issues.insert(row),
    remove: id => issues.delete(id),
    list: () => readAll(issues),
    row: id => (rows ??= readRows(issues))(id),
    sorted: () => readAll(createLiveQueryCollection(q => q.from({ issue: issues }).orderBy(({ issue }) => issue.votes, 'desc'))),
    ranked: projects => readAll(createLiveQueryCollection((q) => {
      const tops = q.from({ issue: issues })
        .groupBy(({ issue }) => issue.projectId)
        .select(({ issue }) => ({ projectId: issue.projectId, top: max(issue.votes) }))
      return q.from({ project: collect(projects) })
        .innerJoin({ tops }, ({ project, tops }) => eq(project.id, tops.projectId))
        .select(({ project, tops }) => ({ id: project.id, name: project.name, top: tops.top }))
        .orderBy(({ tops }) => tops.top, 'desc')
    })),
  }
}

/**
 * Its Vue binding, with the older core that the binding pins. A row has its own indexed query, since a query of the
 * whole list refills its array on each change.
 */
export const dbVue = () => bind(vueDb, {
  readAll(collection) {
    const { data } = vueDb.useLiveQuery(collection)
    return () => data.value
  },
  readRows: issues => (id) => {
    const { data, collection } = vueDb.useLiveQuery(q => q.from({ issue: issues }).where(({ issue }) => vueDb.eq(issue.id, id)).findOne())
    onScopeDispose(() => collection.value.cleanup())
    return () => data.value
  },
})

function subscribe(collection, listener) {
  const subscription = collection.subscribeChanges(listener, { includeInitialState: false })
  onScopeDispose(() => subscription.unsubscribe())
}

/** The current core's change feed, tied to shallow state by hand. That spares it the binding's deep proxies and eager copies. */
export const dbFeed = () => bind(db, {
  readAll(collection) {
    const source = shallowRef(collection)
    subscribe(collection, () => triggerRef(source))
    const rows = computed(() => source.value.toArray)
    return () => rows.value
  },
  readRows(issues) {
    const changed = shallowReactive(new Map())
    subscribe(issues, changes => changes.forEach(({ type, key, value }) => changed.set(key, type !== 'delete' && value)))
    return id => () => changed.get(id) ?? issues.get(id)
  },
})
