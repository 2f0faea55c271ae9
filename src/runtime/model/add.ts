import { indexKey } from '../base/key'
import type { Fields } from '../base/value'
import type { Change } from './change'
import { join } from './creations'
import { matching } from './edit'
import type { Model } from './model'
import type { Row } from './row'
import { put, putCreated, storeRows } from './store-rows'
import type { Placing } from './store-rows'

/** The rows to add, without those that `unique` leaves out. */
function uniqueRows(model: Model, change: Change): readonly Fields[] {
  const { by = model.identifier } = change.options
  const seen = new Set<unknown>()
  return change.rows.filter((fields) => {
    const key = indexKey(fields[by])
    if (key == null) return true
    if (seen.has(key)) return false
    seen.add(key)
    return !matching(model, fields, change).some(row => row.confirmed && model.list.has(row))
  })
}

/** A second row with the same identifier is added beside the first, unless a read or a push has just brought that. */
function storeAdded(model: Model, change: Change, { created }: Placing): Row[] {
  const { table, list } = model
  const { origin, options, scope, rows } = change
  if (created?.length === rows.length) {
    return [...new Set(rows.map((fields, position) => putCreated(model, created[position]!, fields, change)))]
  }
  const taken = new Set<Row>()
  const isRecent = (row: Row) => !!origin && row.changedAt > origin.sentAt
  const isSame = (row: Row) => options.upsert || !row.confirmed || !list.has(row) || isRecent(row)
  for (const fields of options.unique ? uniqueRows(model, change) : rows) {
    const held = table.find(table.keyOf(fields), scope).find(row => !taken.has(row) && isSame(row))
    taken.add(put(model, held, fields, change))
  }
  return [...taken]
}

export function add(model: Model, change: Change, placing: Placing): readonly Row[] {
  const { into, from } = placing
  const { origin, options } = change
  const stored = from?.rows() ?? (into ? storeRows : storeAdded)(model, change, placing)
  into?.replace(stored)
  if (origin?.kind !== 'read') join(model, stored, change)
  // A further page of a list that has been replaced since is only for its own caller.
  else if (origin.askedAt >= model.askedAt) model.list.add(stored, options)
  stored.forEach(row => model.table.release(row))
  return stored
}
