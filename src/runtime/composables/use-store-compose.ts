import { computed } from 'vue'
import type { ComputedRef } from 'vue'
import { memberOf } from '../base/errors'
import { settling } from '../store/compose'
import { useInstance } from './locate'
import { useStage } from '../store/stage'

export interface UseStoreCompose<TFunction = (...args: never[]) => unknown> {
  execute: TFunction extends (...args: infer TArguments) => infer TResult ? (...args: TArguments) => TResult : never
  /** Whether any call of the function is running. */
  active: ComputedRef<boolean>
}

/**
 * Binds a function of the store's `compose` section to a component.
 *
 * @example
 * const { execute: checkOut, active } = useStoreCompose(cartStore, 'checkOut')
 */
export function useStoreCompose<TStore extends { compose: object }, TKey extends keyof TStore['compose'] & string>(
  store: TStore, key: TKey,
): UseStoreCompose<TStore['compose'][TKey]>
export function useStoreCompose(store: object, key: string): UseStoreCompose {
  const instance = useInstance(store)
  const composed = () => memberOf(instance.value.compose, key, 'Compose', instance.value.name)
  const stage = useStage()
  composed()

  function execute(...args: never[]): unknown {
    // The function's calls cannot say which component they are for, so while it runs for one that hydrates, all count.
    const end = stage() === 'hydrating' ? instance.value.app.page.extendHydration?.() : undefined
    return settling(() => composed()(...args), () => end?.())
  }

  return { execute, active: computed(() => composed().active.value) }
}
