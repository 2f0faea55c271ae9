import { getCurrentInstance, onServerPrefetch } from 'vue'

/**
 * Makes the server wait for the calls that `setup` starts and does not await. The HTML then shows what the payload
 * holds. It is registered in the browser too, because Vue's `useId` counts such components.
 */
export function usePrefetch(): (call: Promise<unknown>) => void {
  const component = getCurrentInstance()
  const calls: Promise<unknown>[] = []
  // Nuxt strips direct calls of this hook from the browser's bundle.
  const register = onServerPrefetch
  if (component) register(() => Promise.allSettled(calls.splice(0)))
  return call => void (component?.isMounted === false && calls.push(call))
}
