import { getCurrentInstance, queuePostFlushCb, useId } from 'vue'
import type { ShallowRef } from 'vue'
import { currentApp } from '../store/current-app'
import { createHandle } from '../store/handle'
import type { Instance } from '../store/instance'
import { onEnd, originOf, provided } from './locate'

const providerCounts = new WeakMap<ShallowRef<Instance>, number>()

function countProviders(instance: ShallowRef<Instance>, change: number): number {
  const count = (providerCounts.get(instance) ?? 0) + change
  providerCounts.set(instance, count)
  return count
}

/**
 * Gives this component and those below it their own instance of a store, which the composables then use. It hydrates,
 * and ends with its provider. Providers that give the same `id` share one instance.
 *
 * @returns the store, bound to that instance
 * @example
 * const draft = provideStore(draftStore)
 */
export function provideStore<TStore extends { model: object }>(store: TStore, id?: string | number): TStore {
  const component = getCurrentInstance()
  if (!component) throw new Error('provideStore() must be called in a component\'s setup.')
  const { source } = originOf(store)
  const app = currentApp()
  let name = `${source.config.name}#${id ?? useId()}`
  // Each Vue app counts its ids from zero, and several may share the stores, as in a component test.
  while (id === undefined && app.stores.has(name)) name += '+'
  const instance = app.instanceOf(source, name)

  provided.set(component, [...provided.get(component) ?? [], instance])
  countProviders(instance, 1)
  // After the scopes below have ended, so that their delayed writes still land. Suspense may drop an `onUnmounted`.
  onEnd(app, () => queuePostFlushCb(() => {
    if (countProviders(instance, -1)) return
    app.stores.delete(name)
    instance.value.dispose()
  }))
  return createHandle({ source, locate: () => instance, fixed: true }) as TStore
}
