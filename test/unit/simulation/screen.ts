import * as runtime from 'nuxt-shapestore/runtime'
import { createRenderer, getCurrentInstance, h, KeepAlive, shallowReactive, shallowRef } from 'vue'
import { useEditor } from './forms'
import { paramsOf, useAsk } from './queries'
import { teamsOf } from './setting'

const nothing = () => {}
const node = () => ({})

/** Vue's own renderer, on a host that draws nothing. */
const { createApp } = createRenderer({
  createElement: node, createText: node, createComment: node, parentNode: node, nextSibling: nothing,
  insert: nothing, remove: nothing, patchProp: nothing, setText: nothing, setElementText: nothing,
})

/** A panel is a component with one query. `seen` is what it last rendered, so a missed update counts as wrong. */
export function createPanel(name, ask, options) {
  return { name, options, ask: shallowRef(ask), hidden: shallowRef(false), query: undefined, seen: undefined }
}

export const useOwnStore = (tasks, setting) => setting.local ? runtime.provideStore(tasks, 'screen') : tasks

export const nameOf = ({ name, ask, options }) => `${name} ${JSON.stringify({ ...ask.value, ...options })}`

export function mountScreen({ setting, stream }, tasks, firstPanels, { editor, hydrates } = {}) {
  const panels = shallowReactive([...firstPanels])
  let hydrating = hydrates
  let store

  /** Vue gives a hydrating component its element before `setup` runs. */
  function adoptElement() {
    if (hydrating) getCurrentInstance().vnode.el = node()
  }

  const Panel = {
    props: ['panel'],
    setup(props) {
      const { panel } = props
      adoptElement()
      const query = useAsk(tasks, setting, panel)
      panel.query = query
      return () => {
        const { data, error, loading, hasNext } = query
        panel.seen = { data: data.value, error: error.value, loading: loading.value, hasNext: hasNext?.value }
        return null
      }
    },
  }

  function place(panel) {
    if (!setting.keepAlive) return h(Panel, { key: panel.name, panel })
    return h(KeepAlive, { key: panel.name }, [panel.hidden.value ? null : h(Panel, { panel })])
  }

  const app = createApp({
    setup() {
      adoptElement()
      store = useOwnStore(tasks, setting)
      for (const team of setting.pushes ? teamsOf(setting) : []) {
        runtime.useStoreLive(store, stream.sourceFor(team), { params: paramsOf({ team }, setting) })
      }
      if (editor) editor.form = useEditor(store, setting, editor)
      return () => h('main', panels.map(place))
    },
  })
  app.mount(node())
  hydrating = false

  const visible = () => panels.filter(panel => !panel.hidden.value)
  return { store, panels, editor, visible, unmount: () => app.unmount() }
}
