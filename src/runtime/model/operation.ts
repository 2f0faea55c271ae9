import { urlKey } from '../base/key'
import type { Fields } from '../base/value'
import type { Row } from './row'
import type { Scope } from './scope'

/** The collection of a resource, and the subject of its `list`. Every write of the store is part of it. */
export const OWN_ROWS = '*'

/** The one row that a call is about. */
export interface Target {
  /** What the call names it by: its identifier, another field such as a slug, or a nickname such as `me`. */
  readonly name: unknown
  /** The param that holds `name`. */
  readonly param?: string
  /** Its identifier when the call was made, if that was known. */
  readonly key?: unknown
  /** The row itself, if the store held it. It stays the same object through a rename. */
  readonly row?: Row
  /** The field of `row` that `name` spells, as it was then. A nickname spells none, and may have moved on since. */
  readonly spelled?: { field: string, value: unknown }
}

/** What an action says of a call. The names in it are only ever compared for equality. */
export interface Declaration {
  /** A `command` is any other write, such as closing a task or importing many. */
  readonly kind: 'list' | 'get' | 'create' | 'update' | 'remove' | 'command'
  /** Names the set of rows that the call belongs to. */
  readonly collection: string
  /** Equal for calls about the very same thing, such as a `get` and a `remove` of one row. */
  readonly subject: string
  /** The subjects that this one is a part of, as a row is of its list. */
  readonly within: readonly string[]
  readonly target?: Target
}

/** How created and pushed rows join a list that is not fetched again for them, such as a chat. */
export interface Insertion {
  readonly prepend: boolean
  /** False while the page at that end has been dropped. */
  readonly isOpen: boolean
}

/** What a call means, whatever carries it to the server. Nothing below `action` knows more of a call than this. */
export interface Operation extends Declaration {
  readonly scope: Scope
  readonly params: Fields
  /** The query, without the module's default one. */
  readonly filters: Fields
  /** The list may lack rows that pass its filters: it has pages or `meta`, or `revalidate: true` says so. */
  readonly isCut?: boolean
  readonly insertion?: Insertion
  /** When it was first asked for, on the logical clock. */
  readonly since: number
}

/** The operation behind facts that no call of this app has brought: a push, another tab's write, the page's rows. */
export function unaskedOperation(known: Partial<Operation>): Operation {
  const declaration: Declaration = { kind: 'update', collection: OWN_ROWS, subject: '', within: [] }
  return { ...declaration, scope: undefined, params: {}, filters: {}, since: 0, ...known }
}

/** Whether a write is one of the very rows that a list reads, in contrast to those of a feed or a search. */
export function isWithin(write: Operation, list: Operation): boolean {
  return list.subject === OWN_ROWS || write.within.includes(list.subject)
}

/** Whether two sets of params, or of headers, give one name different values. */
export function disagree(left: Fields, right: Fields): boolean {
  return Object.entries(left).some(([name, value]) => urlKey(right[name] ?? value) !== urlKey(value))
}

export const hasFilters = ({ filters }: Operation): boolean => Object.keys(filters).length > 0
