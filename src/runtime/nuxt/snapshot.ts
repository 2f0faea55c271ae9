import type { PackedList } from '../action/unpack'
import { sha256 } from '../base/sha-256'
import type { Fields } from '../base/value'
import type { Outcome } from '../cache/outcome'

/** Under `payload.data`, because that is all that Nuxt extracts for static and cached routes. */
export const PAYLOAD_KEY = '$shapestore'

export type PackedError = { name: string, message: string } & Fields

/** What a server render leaves for the browser. */
export interface Snapshot {
  /** Each store's models. */
  state: Record<string, Fields>
  /** The scope that each model shows, by `store.model`, where it has one. */
  scopes?: Record<string, string>
  /** How each action ended, by `store.action`. */
  status: Record<string, PackedError | 'success'>
  calls: Record<string, { outcome: Outcome, age: number } | { error: PackedError }>
  /** The lists that are still empty in `state` and `calls`. */
  lists?: PackedList[]
  /** The page is prerendered or cached, so its data has no known age. */
  stored?: true
  /** Some `__proto__` key has been escaped. */
  escaped?: true
}

/** A call's key holds its input, which is no one else's business. */
export const recordKey = (key: string): string => sha256(key).slice(0, 32)
