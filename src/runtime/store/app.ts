import { shallowRef } from 'vue'
import type { ShallowRef } from 'vue'
import { AppContext } from './app-context'
import type { Reset } from './app-context'
import type { createInstance, Instance } from './instance'
import { latest } from './source'
import type { Source } from './source'

export type { StoreOptions } from './app-context'

/** A store brings the engine along, so that a page with no store loads none of it. */
export interface StoreSource extends Source {
  createInstance: typeof createInstance
}

/** All the state of one Nuxt app, and so of one request on the server. Nothing at module level refers to it. */
export class App extends AppContext {
  /** The stores in use, by name. Each is in a ref, because hot reload replaces it. */
  readonly stores = new Map<string, ShallowRef<Instance>>()

  /** The app's instance of a store, made on first use. */
  instanceOf(source: StoreSource, name = source.config.name): ShallowRef<Instance> {
    const instance = this.stores.get(name) ?? shallowRef(source.createInstance(this, source, name))
    if (latest(instance.value.source) !== latest(source)) {
      const advice = process.env.NODE_ENV !== 'production' ? ' Give each its own name.' : ''
      throw new Error(`Two different stores are named "${name}".${advice}`)
    }
    this.stores.set(name, instance)
    while (instance.value.onReady.length) instance.value.onReady.shift()!()
    return instance
  }

  reset(cause: Reset = {}): void {
    this.resets++
    this.onReset.forEach(listener => listener(cause))
    // Every call ends before any model changes, so that no rollback or refetch comes after.
    const instances = [...this.stores.values()].map(({ value }) => value)
    instances.forEach(instance => instance.stop('aborted by resetStores()'))
    instances.forEach(instance => instance.reset())
  }

  /** Ends the reads of a render that no one will see, those to come included. Its writes go on. */
  abandon(): void {
    this.isAbandoned = true
    this.stores.forEach(({ value }) => value.abortReads())
    this.dispose()
  }

  /** Stops every store's effects. Running calls end by themselves. */
  dispose(): void {
    this.stores.forEach(({ value }) => value.scope.stop())
  }
}
