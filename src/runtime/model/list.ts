import { indexKey } from '../base/key'
import { equal, getOwn, patched } from '../base/value'
import type { Fields } from '../base/value'
import { keep, show } from './change'
import type { Change, Reducer, Replay } from './change'
import type { Order } from './order'
import { createSlot } from './table'
import type { Slot, Table } from './table'

const holds = (row: Fields, fields: Fields) => Object.keys(fields).every(key => equal(getOwn(row, key), fields[key]))

const isEmpty = (fields: Fields) => Object.values(fields).every(value => value === undefined)

/** Finds the slots that a matcher means: by the field `by`, else by its identifier, else by all of its fields. */
function matching(table: Table, matcher: Fields, by?: string): Slot[] {
  const key = by === undefined ? table.keyOf(matcher) : indexKey(matcher[by])
  if (key !== undefined) return table.find(key, by)
  return by !== undefined || isEmpty(matcher) ? [] : table.all().filter(slot => holds(slot.row!, matcher))
}

function withoutHeld(order: Order, { model, rows, options: { by = model.identifier } }: Change): readonly Fields[] {
  const seen = new Set<unknown>()
  return rows.filter((row) => {
    const key = indexKey(row[by])
    return key == null || (!seen.has(key) && seen.add(key) && !order.table.find(key, by).some(slot => order.has(slot)))
  })
}

/** The slot for an added row. A second row with the same identifier gets its own, unless a read has just brought the first. */
function slotFor(order: Order, change: Change, row: Fields, position: number, taken: Set<Slot>, replay?: Replay): Slot {
  const { table } = order
  const { origin, sent } = change
  const isRecent = (slot: Slot) => !!origin && slot.born > origin.started
  const key = table.keyOf(row)
  const known = key === undefined ? replay && order.slots().find(slot => equal(slot.row, row)) : table.find(key)[0]
  if (known && !taken.has(known) && (replay || change.merges || !order.has(known) || isRecent(known))) {
    if (!change.adopts && !(table.tentative && isRecent(known))) table.put(known, row)
    return known
  }
  if (!table.tentative) return table.create(row)

  // A read can bring the created row before the write's own reply names it. The optimistic row stands in for it.
  const fields = sent?.[position]
  const isClaimed = (other: unknown) => change.model.stableKeys.has(other) || table.tentativeKeys.has(other)
  const twin = fields && !isEmpty(fields) && change.model.lastRead > origin!.started
    && table.all().find(slot => isRecent(slot) && !isClaimed(table.keyOf(slot.row)) && holds(slot.row!, fields))
  const slot = twin || ((change.slots ??= [])[position] ??= createSlot(0))
  table.put(slot, row)
  return slot
}

const add: Reducer = (order, change, replay) => {
  const { table } = order
  const { model, origin, options } = change
  if (replay === 'rows') return table.refresh(change.rows)

  const rows = options.unique && !replay ? withoutHeld(order, change) : change.rows
  const admitted = replay ? rows.filter(row => order.admits?.(row, origin) !== false) : rows
  const taken = new Set<Slot>(change.from?.slots())
  if (!change.from) admitted.forEach((row, position) => taken.add(slotFor(order, change, row, position, taken, replay)))
  const slots = [...taken]
  if (change.ranks?.length !== slots.length) change.ranks = model.reserveRanks(slots.length, options.prepend)
  if (!replay) keep(change, slots)

  // A further page of a list that has been replaced since is only kept for its own caller.
  if (!replay && (change.adopts || (origin?.read && origin.asked < order.asked))) return
  slots.forEach((slot, position) => {
    const rank = change.ranks![position]
    if (!order.has(slot)) order.place(slot, rank)
    if (origin?.read || replay) return
    for (const result of model.results) {
      if (result.has(slot)) continue
      const verdict = result.admits?.(slot.row!, origin)
      if (verdict ?? result === order.source) result.place(slot, rank)
      if (!verdict && !table.tentative) result.incomplete = true
    }
  })
}

const set: Reducer = (order, change, replay) => replay ? order.table.refresh(change.rows) : show(order, change, true)

export const listReducers: Record<string, Reducer> = {
  set,
  reset: set,
  add,
  patch({ table }, { rows, options, key }) {
    for (const patch of rows) {
      const slots = key === undefined ? matching(table, patch, options.by) : table.find(indexKey(key), options.by)
      for (const slot of slots) table.put(slot, patched(slot.row!, patch, options.deep))
    }
  },
  remove({ table }, { rows, options }) {
    for (const matcher of rows) matching(table, matcher, options.by).forEach(slot => table.remove(slot))
  },
  move(order, { rows: [row], options: { toIndex = 0 } }, replay) {
    const [slot] = order.sort(order.table.find(order.table.keyOf(row)).filter(candidate => order.has(candidate)))
    if (!slot || replay === 'rows') return
    const slots = order.slots().filter(other => other !== slot)
    slots.splice(Math.max(0, toIndex), 0, slot)
    order.replace(slots)
    if (order.source?.has(slot)) order.source.replace(slots.filter(other => order.source!.has(other)))
  },
}
