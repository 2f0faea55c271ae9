import { EVENTS } from '@harlem/core'
import type { Extension } from '@harlem/core'
import { onScopeDispose } from 'vue'
import type { Fields } from '../base/value'
import type { AppContext } from './app-context'

/** Stands for a model's default in the copy of the state that Harlem keeps for its own `reset`. */
export const DEFAULT = Symbol('default')

export interface Accessor {
  get: () => unknown
  /** `starting` holds while plugins and extensions restore the state. */
  set: (value: unknown, starting: boolean) => void
}

/**
 * Makes a Harlem store that ends with the current scope. Its state is one accessor per model, so that plugins and
 * hydration cannot get around the indexes. Returns the function that unregisters it.
 */
export function createHarlemStore(
  { harlem, bus }: AppContext, name: string, accessors: Record<string, Accessor>, extensions: Extension<Fields>[],
): () => void {
  const state: Fields = {}
  let starting = true
  let copying = false

  function defineAccessors(): void {
    for (const [key, { get, set }] of Object.entries(accessors)) {
      Object.defineProperty(state, key, {
        enumerable: true,
        configurable: true,
        get: () => copying ? DEFAULT : get(),
        set: value => set(value, starting),
      })
    }
  }
  defineAccessors()

  // Harlem never removes a store's listeners, and they would keep a local instance and its rows alive.
  const { on } = bus
  bus.on = (event, handler) => {
    const listener = on(event, handler)
    onScopeDispose(listener.dispose)
    return listener
  }
  // Harlem takes its copy in a listener of its own, which comes to stand between these two.
  const setCopyingWhenReady = (value: boolean) => {
    const { dispose } = bus.on(EVENTS.store.ready, (event) => {
      if (event?.store !== name) return
      copying = value
      dispose()
    })
    return {}
  }
  try {
    setCopyingWhenReady(true)
    const store = harlem.createStore(name, state, {
      extensions: [() => setCopyingWhenReady(false), ...extensions],
      producers: { payload: value => value },
    })
    return store.destroy
  }
  finally {
    bus.on = on
    starting = false
    // Harlem's hydration deletes the keys that the page lacks.
    defineAccessors()
  }
}
