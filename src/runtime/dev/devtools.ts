import { EVENTS } from '@harlem/core'
import { setupDevToolsPlugin } from '@vue/devtools-api'
import type { App as VueApp } from 'vue'
import type { App } from '../store/app'
import { describeStore, tagsOf } from './inspect'
import { watchTimeline } from './timeline'

const ID = 'shapestore'
const LABEL = 'Shapestore'

/** Adds an inspector and a timeline layer to Vue DevTools. */
export function connectDevtools(app: App, vueApp: VueApp): void {
  let connected = false

  setupDevToolsPlugin({ id: ID, label: LABEL, packageName: 'nuxt-shapestore', app: vueApp }, (api) => {
    if (connected) return
    connected = true
    let timer: ReturnType<typeof setTimeout> | undefined

    function refresh(): void {
      timer ??= setTimeout(() => {
        timer = undefined
        api.sendInspectorTree(ID)
        api.sendInspectorState(ID)
      }, 100)
    }

    function readViews(name: string): void {
      const views = app.stores.get(name)?.value.view ?? {}
      for (const view of Object.values(views)) app.logger.guard(`${name}: a view`, () => view.value)
      refresh()
    }

    api.addInspector({
      id: ID,
      label: LABEL,
      icon: 'category',
      treeFilterPlaceholder: 'Find a store',
      actions: [{ icon: 'refresh', tooltip: 'Refresh', action: refresh }],
      nodeActions: [{ icon: 'visibility', tooltip: 'Read every view, which starts the lazy ones', action: readViews }],
    })
    api.on.getInspectorTree((request) => {
      if (request.inspectorId !== ID) return
      const found = [...app.stores].filter(([name]) => name.toLowerCase().includes(request.filter?.toLowerCase() ?? ''))
      request.rootNodes = found.map(([name, { value }]) => ({ id: name, label: name, tags: tagsOf(value) }))
    })
    api.on.getInspectorState((request) => {
      const instance = request.inspectorId === ID && app.stores.get(request.nodeId)
      if (instance) request.state = describeStore(instance.value)
    })

    api.addTimelineLayer({ id: ID, label: LABEL, color: 0x00C16A })
    watchTimeline(app, (moment) => {
      api.addTimelineEvent({ layerId: ID, event: { time: api.now(), ...moment } })
      refresh()
    })
    app.harlem.on(EVENTS.store.ready, refresh)
  })
}
