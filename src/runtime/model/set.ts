import { equal } from '../base/value'
import type { Fields } from '../base/value'
import { isServerWrite } from './change'
import type { Change } from './change'
import { fill } from './creations'
import { isOtherParent } from './membership'
import type { Model } from './model'
import type { Row } from './row'
import type { RowList } from './row-list'
import { storeRows } from './store-rows'
import type { Placing } from './store-rows'

/** Whether the rows that a change sets are for the model to show, and not only for their caller. */
export function isForModel(model: Model, change: Change, into?: RowList): boolean {
  const { origin } = change
  if (origin?.kind === 'read') return origin.askedAt >= model.askedAt || (!!into && into === model.source)
  const isElsewhere = !!origin && isOtherParent(model.list.operation, change)
  if (model.kind === 'list') return !isElsewhere
  if (isElsewhere && origin.askedAt < model.askedAt) return false
  const meant = change.kind === 'set' ? change.key : undefined
  return meant === undefined || meant === model.table.keyOfRow(model.row)
}

/** Gives the model's rows another order, and the result that it shows too. */
function reorder(model: Model, rows: readonly Row[]): void {
  const { list, source } = model
  fill(model, list, rows)
  source?.replace([...list.rows().filter(row => source.has(row)), ...source.rows().filter(row => !list.has(row))])
}

function showLocal(model: Model, rows: readonly Row[]): void {
  const { list, kind } = model
  const held = list.rows().filter(row => row.confirmed || kind !== 'list')
  const isReordering = rows.length > 0 && rows.length === held.length && rows.every(row => list.has(row))
  if (isReordering) return reorder(model, rows)
  // A list that is made from another stays under that one's parent.
  list.operation = [list, ...model.results].find(other => rows.some(row => other.has(row)))?.operation
  model.source = undefined
  fill(model, list, rows)
}

function show(model: Model, rows: readonly Row[], change: Change, result: RowList | undefined): void {
  const { list, table, kind, source } = model
  const { origin } = change
  if (!origin) return showLocal(model, rows)
  model.askedAt = Math.max(model.askedAt, origin.askedAt)
  // With no identifier to tell them apart, what a write sets is the new answer to the request that is on show.
  const isOneRow = kind === 'one' && table.keyOfRow(rows[0] ?? model.row) !== undefined
  const answersSource = isServerWrite(change) && !isOneRow && !isOtherParent(list.operation, change)
  if (!answersSource) {
    list.operation = origin.operation
    list.uncover(cover => isOtherParent(cover.operation, change))
    model.source = result
  }
  fill(model, list, rows)
  if (answersSource && source) fill(model, source, rows)
  if (origin.kind === 'read') model.filledBy = { origin, key: table.keyOfRow(rows[0]) }
}

export function set(model: Model, change: Change, placing: Placing): readonly Row[] {
  const { into, from } = placing
  if (change.kind === 'clear') model.initial = change.rows[0]!
  const stored = change.kind === 'clear' ? [] : from?.rows() ?? storeRows(model, change, placing)
  if (isForModel(model, change, into)) show(model, stored, change, from ?? into)
  else if (!into) stored.forEach(row => model.table.release(row))
  if (into) fill(model, into, stored)
  model.table.touch()
  return stored
}

export function move(model: Model, change: Change): void {
  const { list, table } = model
  const [row] = list.sort(table.find(table.keyOf(change.rows[0])).filter(held => list.has(held)))
  if (!row) return
  const rows = list.rows().filter(other => other !== row)
  // The index counts the rows that are on show.
  const next = rows.filter(other => other.shown)[Math.max(0, change.options.toIndex ?? 0)]
  rows.splice(next ? rows.indexOf(next) : rows.length, 0, row)
  reorder(model, rows)
}

/** Fills a result with rows that came with the server's page. The model has what it needs from there already. */
export function adopt(model: Model, change: Change, into?: RowList): void {
  const { table, list } = model
  const { rows, scope, origin } = change
  const isInScope = list.rows().every(row => row.scope === undefined || row.scope === scope)
  // A call that keeps no result does not take the model from one that does.
  const mayBeSource = change.kind === 'set' && isInScope && (!!into || !model.source)
  if (mayBeSource && equal(rows, list.values('confirmed'))) {
    for (const row of list.rows()) row.scope = scope
    list.operation = origin!.operation
    model.source = into
    model.askedAt = origin!.askedAt
    model.filledBy = { origin: origin!, key: table.keyOf(rows[0]) }
    into?.replace(list.rows())
    return
  }
  const held = (fields: Fields) => table.find(table.keyOf(fields)).find(row => row.scope === scope)
  into?.replace([...new Set(rows.map(fields => held(fields) ?? table.create(fields, scope)))])
}
