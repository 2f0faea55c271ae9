import { toRaw } from 'vue'
import { equal, getOwn } from '../base/value'
import type { Fields } from '../base/value'
import type { Change } from './change'

/** The confirmed row, with what the caller has changed of the visible one. */
function merged(given: Fields, visible: Fields, confirmed: Fields): Fields {
  return Object.freeze(Object.fromEntries(Object.keys({ ...confirmed, ...given }).flatMap((name) => {
    const source = equal(getOwn(given, name), getOwn(visible, name)) ? confirmed : given
    return Object.hasOwn(source, name) ? [[name, source[name]]] : []
  })))
}

/**
 * A caller makes its rows from the visible ones, so a `set` or `add` of them would confirm the pending writes that
 * show in them. This takes those out of the change again. `isDerived` tells the rows that may have been made so.
 */
export function rebase(change: Change, isDerived: (row: Fields) => boolean = () => true): Change {
  const { model, mode, rows } = change
  const { table, order, kind } = model
  if (!model.ledger.pending.length || (mode !== 'set' && (mode !== 'add' || kind !== 'list'))) return change
  if (kind !== 'list' && table.keyOf(rows[0]) === undefined) {
    return { ...change, rows: rows.map(row => isDerived(row) ? merged(row, model.value.value as Fields, model.confirmedValue() as Fields) : row) }
  }

  const rowWith = (key: unknown) => table.find(key)[0]?.row
  const shown = new Map([...toRaw(table.pendingKeys)].map(key => [key, rowWith(key)]))
  const visible = rows.map(row => isDerived(row) ? shown.get(table.keyOf(row)) : undefined)
  const confirmed = model.readConfirmed(() => {
    const kept = rows.flatMap<Fields>((row, position) => {
      const base = visible[position] && rowWith(table.keyOf(row))
      // A row that is still being created is left to its own write.
      return base ? merged(row, visible[position]!, base) : visible[position] ? [] : row
    })
    if (kind !== 'list' || mode !== 'set') return kept
    // The caller could not see a row that a pending write has removed.
    order.slots().forEach(({ row }, position) => {
      const key = table.keyOf(row)
      if (key !== undefined && shown.has(key) && !shown.get(key) && !rows.some(given => table.keyOf(given) === key)) kept.splice(position, 0, row!)
    })
    return kept
  })
  return { ...change, rows: confirmed, awaits: kind === 'one' && !confirmed.length ? table.keyOf(rows[0]) : undefined }
}
