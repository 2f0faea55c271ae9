import { indexKey, urlKey } from '../base/key'
import { equal, getOwn } from '../base/value'
import type { Fields } from '../base/value'
import { inScope } from './change'
import type { Change } from './change'
import type { Model } from './model'
import type { Row } from './row'

function holds({ confirmed, shown }: Row, matcher: Fields): boolean {
  const fields = confirmed ?? shown
  return !!fields && Object.keys(matcher).every(name => equal(getOwn(fields, name), matcher[name]))
}

/** The rows that a matcher means: by the field `by`, else by its identifier, else by all of its fields. */
export function matching({ table, identifier }: Model, matcher: Fields, { scope, options: { by } }: Change): Row[] {
  const key = indexKey(matcher[by ?? identifier])
  if (by !== undefined && by !== identifier) {
    if (key === undefined) return []
    const candidates = new Set([...table.indexBy(by).get(urlKey(key)), ...table.pendingRows])
    return [...candidates].filter(row => inScope(row.scope, scope) && holds(row, { [by]: matcher[by] }))
  }
  if (key != null || by) return table.find(key, scope)
  const isEmpty = Object.values(matcher).every(value => value === undefined)
  return isEmpty ? [] : table.all().filter(row => inScope(row.scope, scope) && holds(row, matcher))
}

/** Whether a single or record model shows no row of the server's: its starting value, or a draft made from it. */
function showsNoRow({ table, row, initial }: Model): boolean {
  const key = table.keyOfRow(row)
  return key === undefined || key === table.keyOf(initial)
}

/** The rows that one patch or matcher of a change is for. An empty single model gets a row to patch. */
export function targetsOf(model: Model, change: Change, fields: Fields): Row[] {
  const { table, list, identifier } = model
  const key = change.kind === 'patch' ? change.key : undefined
  const isSingle = model.kind !== 'list' && change.kind !== 'remove'
  if (key === undefined && !isSingle) return matching(model, fields, change)

  // A nickname in the URL finds no row, and then the reply names it.
  const asked = matching(model, { [change.options.by ?? identifier]: key }, change).filter(row => row.confirmed ?? row.shown)
  const named = asked.length || key === undefined ? asked : table.find(table.keyOf(fields), change.scope)
  if (named.length || !isSingle) return named

  const heldOnly = change.kind === 'patch' && change.heldOnly
  if (key !== undefined && (heldOnly || !showsNoRow(model))) return []
  if (!model.row) list.add([table.create(undefined, change.scope)])
  return [model.row!]
}
