import { equal, getOwn } from '../base/value'
import type { Fields } from '../base/value'
import type { Change } from './change'
import { goesFirst, joins } from './membership'
import type { Model } from './model'
import type { Row } from './row'
import type { RowList } from './row-list'
import { inScope } from './scope'

/** Puts added rows into the lists that they join. */
export function join(model: Model, rows: readonly Row[], change: Change): void {
  // A model that has read nothing shows the scope of its first row from then on. The parent of that write may
  // have got its real identifier since it was first shown.
  const write = change.origin?.operation
  const isFirst = !model.list.operation || (!!write?.since && model.list.operation.since === write.since)
  if (isFirst && change.scope !== undefined) model.list.operation = write
  for (const list of [model.list, ...model.results]) {
    const joining = rows.filter(row => joins(model, list, row.confirmed ?? row.shown!, change))
    for (const layer of new Set([list, list.top])) layer.add(joining, { prepend: goesFirst(model, list, change) })
  }
}

/** Servers trim text and change its case. */
const tidy = (value: unknown) => typeof value === 'string' ? value.trim().replace(/\s+/g, ' ').toLowerCase() : value

/** A read can bring any row for the first time. A push is likely about a new one, so most of the fields are enough. */
function resembles(row: Fields, sentFields: Fields, { origin }: Change): boolean {
  const names = Object.keys(sentFields)
  const alike = names.filter(name => equal(tidy(getOwn(row, name)), tidy(sentFields[name])))
  const enough = origin?.kind === 'push' ? names.length / 2 : names.length - 1
  return alike.length > Math.max(0, enough)
}

/** A created row can arrive before the reply that names it. Until then, a list that has both shows the stand-in. */
export function noteTwin({ table }: Model, row: Row, change: Change): void {
  for (const [standIn, { sentFields, twins }] of table.creations) {
    const isNameless = table.keyOf(sentFields) === undefined
    if (isNameless && inScope(standIn.scope, row.scope) && resembles(row.confirmed!, sentFields, change)) twins.add(row)
  }
}

/** Gives a list new rows, and keeps in it those that are still being created. */
export function fill(model: Model, list: RowList, given: readonly Row[]): void {
  const { creations } = model.table
  if (!creations.size) return list.replace(given)
  const rows = [...given]
  const held = new Set(rows)
  for (const [row, { change, twins }] of creations) {
    const isAdded = change.kind === 'add' && change.model === model.name
    if (held.has(row) || !isAdded || !joins(model, list, row.shown ?? {}, change)) continue
    const atTwin = twins.size ? rows.findIndex(other => twins.has(other)) : -1
    const atEnd = goesFirst(model, list, change) ? 0 : rows.length
    rows.splice(atTwin < 0 ? atEnd : atTwin, 0, row)
  }
  list.replace(rows)
}
