import { toRaw } from 'vue'
import { equal, getOwn, isPlain } from '../base/value'
import type { Fields } from '../base/value'
import type { Change } from './change'
import type { Model } from './model'

/** The confirmed row, with what the caller has changed of the visible one. */
function merged(given: Fields, visible: Fields, confirmed: Fields): Fields {
  return Object.freeze(Object.fromEntries(Object.keys({ ...confirmed, ...given }).flatMap((name) => {
    const [mine, shown, base] = [given, visible, confirmed].map(row => getOwn(row, name))
    if (isPlain(mine) && isPlain(shown) && isPlain(base)) return [[name, merged(mine, shown, base)]]
    const source = equal(mine, shown) ? confirmed : given
    return Object.hasOwn(source, name) ? [[name, source[name]]] : []
  })))
}

/** The pending write that is creating the row with this identifier. */
export const creatorOf = ({ ledger, table }: Model, key: unknown): Change | undefined =>
  ledger.pending.find(({ sent, rows }) => sent && rows.some(row => table.keyOf(row) === key))

/**
 * A caller makes its rows from the visible ones, so a `set` or `add` of them would confirm the pending writes that
 * show in them. This takes those out of the change again. `isDerived` tells the rows that may have been made so.
 */
export function rebase(change: Change, isDerived: (row: Fields) => boolean = () => true): Change {
  const { model, mode, rows } = change
  const { table, order, kind, identifier } = model
  if (!model.ledger.pending.length || (mode !== 'set' && mode !== 'add')) return change
  const firstKey = table.keyOf(rows[0])
  if (kind !== 'list' && (firstKey === undefined || creatorOf(model, firstKey)?.model === model)) {
    return { ...change, rows: rows.map(row => isDerived(row) ? merged(row, model.value.value as Fields, model.confirmedValue() as Fields) : row) }
  }

  const rowWith = (key: unknown) => table.find(key)[0]?.row
  const shown = new Map([...toRaw(table.pendingKeys)].map(key => [key, rowWith(key)]))
  const visible = rows.map(row => isDerived(row) ? shown.get(table.keyOf(row)) : undefined)
  const given = new Set(rows.map(row => table.keyOf(row)))
  const isRelated = kind === 'list' && mode === 'set' && (!order.slots().length || order.slots().some(({ row }) => given.has(table.keyOf(row))))

  const confirmed = model.readConfirmed(() => {
    const kept = rows.flatMap<Fields>((row, position) => {
      const [key, seen] = [table.keyOf(row), visible[position]]
      const base = seen && rowWith(key)
      if (base) return merged(row, seen, base)
      // A row that is being created is left to that write, unless the caller has news of it under its real identifier.
      const sent = seen && creatorOf(model, key)?.sent
      return sent && (equal(row, seen) || !sent.some(fields => equal(fields[identifier], row[identifier]))) ? [] : row
    })
    // The caller could not see a row that a pending write has removed.
    for (const [position, { row }] of isRelated ? order.slots().entries() : []) {
      const key = table.keyOf(row)
      if (key !== undefined && shown.has(key) && !shown.get(key) && !given.has(key)) kept.splice(position, 0, row!)
    }
    return kept
  })
  return { ...change, rows: confirmed, awaits: kind === 'one' && !confirmed.length ? firstKey : undefined }
}
