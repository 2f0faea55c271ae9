import { computed, getCurrentScope, shallowRef, watch } from 'vue'
import type { ComputedRef } from 'vue'
import { toError } from '../base/errors'
import type { ViewHost } from './host'

/** What an async view has beside its value. */
export interface LazyViewState {
  /** Whether the resolver is running. */
  readonly evaluating: ComputedRef<boolean>
  /** What the latest run threw. The view keeps its previous value. */
  readonly error: ComputedRef<Error | null>
}

export type LazyResolver<TValue, TResult>
  = (value: TValue, context: { signal: AbortSignal }) => TResult | Promise<TResult>

/** The first run is held back until it can no longer differ from the server's HTML. */
export function createLazy(
  source: ComputedRef<unknown>, resolver: LazyResolver<unknown, unknown>, initial: unknown, host: ViewHost,
) {
  const scope = getCurrentScope()!
  const unread = () => ({ value: initial, evaluating: true, error: null as Error | null })
  const state = shallowRef(unread())
  let started = false
  let stop: (() => void) | undefined
  host.onReset(() => {
    stop?.()
    started = false
    state.value = unread()
  })

  async function run(input: unknown, _: unknown, onCleanup: (cleanup: () => void) => void) {
    const controller = new AbortController()
    onCleanup(() => controller.abort())
    const { value } = state.value
    state.value = { value, evaluating: true, error: null }
    let next: typeof state.value
    try {
      next = { value: await resolver(input, { signal: controller.signal }), evaluating: false, error: null }
    }
    catch (thrown) {
      next = { value, evaluating: false, error: toError(thrown) }
    }
    if (!controller.signal.aborted) state.value = next
  }

  function start(): void {
    if (scope.active) stop = scope.run(() => watch(source, run, { immediate: true }))
  }

  function read() {
    if (!started) {
      started = true
      host.whenLive(start)
    }
    return state.value
  }

  const extras: LazyViewState = { evaluating: computed(() => read().evaluating), error: computed(() => read().error) }
  return { read: () => read().value, extras }
}
