import { computed, shallowRef } from 'vue'
import type { ComputedRef } from 'vue'
import type { AppContext } from './app-context'
import type { ComposeDefinitions } from './source'

/** A function of a store's `compose` section. `active` holds while any call of it runs. */
export type Composed<TFunction> = TFunction & { readonly active: ComputedRef<boolean> }

export type StoreCompose<TCompose> = { readonly [TName in keyof TCompose]: Composed<TCompose[TName]> }

/** Calls `done` when `work` is over, whether it is synchronous or not. */
export function settling(work: () => unknown, done: () => void): unknown {
  let isAsync = false
  try {
    const result = work()
    if (!(result instanceof Promise)) return result
    isAsync = true
    return result.finally(done)
  }
  finally {
    if (!isAsync) done()
  }
}

export function createComposed(
  app: AppContext, section: ComposeDefinitions, name: string,
): Composed<ComposeDefinitions[string]> {
  // Counted outside the ref, so that an effect that makes a call does not come to depend on it.
  let calls = 0
  const running = shallowRef(false)

  function count(change: number): void {
    calls += change
    running.value = calls > 0
  }

  function composed(...args: never[]): unknown {
    count(1)
    return settling(() => app.run(() => section[name]!(...args)), () => count(-1))
  }
  return Object.assign(composed, { active: computed(() => running.value) })
}
