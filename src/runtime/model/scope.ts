import { sha256 } from '../base/sha-256'

/** Sets the rows of one parent or language apart. `undefined` means that it is not known, and matches any. */
export type Scope = string | undefined

export function inScope(left: Scope, right: Scope): boolean {
  return left === right || left === undefined || right === undefined
}

const HASHED = 'sha256:'

/** A scope goes into pages and storage, and a header may be a secret. The value may come from another scope. */
export function hashedHeader(value: unknown): unknown {
  return value == null || String(value).startsWith(HASHED) ? value : HASHED + sha256(String(value))
}
