import { toValue, watch } from 'vue'
import type { MaybeRefOrGetter } from 'vue'
import { after } from '../base/clock'

export interface RefetchOptions {
  /**
   * Refetches a stale result when the tab or window gets focus.
   *
   * @default true
   */
  refetchOnFocus?: boolean
  /**
   * Refetches a stale result when the network comes back.
   *
   * @default true
   */
  refetchOnReconnect?: boolean
  /**
   * Refetches this many milliseconds after the last poll ended. It pauses while the tab is hidden.
   *
   * @default false
   */
  refetchInterval?: MaybeRefOrGetter<number | false | undefined>
}

const isHidden = () => globalThis.document?.visibilityState === 'hidden'

/** Starts what makes a query refetch in the browser. It all ends with the current effect scope. */
export function watchRefetch(options: RefetchOptions, ifStale: () => unknown, always: () => Promise<unknown>): void {
  const { refetchOnFocus = true, refetchOnReconnect = true } = options

  watch(() => toValue(options.refetchInterval), (interval, _, onCleanup) => {
    const controller = new AbortController()
    const { signal } = controller
    let cancel: (() => void) | undefined
    let missed = false

    function schedule() {
      if (interval && !signal.aborted) cancel = after(interval, poll)
    }
    function poll() {
      missed = isHidden()
      if (!missed) always().then(schedule)
    }
    function onShow() {
      if (isHidden()) return
      if (missed) poll()
      else if (refetchOnFocus) ifStale()
    }

    globalThis.document?.addEventListener('visibilitychange', onShow, { signal })
    globalThis.window?.addEventListener('focus', onShow, { signal })
    if (refetchOnReconnect) globalThis.window?.addEventListener('online', ifStale, { signal })
    schedule()
    onCleanup(() => {
      controller.abort()
      cancel?.()
    })
  }, { immediate: true })
}
