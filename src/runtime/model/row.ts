import { tick } from '../base/clock'
import { patched } from '../base/value'
import type { Fields } from '../base/value'
import type { Scope } from './scope'

/** What a change does to one row. */
export type Edit
  = | { kind: 'put', fields: Fields }
  /** `base` stands in where there is no row yet. */
    | { kind: 'patch', fields: Fields, deep?: boolean, base?: Fields }
    | { kind: 'omit', name: string }
    | { kind: 'remove' }
  /** Shows what is pending on other rows, which this one embeds. It is no write of this row. */
    | { kind: 'derive', derive: (value: Fields) => Fields }

export function applyEdit(value: Fields | undefined, edit: Edit): Fields | undefined {
  switch (edit.kind) {
    case 'put':
      return edit.fields
    case 'patch': {
      const base = value ?? edit.base
      return base && patched(base, edit.fields, edit.deep)
    }
    case 'derive':
      return value && edit.derive(value)
    case 'omit': {
      if (!value || !Object.hasOwn(value, edit.name)) return value
      const { [edit.name]: _, ...rest } = value
      return Object.freeze(rest)
    }
  }
}

/** An edit that waits for the server. */
export interface PendingEdit {
  row: Row
  edit: Edit
}

/** The pending edits of one row, in call order, and what they make of it. */
interface Overlay {
  edits: PendingEdit[]
  shown: Fields | undefined
  /** Finds the row while it has no confirmed value. */
  key: unknown
}

/** The one place where a row lives. Models and results point at it, so a write reaches them all. */
export class Row {
  overlay: Overlay | undefined
  /** Its place in the table's first list, which is usually the largest and so needs no map. */
  rank: number | undefined
  /** How many lists hold it. */
  holders = 0
  /** When its confirmed value last changed, on the logical clock. */
  changedAt = tick()

  /**
   * @param confirmed absent once the row is deleted, and until it is created or read
   * @param scope the scope that the row belongs to
   * @param readAt when the newest read that brought it was sent
   */
  constructor(public confirmed: Fields | undefined, public scope: Scope, public readAt = 0) {}

  /** The confirmed value with the pending edits folded over it. */
  get shown(): Fields | undefined {
    return this.overlay ? this.overlay.shown : this.confirmed
  }
}
