import type { Fields } from '../base/value'
import type { Mode, MutationOptions } from './definition'
import type { Operation } from './operation'
import type { Scope } from './scope'

/** Where a change that is not local comes from. Times are on the logical clock. */
export interface Origin {
  readonly kind: 'read' | 'write' | 'push'
  readonly operation: Operation
  /** When the request was sent, or the push came. The change knows of nothing that happened later. */
  readonly sentAt: number
  /** When a caller last asked to see it. A model shows what was asked for last. */
  readonly askedAt: number
  /** The call behind a read that no query keeps fresh. Only the port looks into it. */
  readonly plainCall?: object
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
  readonly sentFields?: readonly Fields[]
  /** The server did not say what became of the row, so this is what the request implies. */
  readonly assumed?: boolean
  /** The fields that a reply has left out, and that hold what was sent. */
  readonly echoed?: readonly string[]
  /** It is what an earlier visit has stored, and may be of any age. */
  readonly isOld?: boolean
}

/** Whether the server has made the change, in contrast to reporting what it holds. */
export const isServerWrite = ({ origin }: Change): boolean => !!origin && origin.kind !== 'read'
