import { isPlain, mapValues, own } from '../base/value'
import type { Change } from '../model/change'

// Sixteen digits that no real data holds, so that they can be found in any param, query or body, of any store.
const FIRST = -8_999_999_000_000_000
const PATTERN = /-8999999\d{9}/g

interface Promised {
  /** Resolves when the create has ended, either way. */
  ended: Promise<void>
  end: () => void
  real?: unknown
}

/** The identifiers that stand in for those that the server has yet to give. One app has one set. */
export class TemporaryIds {
  /** The optimistic changes of every store, any of which may mention a temporary identifier. */
  readonly pending = new Set<Change>()
  readonly #promised = new Map<string, Promised>()

  /** Makes an identifier of the same type as `example`. */
  create(example: unknown): unknown {
    const text = String(FIRST - this.#promised.size)
    let end!: () => void
    this.#promised.set(text, { ended: new Promise(resolve => end = resolve), end })
    return typeof example === 'string' ? text : typeof example === 'bigint' ? BigInt(text) : +text
  }

  /** Ends the wait for an identifier. Without `real`, the row was not created. */
  settle(temporary: unknown, real?: unknown): void {
    const promised = this.#promised.get(String(temporary))
    if (!promised) return
    promised.real ??= real
    promised.end()
  }

  /** Puts real identifiers in the place of temporary ones, and collects in `open` those that have none. */
  swap<TValue>(value: TValue, open?: Promise<void>[], encode: (text: string) => string = String): TValue {
    if (!this.#promised.size) return value
    const realOf = (text: string) => {
      const promised = this.#promised.get(text)
      if (promised && promised.real === undefined) open?.push(promised.ended)
      return promised?.real
    }
    const swap = (inner: unknown): unknown => {
      if (Array.isArray(inner)) return inner.map(swap)
      if (isPlain(inner)) return mapValues(inner, swap)
      if (typeof inner === 'string') return inner.replace(PATTERN, text => encode(String(realOf(text) ?? text)))
      return typeof inner === 'number' || typeof inner === 'bigint' ? realOf(String(inner)) ?? inner : inner
    }
    return swap(value) as TValue
  }

  /** Rewrites the pending changes with what is known now, and returns them. */
  rewritePending(): Change[] {
    return [...this.pending].map(change => Object.assign(change, { rows: own(this.swap(change.rows)), key: this.swap(change.key) }))
  }
}
