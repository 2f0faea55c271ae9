import { computed, getCurrentScope, onScopeDispose, watch } from 'vue'
import type { ComputedRef } from 'vue'
import { memberOf } from '../base/errors'
import { useInstance } from './locate'
import { createPace } from './pace'
import type { PaceOptions } from './pace'

export interface TrackOptions extends PaceOptions {
  /** Calls the handler at once with the current value too. */
  immediate?: boolean
  /** Watches inside the value too. Store data is frozen, so only a resolver's own reactive objects need it. */
  deep?: boolean
}

export interface UseStoreView<TValue = unknown> {
  data: ComputedRef<TValue>
  /** Calls the handler when `data` changes, until the returned function is called or the component ends. */
  track: (handler: (value: TValue) => void, options?: TrackOptions) => () => void
}

type ViewValue<TView> = TView extends { value: infer TValue } ? TValue : never

/**
 * Binds a view to a component. With a resolver, the component wakes only when the resolver's result changes.
 *
 * @example
 * const { data: book } = useStoreView(bookStore, 'byId', find => find(props.id))
 */
export function useStoreView<TStore extends { view: object }, TKey extends keyof TStore['view'] & string>(
  store: TStore, key: TKey,
): UseStoreView<ViewValue<TStore['view'][TKey]>>
export function useStoreView<TStore extends { view: object }, TKey extends keyof TStore['view'] & string, TValue>(
  store: TStore, key: TKey, resolver: (value: ViewValue<TStore['view'][TKey]>) => TValue,
): UseStoreView<TValue>
export function useStoreView(store: object, key: string, resolver = (value: unknown) => value): UseStoreView<unknown> {
  const instance = useInstance(store)
  const view = () => memberOf(instance.value.view, key, 'View', instance.value.name)
  const data = computed(() => resolver(view().value))
  const owner = getCurrentScope()
  view()

  /** Started after an `await` or from an event, a watcher still ends with the component. */
  function inOwnScope(start: () => () => void): (() => void) | undefined {
    if (getCurrentScope() || !owner) return start()
    return owner.active ? owner.run(start) : undefined
  }

  function track(handler: (value: unknown) => void, { immediate, deep, ...options }: TrackOptions = {}): () => void {
    const pace = createPace(options, () => handler(data.value))
    const start = () => {
      onScopeDispose(pace.cancel, true)
      return watch(data, pace.request, { deep })
    }
    const unwatch = inOwnScope(start)
    if (immediate) handler(data.value)
    return () => {
      unwatch?.()
      pace.cancel()
    }
  }

  return { data, track }
}
