import { equal, getOwn, mapValues, patched } from '../base/value'
import type { Fields } from '../base/value'
import { isApiWrite, show } from './change'
import type { Change, Reducer, Replay } from './change'
import type { Order } from './order'

/** For a value with no identifier, a newer one takes the place of a late reply's. Two reads may be about different things, and keep theirs. */
function supersede(order: Order, change: Change, replay: Replay, rows: readonly Fields[]): void {
  if (replay === 'part') order.replace([])
  else if (replay === 'whole' && isApiWrite(change)) order.replace(order.table.intern(rows, []))
}

const set: Reducer = (order, change, replay) => {
  const { table } = order
  const key = table.keyOf(change.rows[0])
  // The write was about the row on show, and the model has moved on since.
  const isPast = key !== undefined && key === change.key && table.keyOf(order.slots()[0]?.row) !== key
  if (!replay && !isPast) show(order, change, key === undefined)
  else if (key !== undefined) table.refresh(change.rows)
  else supersede(order, change, replay!, change.rows)
}

/** Rewrites the value on show. If the model has moved on to another row since the call began, the row that was meant is rewritten. */
function update(order: Order, change: Change, replay: Replay | undefined, next: (value: Fields) => Fields): void {
  const { table } = order
  const [shown] = order.slots()
  const shownKey = table.keyOf(shown?.row)
  const named = table.keyOf(change.rows[0])
  const [meant] = table.find(named ?? change.key)
  const meansShown = change.key === undefined
    ? replay !== 'rows'
    : shown ? shownKey === change.key || (named !== undefined && shownKey === named) : !meant
  // Another identifier is another row, if anything else holds the one on show.
  const leaves = meansShown && named !== undefined && named !== shownKey && !!shown && [...table.orders].some(other => other !== order && other.has(shown))

  let slot = meansShown ? shown : meant
  if (leaves || (meansShown && !shown && !replay)) {
    const base = (change.origin && meant?.row) || (shown?.row ?? change.model.initial)
    order.replace([slot = table.intern([next(base)], [])[0]!])
  }
  else if (slot) table.put(slot, next(slot.row!))
  // From here on the change belongs to this row, whatever the model shows when it is replayed.
  if (slot && !table.tentative && !replay) change.key = table.keyOf(slot.row)
}

/** For `one()`: an order of at most one row. While it is empty, the model shows its initial value. */
export const oneReducers: Record<string, Reducer> = {
  set,
  patch(order, change, replay) {
    change.rows.forEach(patch => update(order, change, replay, value => patched(value, patch, change.options.deep)))
  },
  reset(order, change, replay) {
    const { table } = order
    const keyless = table.keyOf(order.slots()[0]?.row) === undefined
    if (change.deletes) table.find(change.key).forEach(slot => table.remove(slot))
    if (replay) return keyless ? supersede(order, change, replay, []) : undefined
    show(order, { ...change, rows: [] }, keyless)
    change.model.initial = change.rows[0]!
  },
}

/** Keeps the lists of a record that did not change, and in the others the rows that did not. */
function reuse(previous: Fields | undefined, next: Fields): Fields {
  return Object.freeze(mapValues(next, (rows, key) => {
    const old = previous && getOwn(previous, key)
    if (equal(old, rows)) return old
    return Array.isArray(old) && Array.isArray(rows) ? Object.freeze(rows.map((row, index) => equal(old[index], row) ? old[index] : row)) : rows
  }))
}

const patchRecord: Reducer = (order, change, replay) => {
  change.rows.forEach(patch => update(order, change, replay, record => patched(record, reuse(record, patch), change.options.deep)))
}

/** For `many(shape, { kind: 'record' })`: the whole record is one row, with no identifier. */
export const recordReducers: Record<string, Reducer> = {
  reset: oneReducers.reset!,
  set(order, change, replay) {
    if (!replay) change.rows = change.rows.map(record => reuse(order.slots()[0]?.row, record))
    set(order, change, replay)
  },
  add: patchRecord,
  patch: patchRecord,
  remove(order, change, replay) {
    update(order, change, replay, (record) => {
      const { [String(change.value)]: _, ...rest } = record
      return Object.hasOwn(record, String(change.value)) ? Object.freeze(rest) : record
    })
  },
}
