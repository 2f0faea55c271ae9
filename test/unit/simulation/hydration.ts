// What the Nuxt plugins do for a server-rendered page, since a Nuxt app for each seed would take minutes.
import { parse, stringify } from 'devalue'
import { configureStores } from 'nuxt-shapestore/runtime'
import { createSSRApp, h } from 'vue'
import { renderToString } from 'vue/server-renderer'
import { createHydration } from '../../../src/runtime/nuxt/hydration'
import { packSnapshot } from '../../../src/runtime/nuxt/pack'
import { recordKey } from '../../../src/runtime/nuxt/snapshot'
import { App } from '../../../src/runtime/store/app'
import { currentApp, findAppWith } from '../../../src/runtime/store/current-app'
import { createScript } from '../../../src/runtime/testing/script'
import { useEditor } from './forms'
import { toResponse } from './network'
import { useAsk } from './queries'
import { useOwnStore } from './screen'

/** Renders the panels in an app of the server's, and returns the page's payload. */
export async function renderOnServer({ setting, server, routes }, tasks, panels, editor) {
  const { fetch, reply } = createScript()
  routes.forEach(route => reply(route, request => toResponse(server.handle(request))))
  const records = new Map()
  const page = { record: (key, label, read) => records.set(recordKey(key), { label, read }) }
  const app = new App({ server: true, fetch, page, whenLive() {} })
  const previous = findAppWith(() => app)
  try {
    await renderToString(createSSRApp({
      setup() {
        const store = useOwnStore(tasks, setting)
        if (editor) useEditor(store, setting, editor)
        panels.forEach(panel => useAsk(tasks, setting, panel))
        return () => h('main')
      },
    }))
    return stringify(app.run(() => packSnapshot(app, records, {})))
  }
  finally {
    app.dispose()
    findAppWith(previous)
  }
}

/** Hands a payload to the current app, and mounts the page. */
export function hydrate(payload, mount) {
  const snapshot = parse(payload)
  let hydrating = true
  const page = createHydration(snapshot, { isHydrating: () => hydrating, upcoming: () => undefined })
  Object.assign(currentApp().page, page)
  currentApp().onReset.add(page.forget)
  const fill = (_, bus, stores) => bus.on('ssr:init:client', ({ store }) => {
    stores.get(store).write('init', 'page', state => Object.assign(state, snapshot?.state[store]))
  })
  configureStores({ plugins: [fill] })
  const mounted = mount()
  hydrating = false
  return mounted
}
