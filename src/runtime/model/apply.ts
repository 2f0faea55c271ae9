import { indexKey } from '../base/key'
import { equal, patched } from '../base/value'
import type { Fields } from '../base/value'
import { isServerWrite } from './change'
import type { Change } from './change'
import { fill, join } from './creations'
import { isOtherParent } from './membership'
import type { Model } from './model'
import { applyEdit } from './row'
import type { Edit, Row } from './row'
import type { RowList } from './row-list'
import { confirm, put, putCreated, storeRows } from './store-rows'
import type { Placing } from './store-rows'
import { matching, targetsOf } from './targets'

/** Whether the rows that a change sets are for the model to show, and not only for their caller. */
export function isForModel(model: Model, change: Change, into?: RowList): boolean {
  const { origin } = change
  if (origin?.kind === 'read') return origin.asked >= model.asked || (!!into && into === model.source)
  if (model.kind === 'list') return !origin || !isOtherParent(model.list.address, change)
  const hasMovedOn = change.kind === 'set' && change.key !== undefined && change.key !== model.table.keyOfRow(model.row)
  return !hasMovedOn
}

/** Gives the result on show the model's order. */
function reorderSource({ source, list }: Model): void {
  source?.replace([...list.rows().filter(row => source.has(row)), ...source.rows().filter(row => !list.has(row))])
}

function show(model: Model, rows: readonly Row[], change: Change, result: RowList | undefined): void {
  const { list, table, kind, source } = model
  const { origin } = change
  const held = list.rows().filter(row => row.confirmed || kind !== 'list')
  const onlyReorders = !origin && rows.length === held.length && rows.every(row => list.has(row))
  // With no identifiers to go by, what a write sets is the new answer to the request that is on show.
  const replacesSource = isServerWrite(change) && (kind === 'list' || table.keyOfRow(rows[0] ?? model.row) === undefined)

  const keepsAddress = onlyReorders || replacesSource || (!origin && kind === 'list' && change.mode === 'set')
  if (!keepsAddress) list.address = origin?.address
  if (!origin && !rows.length) list.address = undefined
  if (!onlyReorders && !replacesSource) model.source = result
  model.asked = Math.max(model.asked, origin?.asked ?? 0)

  fill(model, list, rows)
  if (onlyReorders) reorderSource(model)
  else if (replacesSource && source) fill(model, source, rows)
}

function set(model: Model, change: Change, placing: Placing): readonly Row[] {
  const { into, from } = placing
  if (change.kind === 'clear') model.initial = change.rows[0]!
  const stored = change.kind === 'clear' ? [] : from?.rows() ?? storeRows(model, change, placing)
  if (isForModel(model, change, into)) show(model, stored, change, from ?? into)
  else stored.forEach(row => into || model.table.release(row))
  if (into) fill(model, into, stored)
  model.table.touch()
  return stored
}

/** The rows to add, without those that `unique` leaves out. */
function uniqueRows(model: Model, change: Change): readonly Fields[] {
  const { by = model.identifier } = change.options
  const seen = new Set<unknown>()
  return change.rows.filter((fields) => {
    const key = indexKey(fields[by])
    if (key == null) return true
    const isRepeated = seen.has(key) || matching(model, fields, change).some(row => row.confirmed && model.list.has(row))
    seen.add(key)
    return !isRepeated
  })
}

/** A second row with the same identifier is added beside the first, unless that is news from while it was on its way. */
function storeAdded(model: Model, change: Change, { created }: Placing): Row[] {
  const { table, list } = model
  const { origin, options, scope } = change
  const taken = new Set<Row>()
  const isSame = (row: Row) => options.upsert || !row.confirmed || !list.has(row) || (origin && row.readAt > origin.sent)
  for (const [position, fields] of (options.unique && !created?.length ? uniqueRows(model, change) : change.rows).entries()) {
    const standIn = created?.length === change.rows.length ? created[position] : undefined
    const held = table.find(table.keyOf(fields), scope).find(row => !taken.has(row) && isSame(row))
    taken.add(standIn ? putCreated(model, standIn, fields, change) : put(model, held, fields, change))
  }
  return [...taken]
}

function add(model: Model, change: Change, placing: Placing): readonly Row[] {
  const { into, from } = placing
  const { origin, options } = change
  const stored = from?.rows() ?? (into ? storeRows(model, change, placing) : storeAdded(model, change, placing))
  into?.replace(stored)
  if (origin?.kind !== 'read') join(model, stored, change)
  // A further page of a list that has been replaced since is only for its own caller.
  else if (origin.asked >= model.asked) {
    model.list.address ??= origin.address
    model.list.add(stored, options)
  }
  stored.forEach(row => model.table.release(row))
  return stored
}

function move(model: Model, change: Change): void {
  const { list } = model
  const [row] = list.sort(model.table.find(model.table.keyOf(change.rows[0])).filter(held => list.has(held)))
  if (!row) return
  const rows = list.rows().filter(other => other !== row)
  // The index counts the rows that are on show.
  const next = rows.filter(other => other.shown)[Math.max(0, change.options.toIndex ?? 0)]
  rows.splice(next ? rows.indexOf(next) : rows.length, 0, row)
  list.replace(rows)
  reorderSource(model)
}

/** What one patch or matcher of a change does to its rows. */
export function editOf(model: Model, change: Change, fields: Fields, row: Row): Edit {
  if (change.kind === 'remove') return { kind: 'remove' }
  if (change.kind === 'omit') return { kind: 'omit', name: change.name }
  const base = model.kind !== 'list' && row === model.row && !row.confirmed && !row.shown ? model.initial : undefined
  return { kind: 'patch', fields, deep: change.options.deep, base }
}

/** A local patch that gives a single model another identifier makes it another row, and leaves the first as it is. */
function leavesRow({ table, kind }: Model, row: Row, fields: Fields, { origin }: Change): boolean {
  const key = table.keyOf(fields)
  return kind === 'one' && !origin && row.holders > 1 && key !== undefined && key !== table.keyOfRow(row)
}

function edit(model: Model, change: Change): void {
  const { table } = model
  for (const fields of change.kind === 'omit' ? [{}] : change.rows) {
    for (const row of targetsOf(model, change, fields)) {
      const base = model.kind === 'list' || change.kind === 'remove' ? row.confirmed : row.confirmed ?? model.initial
      if (leavesRow(model, row, fields, change)) {
        set(model, { ...change, kind: 'set', key: undefined, rows: [patched(base!, fields, change.options.deep)] }, {})
        continue
      }
      const value = applyEdit(base, editOf(model, change, fields, row))
      const isRenamed = !!change.origin && !!value && table.keyOf(value) !== table.keyOfRow(row)
      // A read may have brought the row under its new name.
      if (isRenamed) table.find(table.keyOf(value), row.scope).forEach(other => table.merge(other, row))
      confirm(model, row, value, change)
    }
  }
}

/** Applies a change to the confirmed rows, beneath the pending writes. Returns the rows that it has set or added. */
export function applyChange(model: Model, change: Change, placing: Placing = {}): readonly Row[] | undefined {
  const { table } = model
  const { kind, origin } = change
  let stored: readonly Row[] | undefined
  if (kind === 'set' || kind === 'clear') stored = set(model, change, placing)
  else if (kind === 'add') stored = add(model, change, placing)
  else if (kind === 'move') move(model, change)
  else edit(model, change)

  // A local `set` or `reset` is a placeholder for a running read, not news that the read must respect.
  const isNews = origin ? origin.kind !== 'read' : kind !== 'set' && kind !== 'clear'
  const meansShown = kind === 'patch' && model.kind === 'one' && change.key === undefined
  const applied = meansShown ? { ...change, key: table.keyOfRow(model.row) } : change
  if (isNews) table.history.add(applied)
  table.observers.forEach(observe => observe(change))
  return kind === 'clear' ? undefined : stored
}

/** Fills a result with rows that came with the server's page. The model has what it needs from there already. */
export function adopt(model: Model, change: Change, into?: RowList): void {
  const { table, list } = model
  const { rows, scope, origin } = change
  const isShown = change.kind === 'set' && equal(rows, list.values('confirmed'))
    && list.rows().every(row => row.scope === undefined || row.scope === scope) && (!list.address || !!into)
  if (isShown) {
    list.rows().forEach(row => row.scope = scope)
    list.address = origin!.address
    model.source = into
    model.asked = origin!.asked
  }
  const held = (fields: Fields) => table.find(table.keyOf(fields)).find(row => row.scope === scope)
  into?.replace(isShown ? list.rows() : [...new Set(rows.map(fields => held(fields) ?? table.create(fields, scope)))])
}
