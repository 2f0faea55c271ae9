import { equal } from '../base/value'
import type { Fields } from '../base/value'
import { isServerWrite } from './change'
import type { Change } from './change'
import { noteTwin } from './creations'
import { isOtherParent } from './membership'
import type { Model } from './model'
import { isOutranked } from './order'
import type { Row } from './row'
import type { RowList } from './row-list'

/** What goes with a change, to say where its rows go. */
export interface Placing {
  /** The result to fill. */
  into?: RowList
  /** The result to take the rows from. */
  from?: RowList
  /** The stand-ins of the rows that the change creates. */
  created?: readonly Row[]
}

const readTimeOf = ({ origin }: Change) => origin?.kind === 'read' ? origin.sentAt : 0

/** Sets a row's confirmed value, unless it holds a newer one. */
export function confirm({ table }: Model, row: Row, value: Fields | undefined, change: Change): void {
  if (change.origin && isOutranked(table, row, value, change.origin)) return
  row.readAt = Math.max(row.readAt, readTimeOf(change))
  table.confirm(row, value)
}

/** Makes a row, or writes to the one that is given. */
export function put(model: Model, row: Row | undefined, fields: Fields, change: Change): Row {
  if (!row) {
    const created = model.table.create(fields, change.scope, readTimeOf(change))
    // The reply to another write is about its own row, and so is a local `add`.
    const mayBeAnyRow = change.origin ? change.origin.kind !== 'write' : change.kind === 'set'
    if (mayBeAnyRow && model.table.creations.size) noteTwin(model, created, change)
    return created
  }
  row.scope ??= change.scope
  // A row that is passed on as it is shown is no news.
  if (fields !== row.overlay?.shown) confirm(model, row, equal(fields, row.confirmed) ? row.confirmed : fields, change)
  return row
}

/** Gives a stand-in its real value. If a read or a push has brought the row first, that one takes over. */
export function putCreated(model: Model, standIn: Row, fields: Fields, change: Change): Row {
  const { table } = model
  const firstKey = table.firstKeys.get(standIn) ?? table.keyOfRow(standIn)
  const row = table.find(table.keyOf(fields), change.scope).find(other => other !== standIn) ?? standIn
  if (row !== standIn) table.merge(standIn, row)
  // It has stood in the place of a row that only looked like it, and now joins the lists anew.
  else if (table.creations.get(row)?.twins.size) table.lists.forEach(list => list.remove(row))
  if (firstKey !== undefined) table.firstKeys.set(row, firstKey)
  row.scope = change.scope
  return row.confirmed && row.changedAt > change.origin!.sentAt ? row : put(model, row, fields, change)
}

/** A value with no identifier takes the place of the one before it, unless that is another result's. */
function predecessorOf(model: Model, change: Change, into: RowList | undefined): Row | undefined {
  const { row, table, list, askedAt } = model
  if (into?.rows().length) return into.rows()[0]
  if (!row || table.keyOfRow(row) !== undefined || isOtherParent(list.operation, change)) return undefined
  const isOvertaken = !!change.origin && change.origin.askedAt < askedAt
  return isServerWrite(change) || (row.holders === 1 && !isOvertaken) ? row : undefined
}

/** Stores the rows that a change sets. One with no identifier, or a repeated one, is only known by its place. */
export function storeRows(model: Model, change: Change, { into, created }: Placing): Row[] {
  const { table, kind } = model
  const { rows, scope } = change
  const [first] = rows
  if (kind !== 'list' && first) {
    if (created?.[0]) return [putCreated(model, created[0], first, change)]
    if (table.keyOf(first) === undefined) return [put(model, predecessorOf(model, change, into), first, change)]
  }
  const isEmpty = !table.pendingRows.size && [...table.lists].every(list => !list.rows().length)
  const previous = (into ?? model.list).rows()
  const taken = new Set<Row>()
  const isInNoResult = (row: Row) => ![...model.results].some(list => list.has(row))

  function held(fields: Fields, position: number): Row | undefined {
    const key = table.keyOf(fields)
    const inPlace = previous[position]
    if (inPlace && inPlace.scope === scope && !taken.has(inPlace)) {
      const isSame = key === undefined ? equal(inPlace.confirmed, fields) : table.keyOfRow(inPlace) === key
      if (isSame) return inPlace
    }
    const free = table.find(key, scope).filter(row => !taken.has(row))
    // Where either scope is unknown, the rows may be two, so a result keeps its own.
    return free.find(row => row.scope === scope) ?? free.find(isInNoResult)
  }

  return [...rows].map((fields, position) => {
    const row = put(model, isEmpty ? undefined : held(fields, position), fields, change)
    if (!isEmpty) taken.add(row)
    return row
  })
}
