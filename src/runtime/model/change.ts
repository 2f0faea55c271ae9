import type { Fields } from '../base/value'
import type { Mode, MutationOptions } from './definition'

/** Sets the rows of one parent or language apart. `undefined` means that it is not known, and matches any. */
export type Scope = string | undefined

export function inScope(left: Scope, right: Scope): boolean {
  return left === right || left === undefined || right === undefined
}

/** What a request is about. */
export interface Address {
  readonly scope: Scope
  /** The URL without its query. */
  readonly path: string
  readonly params: Fields
  /** Without the module's default query. */
  readonly query: Fields
  /** The request reads a resource's list, wherever its rows' own URLs are. */
  readonly isCollection?: boolean
  /** When it was first asked for, on the logical clock. */
  readonly since: number
}

/** Where a change that is not local comes from. Times are on the logical clock. */
export interface Origin {
  readonly kind: 'read' | 'write' | 'push'
  readonly address: Address
  /** When the request was sent. */
  readonly sent: number
  /** When a caller last asked to see it. A model shows what was asked for last. */
  readonly asked: number
}

/** What a change does. A single or record model's value counts as one row. */
export type Effect
  /** Shows these rows. With `key`, a single model that has moved on from that row stays where it is. */
  = | { readonly kind: 'set', readonly key?: unknown }
  /** Empties a single or record model, which then shows `rows[0]`. */
    | { readonly kind: 'clear' }
    | { readonly kind: 'add' }
  /** Patches the row with `key`, else the rows that the patches name, else what a single model shows. */
    | { readonly kind: 'patch', readonly key?: unknown, readonly heldOnly?: boolean }
    | { readonly kind: 'remove' }
    | { readonly kind: 'move' }
  /** Takes a list out of a record. */
    | { readonly kind: 'omit', readonly name: string }

/** One change of one model, with values that the store owns. It is never altered, and applying it cannot fail. */
export type Change = Effect & {
  readonly model: string
  /** The mutation and its value, as hooks and triggers see them. */
  readonly mode: Mode
  readonly value: unknown
  /** Rows, patches or matchers. */
  readonly rows: readonly Fields[]
  readonly options: MutationOptions
  readonly scope: Scope
  /** Absent for a local change. */
  readonly origin?: Origin
  /** For rows that the server has yet to create: the fields that were sent. */
  readonly sent?: readonly Fields[]
  /** The server did not say what became of the row, so this is what the request implies. */
  readonly assumed?: boolean
}

/** Whether the server has made the change, in contrast to reporting what it holds. */
export const isServerWrite = ({ origin }: Change): boolean => !!origin && origin.kind !== 'read'
