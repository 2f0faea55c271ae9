import { isPlain } from './value'

// Sixteen digits that no real data holds, so that they can be found in any param, query or body, of any store.
const FIRST = -8_999_999_000_000_000
const PATTERN = /-8999999\d{9}/g

export const isTemporaryId = (value: unknown): boolean => typeof value !== 'object' && !String(value).search(PATTERN)

function formOf(entries: [string, string | Blob][]): FormData {
  const form = new FormData()
  for (const [name, value] of entries) form.append(name, value)
  return form
}

/** An identifier that the server has yet to give. */
export interface AwaitedId {
  real?: unknown
  /** They run when the create ends, either way. Absent from then on. */
  listeners?: (() => void)[]
}

/** The identifiers that stand in for those that the server has yet to give. One app has one set. */
export class TemporaryIds {
  readonly #ids = new Map<string, AwaitedId>()

  get isUnused(): boolean {
    return !this.#ids.size
  }

  /** Makes an identifier of the same type as `example`. */
  create(example: unknown): unknown {
    const text = String(FIRST - this.#ids.size)
    this.#ids.set(text, { listeners: [] })
    if (typeof example === 'string') return text
    return typeof example === 'bigint' ? BigInt(text) : +text
  }

  /** Ends the wait for an identifier. Without `real`, the row was not created. */
  settle(temporary: unknown, real?: unknown): void {
    const id = this.#ids.get(String(temporary))
    const listeners = id?.listeners
    if (!listeners) return
    Object.assign(id, { real, listeners: undefined })
    listeners.forEach(listener => listener())
  }

  /** Puts real identifiers in the place of temporary ones, and collects in `awaited` those that have none. */
  swap<TValue>(value: TValue, awaited?: Set<AwaitedId>, encode: (text: string) => string = String): TValue {
    if (this.isUnused) return value
    const realOf = (text: string) => {
      const id = this.#ids.get(text)
      if (id && id.real === undefined) awaited?.add(id)
      return id?.real
    }
    const swap = (inner: unknown): unknown => {
      if (Array.isArray(inner)) return inner.map(swap)
      if (isPlain(inner)) return Object.fromEntries(swap(Object.entries(inner)) as [string, unknown][])
      if (inner instanceof Set) return new Set([...inner].map(swap))
      if (inner instanceof Map) return new Map(swap([...inner]) as [unknown, unknown][])
      if (inner instanceof URLSearchParams) return new URLSearchParams(swap([...inner]) as string[][])
      if (inner instanceof FormData) return formOf(swap([...inner]) as [string, string | Blob][])
      if (typeof inner === 'string') return inner.replace(PATTERN, text => encode(String(realOf(text) ?? text)))
      return typeof inner === 'number' || typeof inner === 'bigint' ? realOf(String(inner)) ?? inner : inner
    }
    return swap(value) as TValue
  }
}
