import type { Fields } from '../base/value'
import type { Mode, MutationOptions } from './definition'
import type { Model } from './model'
import type { Order } from './order'
import type { Slot } from './table'

/** The API call that a change comes from. Times are on the logical clock. */
export interface Origin {
  read: boolean
  /** When the request was sent. */
  started: number
  /** When a caller last asked for it: later than `started` if the request is shared. */
  asked: number
  /** The request's URL, without its query. */
  path?: string
}

/** One mutation of one model, with values that the store owns. Applying it cannot fail. */
export interface Change {
  model: Model
  mode: Mode
  /** The value as triggers see it. */
  value: unknown
  /** The value as rows, partial rows or matchers. A single or record model's value is one row. */
  rows: readonly Fields[]
  options: MutationOptions
  /** Absent for a local write. */
  origin?: Origin
  /** The row that is meant, where the value does not tell: that of a single model, or one that a patch renames. */
  key?: unknown
  /** For a single model that is set to a row which is still being created: that row's identifier. */
  awaits?: unknown
  /** The server has deleted the row with `key`. */
  deletes?: boolean
  /** The cached result to take the rows from. */
  from?: Order
  /** The cached result to fill. */
  into?: Order
  /** Fills `into` from the server's page, and leaves the model as the page has it. */
  adopts?: boolean
  /** For optimistic rows: the fields that were sent, and each row's slot as of the read that had landed last. */
  sent?: readonly Fields[]
  standIns?: { slot: Slot, lastRead: number }[]
  /** The places of added rows, which they keep when they are confirmed. */
  ranks?: number[]
  /** The rows as they were stored. Set once the change has been confirmed. */
  stored?: Fields[]
}

/**
 * A late reply is brought up to date by replaying newer changes over its rows. Those of another model only update
 * and remove `rows`. Otherwise the reply is either the `whole` of their model or a `part` of it.
 */
export type Replay = 'rows' | 'whole' | 'part'

export type Reducer = (order: Order, change: Change, replay?: Replay) => void

export const isApiWrite = ({ origin }: Change): boolean => origin?.read === false

/** Replaces what a model shows. With `followed`, an API write also replaces the cached result that was on show. */
export function show(order: Order, change: Change, followed: boolean): void {
  const { table } = order
  const { model, origin, from, into } = change
  const slots = from?.slots() ?? table.intern(change.rows, (change.adopts ? order : into ?? order).slots(), !change.adopts)
  keep(change, slots)

  if (change.adopts) {
    if (slots.every(slot => order.has(slot)) && slots.length === order.slots().length) order.source = into
  }
  else if (!origin?.read || origin.asked >= order.asked || (into && into === order.source)) {
    const follower = isApiWrite(change) && followed ? order.source : undefined
    order.replace(slots)
    follower?.replace(slots)
    if (table.tentative) return
    if (isApiWrite(change)) {
      // The other cached results may hold what the write has just done away with.
      const doubtful = model.kind === 'list' ? model.results : order.source && !order.source.has(slots[0]!) ? [order.source] : []
      for (const result of doubtful) result.incomplete ||= result !== follower
    }
    order.source = follower ?? from ?? into
    order.awaits = change.awaits
    order.asked = Math.max(order.asked, origin?.asked ?? 0)
  }
}

/** Hands a change's rows to its caller, and to its cached result. */
export function keep(change: Change, slots: readonly Slot[]): void {
  const { into } = change
  change.stored = slots.map(slot => slot.row!)
  if (!into) return
  into.replace(slots)
  into.incomplete = false
}
