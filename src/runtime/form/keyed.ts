import { computed, shallowReactive, toRaw } from 'vue'
import type { ComputedRef } from 'vue'
import { equal, getOwn, setOwn } from '../base/value'

/**
 * A ref of one object that is updated key by key. A new object would render every component that reads any key of it.
 */
export function createKeyed<TValue>(): [ComputedRef<Record<string, TValue>>, (next: Record<string, TValue>) => void] {
  const shown = shallowReactive<Record<string, TValue>>({})
  const raw = toRaw(shown)

  function update(next: Record<string, TValue>): void {
    for (const key of Object.keys(raw)) {
      if (!Object.hasOwn(next, key)) Reflect.deleteProperty(shown, key)
    }
    for (const [key, value] of Object.entries(next)) {
      if (!Object.hasOwn(raw, key) || !equal(getOwn(raw, key), value)) assign(shown, key, value)
    }
  }
  return [computed(() => shown), update]
}

/** Writes a key of a reactive object. Vue hears of no `defineProperty`, and to assign `__proto__` it must exist. */
export function assign(target: Record<string, unknown>, key: string, value: unknown): void {
  if (key === '__proto__' && !Object.hasOwn(target, key)) setOwn(toRaw(target), key, undefined)
  target[key] = value
}
