import { getCurrentInstance, onServerPrefetch } from 'vue'

/**
 * Makes the server wait for the calls that `setup` starts and does not await. The HTML then shows what the payload
 * holds. It is registered in the browser too, because Vue's `useId` counts such components.
 */
export function usePrefetch(): (call: Promise<unknown> | (() => Promise<unknown>)) => void {
  const component = getCurrentInstance()
  const calls: (Promise<unknown> | (() => Promise<unknown>))[] = []
  // Nuxt strips direct calls of this hook from the browser's bundle.
  const register = onServerPrefetch
  const waitFor = (call: typeof calls[number]) => typeof call === 'function' ? call() : call
  if (component) register(() => Promise.allSettled(calls.splice(0).map(waitFor)))
  return call => void (component?.isMounted === false && calls.push(call))
}
