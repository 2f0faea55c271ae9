import { indexKey, urlKey } from '../base/key'
import { equal, getOwn } from '../base/value'
import type { Fields } from '../base/value'
import type { Change } from './change'
import { isSiblingWrite } from './membership'
import type { Model } from './model'
import { applyEdit } from './row'
import type { Edit, Row } from './row'
import { inScope } from './scope'
import { set } from './set'
import { confirm } from './store-rows'
import { SOLE } from './table'

function matchesFields({ confirmed, shown }: Row, matcher: Fields): boolean {
  const fields = confirmed ?? shown
  return !!fields && Object.keys(matcher).every(name => equal(getOwn(fields, name), matcher[name]))
}

/** The rows that a matcher means: by the field `by`, else by its identifier, else by all of its fields. */
export function matching({ table, identifier }: Model, matcher: Fields, { scope, options: { by } }: Change): Row[] {
  const key = indexKey(matcher[by ?? identifier])
  if (by !== undefined && by !== identifier) {
    if (key === undefined) return []
    return table.findBy(by, urlKey(key), scope).filter(row => matchesFields(row, { [by]: matcher[by] }))
  }
  if (key != null || by) return table.find(key, scope)
  const isEmpty = Object.values(matcher).every(value => value === undefined)
  return isEmpty ? [] : table.all().filter(row => inScope(row.scope, scope) && matchesFields(row, matcher))
}

/** Whether a single or record model shows no row of the server's: its starting value, or a draft made from it. */
function showsNoRow({ table, row, initial, identifier }: Model): boolean {
  const key = table.keyOfRow(row)
  return key === undefined || (identifier !== SOLE && key === table.keyOf(initial))
}

/** The row that a change names beside its value. */
export const namedKey = (change: Change): unknown => 'key' in change ? change.key : undefined

/** The identifiers of the rows that a change is about. */
export function keysOf({ table }: Model, change: Change): unknown[] {
  return [namedKey(change), ...change.rows.map(row => table.keyOf(row))].filter(key => key !== undefined)
}

/** The identifiers of the rows that one patch or row of a change was for, once the change has been applied. */
export function keysReached(model: Model, change: Change, fields: Fields): unknown[] {
  const { table } = model
  if (change.kind === 'patch' && change.key !== undefined) return [change.key]
  if (change.kind === 'patch' && model.kind === 'one') return [table.keyOfRow(model.row)]
  if (change.kind !== 'patch' || change.options.by === undefined) return [table.keyOf(fields)]
  return matching(model, fields, change).map(row => table.keyOfRow(row))
}

/** The patches or matchers of a change. */
export const partsOf = (change: Change): readonly Fields[] => change.kind === 'omit' ? [{}] : change.rows

/** The rows that one patch or matcher of a change is for. An empty single model gets a row to patch. */
export function targetsOf(model: Model, change: Change, fields: Fields): Row[] {
  const { table, list, identifier } = model
  const key = namedKey(change)
  if (model.kind === 'record' && isSiblingWrite(list.operation, change)) return []
  const mayMeanShown = model.kind !== 'list' && change.kind !== 'remove'
  if (key === undefined && !mayMeanShown) return matching(model, fields, change)

  if (key !== undefined) {
    const asked = matching(model, { [change.options.by ?? identifier]: key }, change)
    if (asked.some(row => row.confirmed ?? row.shown)) return asked
    // A nickname in the URL finds no row, and then the reply names it.
    const named = table.find(table.keyOf(fields), change.scope)
    const isHeldOnly = change.kind === 'patch' && change.heldOnly
    if (named.length || !mayMeanShown || isHeldOnly || !showsNoRow(model)) return named
  }
  if (!model.row) list.add([table.create(undefined, change.scope)])
  return [model.row!]
}

/** What one patch or matcher of a change does to a row. */
export function editOf(model: Model, change: Change, fields: Fields, row: Row): Edit {
  if (change.kind === 'remove') return { kind: 'remove' }
  if (change.kind === 'omit') return { kind: 'omit', name: change.name }
  // A whole row that renames the held one keeps none of its fields.
  if (change.mode === 'set') return { kind: 'put', fields }
  const isBlank = model.kind !== 'list' && row === model.row && !model.table.creations.has(row)
  return { kind: 'patch', fields, deep: change.options.deep, base: isBlank ? model.initial : undefined }
}

function editRow(model: Model, change: Change, fields: Fields, row: Row): void {
  const { table } = model
  const held = change.kind === 'omit' ? row.confirmed ?? model.initial : row.confirmed
  const value = applyEdit(held, editOf(model, change, fields, row))
  const isRenamed = !!value && !!held && table.keyOf(value) !== table.keyOf(held)
  // Locally, another identifier makes a single model show another row, and leaves the first as it is.
  if (isRenamed && !change.origin && model.kind === 'one' && row.holders > 1) {
    return void set(model, { ...change, kind: 'set', key: undefined, rows: [value] }, {})
  }
  // A read may have brought the row under its new name.
  if (isRenamed && change.origin) table.find(table.keyOf(value), row.scope).forEach(other => table.merge(other, row))
  confirm(model, row, value, change)
}

/** Applies a `patch`, `remove` or `omit`. */
export function edit(model: Model, change: Change): void {
  // Iterating a frozen array is slow, and spreading it is not.
  for (const fields of [...partsOf(change)]) {
    for (const row of targetsOf(model, change, fields)) editRow(model, change, fields, row)
  }
}
