import { equal, getOwn } from '../base/value'
import type { Fields } from '../base/value'
import { inScope } from './change'
import type { Change } from './change'
import { belongs, isOtherParent } from './membership'
import type { Model } from './model'
import type { Row } from './row'
import type { RowList } from './row-list'

/** Whether an added row joins a list: the model's own, or a result. In doubt it joins the result that is on show. */
export function joins(model: Model, list: RowList, row: Fields, change: Change): boolean {
  if (list === model.list || !list.address) return !isOtherParent(list.address, change)
  return belongs(model, list.address, row, change) ?? list === model.source
}

/** Puts added rows into the lists that they join. */
export function join(model: Model, rows: readonly Row[], change: Change, admits = (_: RowList) => true): void {
  // A model that has read nothing shows the scope of its first row from then on. The parent of that write may
  // have got its real identifier since it was first shown.
  const written = change.origin?.address
  const isFirst = !model.list.address || (!!written?.since && model.list.address.since === written.since)
  if (isFirst && change.scope !== undefined) model.list.address = written
  for (const list of [model.list, ...model.results].filter(admits)) {
    const joining = rows.filter(row => joins(model, list, row.confirmed ?? row.shown!, change))
    for (const layer of new Set([list, list.top])) layer.add(joining, change.options)
  }
}

/** Servers trim text and change its case. */
const tidy = (value: unknown) => typeof value === 'string' ? value.trim().replace(/\s+/g, ' ').toLowerCase() : value

/** A read can bring any row for the first time. A push is about a new one, so one equal text is enough. */
function resembles(row: Fields, sent: Fields, { origin }: Change): boolean {
  const names = Object.keys(sent)
  const alike = names.filter(name => equal(tidy(getOwn(row, name)), tidy(sent[name])))
  const sharesText = origin?.kind === 'push' && alike.some(name => sent[name] && typeof sent[name] === 'string')
  return sharesText || (names.length > 0 && alike.length === names.length)
}

/** A created row can arrive before the reply that names it. It then stays hidden behind its stand-in. */
export function hideIfTwin({ table }: Model, row: Row, change: Change): void {
  for (const [standIn, creation] of table.creations) {
    const isOpen = !creation.twin && table.keyOf(creation.sent) === undefined && inScope(standIn.scope, row.scope)
    if (!isOpen || !resembles(row.confirmed!, creation.sent, change)) continue
    creation.twin = table.hold(row, { kind: 'twin' })
    return
  }
}

/** Gives a list new rows, and keeps in it those that are still being created. */
export function fill(model: Model, list: RowList, given: readonly Row[]): void {
  const { creations } = model.table
  if (!creations.size) return list.replace(given)
  const rows = [...given]
  const held = new Set(rows)
  for (const [row, { change, twin }] of creations) {
    if (held.has(row)) continue
    const isAdded = change.kind === 'add' && change.model === model.name
    const end = change.options.prepend ? 0 : rows.length
    if (twin && held.has(twin.row)) rows.splice(rows.indexOf(twin.row), 0, row)
    else if (isAdded && joins(model, list, row.shown ?? {}, change)) rows.splice(end, 0, row)
  }
  list.replace(rows)
}
