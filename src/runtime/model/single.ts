import { equal, getOwn, mapValues, patched } from '../base/value'
import type { Fields } from '../base/value'
import { show } from './change'
import type { Change, Reducer, Replay } from './change'
import type { Order } from './order'

const isApiWrite = ({ origin }: Change) => !!origin && !origin.read

const set: Reducer = (order, change, replay) => {
  const { table } = order
  const keyless = table.keyOf(change.rows[0]) === undefined
  if (!replay) show(order, change, keyless)
  else if (!keyless) table.refresh(change.rows)
  else if (replay === 'order' && isApiWrite(change)) order.replace(table.intern(change.rows, []))
}

/** Rewrites the value on show. If the model has moved on to another row since the call began, the row that was meant is rewritten. */
function update(order: Order, change: Change, replay: Replay | undefined, next: (value: Fields) => Fields): void {
  const { table } = order
  const [shown] = order.slots()
  const named = table.keyOf(change.rows[0])
  const shownKey = table.keyOf(shown?.row)
  const meansShown = change.key === undefined ? replay !== 'rows' : shownKey === change.key || (named !== undefined && shownKey === named)

  let slot = meansShown ? shown : table.find(named ?? change.key)[0]
  if (slot) {
    const value = next(slot.row!)
    table.put(slot, equal(value, slot.row) ? slot.row : value)
  }
  else if (meansShown && !replay) order.replace([slot = table.create(next(change.model.initial))])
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
    if (replay) return replay === 'order' && keyless && isApiWrite(change) ? order.replace([]) : undefined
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
  change.rows.forEach(patch => update(order, change, replay, record => reuse(record, patched(record, patch, change.options.deep))))
}

/** For `many(shape, { kind: 'record' })`: the whole record is one row, with no identifier. */
export const recordReducers: Record<string, Reducer> = {
  reset: oneReducers.reset!,
  set(order, change, replay) {
    change.rows = change.rows.map(record => reuse(order.slots()[0]?.row, record))
    set(order, change, replay)
  },
  add: patchRecord,
  patch: patchRecord,
  remove(order, change, replay) {
    update(order, change, replay, record => Object.freeze(Object.fromEntries(Object.entries(record).filter(([key]) => key !== String(change.value)))))
  },
}
