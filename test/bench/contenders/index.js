import { createRenderer, effectScope } from 'vue'
import { piniaDeep, piniaShallow } from './pinia.js'
import { colada, vueQuery } from './query-caches.js'
import { shapestore } from './shapestore.js'
import { dbFeed, dbVue } from './tanstack-db.js'

const CONTENDERS = { 'shapestore': shapestore, 'pinia-deep': piniaDeep, 'pinia-shallow': piniaShallow, 'colada': colada, 'vue-query': vueQuery, 'db-vue': dbVue, 'db-feed': dbFeed }

const nothing = () => {}
const node = () => ({})

/** Vue's own renderer, on a host that draws nothing. */
export const { createApp } = createRenderer({
  createElement: node, createText: node, createComment: node, parentNode: node, nextSibling: nothing,
  insert: nothing, remove: nothing, patchProp: nothing, setText: nothing, setElementText: nothing,
})

/**
 * Starts a contender in a fresh app and loads what is being served. Each has the writes `load`, `patch`, `add` and
 * `remove`, and the views `list`, `row`, `sorted` and `ranked`, which are set up inside `run` and return a getter.
 */
export async function open(name, { create = CONTENDERS[name], ...options } = {}) {
  const app = createApp({})
  const scope = effectScope(true)
  const run = work => app.runWithContext(() => scope.run(work))
  const contender = run(() => create(app, options))
  await contender.load()
  return {
    ...contender,
    run,
    async close() {
      scope.stop()
      await contender.close()
    },
  }
}
