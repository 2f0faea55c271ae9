import { createStore, shape, useStoreAction, useStoreModel, useStoreView } from 'nuxt-shapestore/runtime'
import { createTestApp } from 'nuxt-shapestore/testing'
import { ISSUES_URL, projectSchema, served } from '../data.js'

let onMap
/** A process serves one kind of row, so the store is defined once, as in an app. */
let store

const define = schema => createStore({
  name: 'issues',
  model: ({ many }) => ({ issues: many(shape(schema)), projects: many(shape(projectSchema)) }),
  view: ({ from, lookup, select }) => ({
    list: from('issues'),
    byId: lookup('issues'),
    sorted: select('issues', { orderBy: 'votes', direction: 'desc' }),
    ranked: select('projects', {
      map(project, { group }) {
        onMap()
        return { ...project, top: group('issues', 'projectId')(project.id).reduce((top, { votes }) => Math.max(top, votes), 0) }
      },
      orderBy: 'top',
      direction: 'desc',
    }),
  }),
  action: ({ api }) => ({ load: api.get({ url: ISSUES_URL }, { model: 'issues', mode: 'set' }) }),
})

function view(name) {
  const { data } = useStoreView(store, name)
  return () => data.value
}

/** Default options, through the composables. The test app only stands in for the fresh app that Nuxt gives each page. */
export function shapestore() {
  store ??= define(served.row)
  const app = createTestApp({ network: true })
  const { patch, add, remove } = useStoreModel(store, 'issues')
  const { execute } = useStoreAction(store, 'load', { throws: true })
  return {
    load: () => execute(),
    patch,
    add,
    remove: id => remove({ id }),
    close: app.dispose,
    list: () => view('list'),
    sorted: () => view('sorted'),
    row(id) {
      const byId = view('byId')
      return () => byId()(id)
    },
    ranked(projects, count) {
      onMap = count
      store.model.projects.set(projects)
      return view('ranked')
    },
  }
}
