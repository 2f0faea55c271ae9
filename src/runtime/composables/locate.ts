import { getCurrentInstance, getCurrentScope, onScopeDispose } from 'vue'
import type { ComponentInternalInstance, ShallowRef } from 'vue'
import type { AppContext } from '../store/app-context'
import { origins } from '../store/handle'
import type { Origin } from '../store/handle'
import type { Instance } from '../store/instance'
import { latest } from '../store/source'

/** The local instances that a component provides. Vue's `inject` would hide them from the provider itself. */
export const provided = new WeakMap<ComponentInternalInstance, ShallowRef<Instance>[]>()

export function originOf(store: object): Origin {
  const origin = origins.get(store)
  if (!origin) throw new TypeError('Expected a store made by createStore() or createResource().')
  return origin
}

/** The instance that a composable is bound to: the nearest provided one, else the app's. */
export function useInstance(store: object): ShallowRef<Instance> {
  const { source, locate, fixed } = originOf(store)
  for (let component = fixed ? null : getCurrentInstance(); component; component = component.parent) {
    const local = provided.get(component)?.findLast(({ value }) => latest(value.source) === latest(source))
    if (local) return local
  }
  return locate()
}

/** Runs `cleanup` when the calling component ends in the browser. On the server everything goes with the request. */
export function onEnd(app: AppContext, cleanup: () => void): void {
  if (getCurrentScope() && !app.server) onScopeDispose(cleanup)
}

/** Hears of `resetStores()` for as long as the calling component lives. */
export function onReset(app: AppContext, listener: () => void): void {
  app.onReset.add(listener)
  onEnd(app, () => app.onReset.delete(listener))
}
