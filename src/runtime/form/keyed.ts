import { computed, shallowReactive, toRaw } from 'vue'
import type { ComputedRef } from 'vue'
import { equal, getOwn, setOwn } from '../base/value'

/** A computed ref that wakes no one while its value stays equal. */
export function stable<TValue>(read: () => TValue): ComputedRef<TValue> {
  return computed((last) => {
    const next = read()
    return equal(last, next) ? last as TValue : next
  })
}

/**
 * A ref of one object whose keys are each derived on demand. A new object would render every component that reads any
 * key of it, and deriving on each edit would check a form once for each line that a loop changes.
 */
export function keyed<TValue>(read: () => Record<string, TValue>): ComputedRef<Record<string, TValue>> {
  const source = computed(read)
  const names = stable(() => Object.keys(source.value))
  const entries = new Map<string, ComputedRef<{ value?: TValue } | undefined>>()

  function entryOf(key: string | symbol) {
    if (typeof key === 'symbol') return undefined
    const find = () => Object.hasOwn(source.value, key) ? { value: getOwn(source.value, key) } : undefined
    if (!entries.has(key)) entries.set(key, stable(find))
    return entries.get(key)!.value
  }

  // Reactive in name only, so that `watch` takes it.
  const shown = shallowReactive(new Proxy<Record<string, TValue>>({}, {
    get: (target, key) => (entryOf(key) ?? { value: Reflect.get(target, key) }).value,
    has: (target, key) => !!entryOf(key) || key in target,
    ownKeys: () => names.value,
    getOwnPropertyDescriptor: (_, key) => entryOf(key) && { ...entryOf(key), enumerable: true, configurable: true },
  }))
  return computed(() => shown)
}

/** Writes a key of a reactive object. Vue hears of no `defineProperty`, and to assign `__proto__` it must exist. */
export function assign(target: Record<string, unknown>, key: string, value: unknown): void {
  if (key === '__proto__' && !Object.hasOwn(target, key)) setOwn(toRaw(target), key, undefined)
  target[key] = value
}
