import { indexKey } from '../base/key'
import { equal, getOwn, patched } from '../base/value'
import type { Fields } from '../base/value'
import { isApiWrite, keep, show } from './change'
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

const isRecent = (slot: Slot, { origin }: Change) => !!origin && slot.born > origin.started

/** The slot of an optimistic row. A read can bring the created row before the write's reply names it; this then takes that row's slot. */
function standIn(table: Table, change: Change, position: number): Slot {
  const { model: { lastRead, stableKeys }, sent } = change
  const fields = sent?.[position] ?? {}
  const isFree = ({ row }: Slot) => !row || !(stableKeys.has(table.keyOf(row)) || table.tentativeKeys.has(table.keyOf(row)))
  const earlier = change.standIns?.[position]
  if (earlier?.lastRead === lastRead && isFree(earlier.slot)) return earlier.slot

  const mayHaveTwin = lastRead > change.origin!.started && !isEmpty(fields)
  const twin = mayHaveTwin ? table.all().find(slot => isRecent(slot, change) && isFree(slot) && holds(slot.row!, fields)) : undefined
  const slot = twin ?? (earlier && !earlier.slot.row ? earlier.slot : createSlot(0))
  ;(change.standIns ??= [])[position] = { slot, lastRead }
  return slot
}

/** The slot for an added row. A second row with the same identifier gets its own, unless a read has just brought the first. */
function slotFor(order: Order, change: Change, row: Fields, position: number, taken: Set<Slot>, replay?: Replay): Slot {
  const { table } = order
  const key = table.keyOf(row)
  // A row with no identifier is only known by its content: anywhere in a late reply, or at its place in a refetched one.
  const candidates = key !== undefined ? table.find(key) : replay ? order.slots() : change.into?.slots().slice(position, position + 1)
  const known = candidates?.find(slot => !taken.has(slot) && (key !== undefined || equal(slot.row, row)))
  if (known && (replay || change.into || change.options.upsert || !order.has(known) || isRecent(known, change))) {
    if (!change.adopts && !(table.tentative && isRecent(known, change))) table.put(known, equal(known.row, row) ? known.row : row)
    return known
  }
  if (!table.tentative) return table.create(row)
  const slot = standIn(table, change, position)
  table.put(slot, row)
  return slot
}

/** Shows a created row in the single models that have been set to it while it was optimistic. */
function handOver({ model: { table, stableKeys } }: Change, slot: Slot): void {
  const key = table.keyOf(slot.row)
  if (key === undefined) return
  const awaited = stableKeys.get(key) ?? key
  for (const order of table.orders) {
    if (order.awaits === awaited) order.replace([slot])
  }
}

const add: Reducer = (order, change, replay) => {
  const { table } = order
  const { model, origin, options } = change
  if (replay && replay !== 'whole') return table.refresh(change.rows)

  const rows = options.unique && !replay && !change.into ? withoutHeld(order, change) : change.rows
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
    if (origin) handOver(change, slot)
    for (const result of model.results) {
      if (result.has(slot)) continue
      const verdict = result.admits?.(slot.row!, origin)
      if (verdict ?? result === order.source) result.place(slot, rank)
      if (!verdict && !table.tentative) result.incomplete = true
    }
  })
}

const set: Reducer = (order, change, replay) => {
  if (!replay) show(order, change, true)
  else if (replay === 'whole' && isApiWrite(change)) order.replace(order.table.intern(change.rows, []))
  else order.table.refresh(change.rows)
}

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
    if (!slot || (replay && replay !== 'whole')) return
    const slots = order.slots().filter(other => other !== slot)
    slots.splice(Math.max(0, toIndex), 0, slot)
    order.replace(slots)
    if (order.source?.has(slot)) order.source.replace(slots.filter(other => order.source!.has(other)))
  },
}
