import { copy } from '../base/value'
import { createMutations } from '../model/mutations'
import type { Commit } from '../model/mutations'
import { onEnd, onReset, useInstance } from './locate'
import { createPace } from './pace'
import type { PaceOptions } from './pace'

/** A model's mutations, safe to destructure. */
export type UseStoreModel<TStore extends { model: object }, TKey extends keyof TStore['model']> = TStore['model'][TKey]

/**
 * Binds a model's mutations to a component. With `debounce` or `throttle` the writes are delayed, and are applied in
 * order, at the latest when the component or the page ends. Of several sets in a row, the last is applied.
 *
 * @example
 * const { patch } = useStoreModel(bookStore, 'current', { debounce: 300 })
 */
export function useStoreModel<TStore extends { model: object }, TKey extends keyof TStore['model'] & string>(
  store: TStore, key: TKey, options?: PaceOptions,
): UseStoreModel<TStore, TKey>
export function useStoreModel(store: object, key: string, options: PaceOptions = {}): object {
  const instance = useInstance(store)
  const { app } = instance.value
  const model = () => instance.value.modelOf(key)
  const commit: Commit = (...mutation) => (instance.value.model[key] as { commit: Commit }).commit(...mutation)
  if (app.server || !(options.debounce || options.throttle)) return createMutations(model, commit)

  const delayed: Parameters<Commit>[] = []
  let ended = false

  function flush(): void {
    for (const mutation of delayed.splice(0)) {
      app.logger.guard(`${model().label}: a delayed write`, () => commit(...mutation))
    }
  }

  const pace = createPace(options, flush)
  onReset(app, () => delayed.splice(0))
  // A closing tab unmounts nothing, and the store may be persisted.
  globalThis.window?.addEventListener('pagehide', flush)
  onEnd(app, () => {
    globalThis.window?.removeEventListener('pagehide', flush)
    ended = true
    pace.cancel()
    flush()
  })

  return createMutations(model, (mode, value, mutationOptions) => {
    if (ended) return commit(mode, value, mutationOptions)
    // Only a set right after a set makes a write pointless, and not where another model shows that write too.
    if (mode === 'set' && delayed.at(-1)?.[0] === mode && !model().definition.options.shares) delayed.pop()
    delayed.push([mode, copy(value), mutationOptions])
    pace.request()
  })
}
