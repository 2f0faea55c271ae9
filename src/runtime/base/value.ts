export type Fields = Record<string, unknown>

export type ParamValue = string | number | bigint | boolean | Date

type GivenWhole = readonly unknown[] | Date | ReadonlyMap<unknown, unknown> | ReadonlySet<unknown>

/** Nested objects are partial too. Arrays, dates and collections are given whole. */
export type DeepPartial<TValue> = TValue extends GivenWhole
  ? TValue
  : TValue extends object ? { [TKey in keyof TValue]?: DeepPartial<TValue[TKey]> } : TValue

const MAX_DEPTH = 1000

/** Zod drops a key named `__proto__`, so it passes through Zod under this name. `copy` gives it its own name back. */
export const ESCAPED_PROTO = '\0__proto__'

export function isPlain(value: unknown): value is Fields {
  if (typeof value !== 'object' || !value) return false
  const prototype: unknown = Object.getPrototypeOf(value)
  return prototype === Object.prototype || !prototype
}

export function toArray<TItem>(value: TItem | readonly TItem[]): readonly TItem[] {
  return Array.isArray(value) ? value : [value as TItem]
}

/** Reads a key as data: `constructor` is absent unless the object itself has it. */
export function getOwn<TValue>(object: Record<string, TValue>, key: string): TValue | undefined {
  return Object.hasOwn(object, key) ? object[key] : undefined
}

/** Writes a key as data: plain assignment to `__proto__` would change the prototype. */
export function setOwn(object: Fields, key: string, value: unknown): void {
  if (key !== '__proto__') object[key] = value
  else Object.defineProperty(object, key, { value, enumerable: true, writable: true, configurable: true })
}

export function mapValues<TFrom, TTo>(
  object: Record<string, TFrom>, map: (value: TFrom, key: string) => TTo,
): Record<string, TTo> {
  const mapped: Record<string, TTo> = {}
  for (const key of Object.keys(object)) setOwn(mapped, key, map(object[key]!, key))
  return mapped
}

/** Copies plain objects, arrays, Date, Map and Set at any depth. Other instances are kept by reference. */
export function copy<TValue>(value: TValue, frozen = false, depth = 0): TValue {
  if (typeof value !== 'object' || !value) return value
  if (depth > MAX_DEPTH) {
    const advice = process.env.NODE_ENV !== 'production' ? ' Refer to other rows by their identifier.' : ''
    throw new TypeError(`The value is circular.${advice}`)
  }
  let result: object
  if (isPlain(value)) {
    const fields: Fields = {}
    for (const key in value) {
      setOwn(fields, key === ESCAPED_PROTO ? '__proto__' : key, copy(value[key], frozen, depth + 1))
    }
    result = fields
  }
  else if (Array.isArray(value)) result = value.map(item => copy(item, frozen, depth + 1))
  else if (value instanceof Date) result = new Date(value)
  else if (value instanceof Map) result = new Map(copy([...value], frozen, depth + 1))
  else if (value instanceof Set) result = new Set(copy([...value], frozen, depth + 1))
  else return value
  return (frozen ? Object.freeze(result) : result) as TValue
}

/** The store's own frozen copy of a caller's value. */
export const own = <TValue>(value: TValue): TValue => copy(value, true)

/** What `own` makes of a value, without the copy. It is for data that no caller holds, such as the page's payload. */
export function freezeInPlace<TValue>(value: TValue): TValue {
  if (typeof value !== 'object' || !value || Object.isFrozen(value)) return value
  if (isPlain(value)) {
    Object.freeze(value)
    for (const key in value) freezeInPlace(value[key])
  }
  else if (Array.isArray(value) || value instanceof Map || value instanceof Set) {
    Object.freeze(value)
    for (const item of value) freezeInPlace(item)
  }
  else if (value instanceof Date) Object.freeze(value)
  return value
}

/** Models' values from the server's page. No caller holds them, so they are frozen without a copy. */
export const pageValues = /* @__PURE__ */ new WeakSet<object>()

/** Structural equality over what `copy` copies. */
export function equal(left: unknown, right: unknown): boolean {
  if (Object.is(left, right)) return true
  if (typeof left !== 'object' || typeof right !== 'object') return false
  if (isPlain(left) && isPlain(right)) {
    const keys = Object.keys(left)
    for (const key of keys) {
      if (!equal(left[key], right[key]) || (left[key] === undefined && !Object.hasOwn(right, key))) return false
    }
    return keys.length === Object.keys(right).length
  }
  if (Array.isArray(left) && Array.isArray(right)) {
    return left.length === right.length && left.every((item, index) => equal(item, right[index]))
  }
  if (left instanceof Date && right instanceof Date) return Object.is(+left, +right)
  const areCollections = (left instanceof Map && right instanceof Map) || (left instanceof Set && right instanceof Set)
  return areCollections && equal([...left], [...right])
}

/** Whether two arrays hold the very same items. */
export function sameItems(left: readonly unknown[], right: readonly unknown[]): boolean {
  if (left.length !== right.length) return false
  for (let index = 0; index < left.length; index++) {
    if (left[index] !== right[index]) return false
  }
  return true
}

/** Freezes a new array, or keeps the previous one if it holds the same items, so that its readers do not wake. */
export function settleArray<TItem>(next: TItem[], previous?: readonly TItem[]): readonly TItem[] {
  return previous && sameItems(next, previous) ? previous : Object.freeze(next)
}

/**
 * Applies a patch to a frozen object, which is kept if nothing changes. In a deep patch `null` is a value, `undefined`
 * is skipped and arrays are replaced.
 */
export function patched(base: Fields, patch: Fields, deep = false): Fields {
  let result: Fields | undefined
  for (const key in patch) {
    const current = getOwn(base, key)
    const given = patch[key]
    const value = deep && isPlain(given) && isPlain(current) ? patched(current, given, true) : given
    if (equal(current, value) || (deep && value === undefined)) continue
    result ??= { ...base }
    setOwn(result, key, value)
  }
  return result ? Object.freeze(result) : base
}
