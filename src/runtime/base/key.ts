import { tick } from './clock'
import { isPlain } from './value'

const identities = new WeakMap<object, number>()

function identityOf(instance: object): string {
  if (!identities.has(instance)) identities.set(instance, tick())
  return `#${identities.get(instance)}`
}

/**
 * Text that is the same for equal values, whatever the order of their keys. Functions and instances with no
 * readable content are named by `opaque`, which defaults to their identity.
 */
export function stableKey(value: unknown, opaque = identityOf): string {
  const keyOf = (inner: unknown) => stableKey(inner, opaque)
  if (typeof value === 'string') return JSON.stringify(value)
  if (Object(value) !== value) return String(value)
  if (isPlain(value)) {
    const names = Object.keys(value).filter(name => value[name] !== undefined).sort()
    return `{${names.map(name => keyOf(name) + keyOf(value[name]))}}`
  }
  // A date, also a library's, which may be changed in place, and is another object in the browser.
  const { toJSON } = value as { toJSON?: unknown }
  if (typeof toJSON === 'function') return JSON.stringify(value)
  const isIterable = Symbol.iterator in (value as object)
  return isIterable ? `[${Array.from(value as Iterable<unknown>, keyOf)}]` : opaque(value as object)
}

/** A `Map` key for a field's value: equal dates, arrays and objects get the same one. */
export function indexKey(value: unknown): unknown {
  if (typeof value !== 'object' || !value) return value
  return value instanceof Date ? value.toJSON() : `\0${stableKey(value)}`
}

/** A `Map` key that is the same for a value and for its text in a URL, such as `2` and `'2'`. */
export function urlKey(value: unknown): unknown {
  if (typeof value === 'number' || value == null) return value
  if (typeof value === 'object') return indexKey(value)
  const text = String(value)
  return String(+text) === text ? +text : text
}
