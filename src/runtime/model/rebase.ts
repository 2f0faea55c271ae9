import { equal, getOwn, isPlain } from '../base/value'
import type { Fields } from '../base/value'
import type { Change } from './change'
import type { Model } from './model'

/** The confirmed row, with what the caller has changed of the shown one. */
function merged(given: Fields, shown: Fields, confirmed: Fields): Fields {
  const fields = Object.keys({ ...confirmed, ...given }).flatMap((name) => {
    const [mine, seen, base] = [given, shown, confirmed].map(row => getOwn(row, name))
    if (isPlain(mine) && isPlain(seen) && isPlain(base)) return [[name, merged(mine, seen, base)]]
    const source = equal(mine, seen) ? confirmed : given
    return Object.hasOwn(source, name) ? [[name, source[name]]] : []
  })
  return Object.freeze(Object.fromEntries(fields))
}

/** The caller could not see the rows that a pending write hides, so a list that is made from this one keeps them. */
function withHidden({ table, list }: Model, rows: Fields[]): Fields[] {
  const given = new Set(rows.map(row => table.keyOf(row)))
  if (!list.rows().some(row => given.has(table.keyOfRow(row)))) return rows
  list.rows().forEach(({ confirmed, shown }, position) => {
    if (confirmed && !shown && !given.has(table.keyOf(confirmed))) rows.splice(position, 0, confirmed)
  })
  return rows
}

/**
 * A caller makes its rows from the shown ones, so a `set` or `add` of them would confirm the pending writes that show
 * in them. This takes those out of the change again. `isDerived` tells the rows that may have been made so.
 */
export function withoutPending(model: Model, change: Change, isDerived = (_row: Fields) => true): Change {
  const { table, list, kind } = model
  const { mode, scope } = change
  if (!table.pendingRows.size || (mode !== 'set' && mode !== 'add')) return change

  if (kind !== 'list' && (table.keyOf(change.rows[0]) === undefined || list.top !== list)) {
    const [shown, confirmed] = [model.value.value, model.confirmedValue()] as [Fields, Fields]
    return { ...change, rows: change.rows.map(fields => isDerived(fields) ? merged(fields, shown, confirmed) : fields) }
  }

  const rows = change.rows.flatMap((fields) => {
    const [row] = isDerived(fields) ? table.find(table.keyOf(fields), scope) : []
    if (!row?.overlay || !row.shown) return [fields]
    if (row.confirmed) return [merged(fields, row.shown, row.confirmed)]
    // A row that is being created is left to that write, unless the caller has news of it under its real identifier.
    const isNews = table.keyOf(table.creations.get(row)?.sentFields) !== undefined && !equal(fields, row.shown)
    if (isNews) return [fields]
    return kind === 'list' ? [] : [row.shown]
  })
  return { ...change, rows: kind === 'list' && mode === 'set' ? withHidden(model, rows) : rows }
}
