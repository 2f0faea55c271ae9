import { computed, onMounted, shallowRef } from 'vue'
import type { ComputedRef } from 'vue'
import { currentApp } from '../store/current-app'
import { useStage } from '../store/stage'
import { useInstance } from './locate'

export interface UseStoreActivity {
  /** How many reads are running, those in the background included. A prefetch counts once a query waits for it. */
  reading: ComputedRef<number>
  /** How many writes and handlers are running, or wait in a queue. */
  writing: ComputedRef<number>
}

/**
 * Counts the calls of one store, or of all: for a progress bar, and for a warning before the page is left.
 *
 * @example
 * const { reading, writing } = useStoreActivity()
 */
export function useStoreActivity(store?: { action: object }): UseStoreActivity {
  const instance = store && useInstance(store)
  const app = instance?.value.app ?? currentApp()
  // The server's calls are over when its page arrives, and the first render must match that page.
  const isHydrating = useStage()() === 'hydrating'
  const isLive = shallowRef(!app.server && !isHydrating)
  if (isHydrating) onMounted(() => isLive.value = true)

  const count = ({ reads }: { reads: boolean }) => computed(() => {
    const calls = isLive.value ? [...app.activity] : []
    return calls.filter(([{ read = false }, host]) => read === reads && (!instance || host === instance.value)).length
  })
  return { reading: count({ reads: true }), writing: count({ reads: false }) }
}
