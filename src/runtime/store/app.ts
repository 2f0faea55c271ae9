import { shallowRef } from 'vue'
import type { ShallowRef } from 'vue'
import { AppContext } from './app-context'
import type { Reset } from './app-context'
import { createInstance } from './instance'
import type { Instance } from './instance'
import { latest } from './source'
import type { Source } from './source'

export type { StoreOptions } from './app-context'

/** All the state of one Nuxt app, and so of one request on the server. Nothing at module level refers to it. */
export class App extends AppContext {
  /** The stores in use, by name. Each is in a ref, because hot reload replaces it. */
  readonly stores = new Map<string, ShallowRef<Instance>>()

  /** The app's instance of a store, made on first use. */
  instanceOf(source: Source, name = source.config.name): ShallowRef<Instance> {
    const instance = this.stores.get(name) ?? shallowRef(createInstance(this, source, name))
    if (latest(instance.value.source) !== latest(source)) {
      const advice = process.env.NODE_ENV !== 'production' ? ' Give each its own name.' : ''
      throw new Error(`Two different stores are named "${name}".${advice}`)
    }
    this.stores.set(name, instance)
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

  /** Stops every store's effects. Running calls end by themselves. */
  dispose(): void {
    this.stores.forEach(({ value }) => value.scope.stop())
  }
}
