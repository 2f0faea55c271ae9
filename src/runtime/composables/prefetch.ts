import { getCurrentInstance, onServerPrefetch } from 'vue'

/** A call, or a function that gives what is running by the time that `setup` is over. */
type Prefetched = Promise<unknown> | (() => Promise<unknown>)

/**
 * Makes the server wait for the calls that `setup` starts and does not await. The HTML then shows what the payload
 * holds. It is registered in the browser too, because Vue's `useId` counts such components.
 */
export function usePrefetch(): (call: Prefetched) => void {
  const component = getCurrentInstance()
  // Nuxt strips direct calls of this hook from the browser's bundle.
  const register = onServerPrefetch
  if (import.meta.server === false) {
    if (component) register(() => {})
    return () => {}
  }
  const calls: Prefetched[] = []
  const waitFor = (call: Prefetched) => typeof call === 'function' ? call() : call
  if (component) register(() => Promise.allSettled(calls.splice(0).map(waitFor)))
  return (call) => {
    if (component && !component.isMounted) calls.push(call)
  }
}
