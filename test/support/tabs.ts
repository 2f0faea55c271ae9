import { createStore, persist, shape } from 'nuxt-shapestore/runtime'
import { onTestFinished } from 'vitest'
import { decode, encode } from '../../src/runtime/persist/format'
import { App } from '../../src/runtime/store/app'
import { createHandle, origins } from '../../src/runtime/store/handle'

export const lineShape = shape(f => ({ id: f.number(), name: f.string() }))
export const line = (id, name = `line ${id}`) => ({ id, name })

export const cartModels = ({ one, many }) => ({
  lines: many(lineShape),
  settings: one(shape(f => ({ theme: f.string(), size: f.number() }))),
  lists: many(lineShape, { kind: 'record' }),
})

/** Lets all work end that waits for no timer and no held call. */
export const settle = () => new Promise(resolve => setImmediate(resolve))

/** A store in an app of its own, as a tab has it. It starts at once. */
export function openTab(options = {}, { name = 'cart', model = cartModels, app = new App(), ...sections } = {}) {
  const { source } = origins.get(createStore({ name, model, ...sections, extensions: [persist(options)] }))
  const slot = app.instanceOf(source)
  const close = () => slot.value.dispose()
  onTestFinished(() => (close(), settle()))
  return { app, close, store: createHandle({ source, locate: () => slot }), read: name => slot.value.models[name].value.value }
}

export const storedText = (models, more = {}) => encode({ version: 1, epoch: 0, stamp: 1, models, ...more })
export const storedModels = text => decode(text).models

/** An async storage over a map. A call takes effect at once, but while its method is held it does not answer. */
export function slowStorage(items = new Map()) {
  const gates = {}
  const answer = async (method, result) => (await gates[method], result)
  return {
    items,
    getItem: key => answer('getItem', items.get(key)),
    setItem: (key, value) => answer('setItem', void items.set(key, value)),
    removeItem: key => answer('removeItem', void items.delete(key)),
    hold(method) {
      const { promise, resolve } = Promise.withResolvers()
      gates[method] = promise
      return () => (resolve(), settle())
    },
  }
}
