import { computed, shallowReactive, shallowRef, toRaw, triggerRef } from 'vue'
import { indexKey } from '../base/key'
import { settleArray } from '../base/value'
import type { Fields } from '../base/value'
import type { Order } from '../model/order'

const NO_ROWS: readonly Fields[] = /* @__PURE__ */ Object.freeze([])

/** Calls `changed` once for each key whose rows may have changed. */
function follow({ table }: Order, field: string, changed: (key: unknown) => void): void {
  table.followers.add((slots, replaced) => {
    const keys = new Set<unknown>()
    for (const { row } of slots) {
      if (row) keys.add(indexKey(row[field]))
    }
    for (const row of replaced) keys.add(indexKey(row[field]))
    keys.forEach(changed)
  })
}

const rowsWith = (order: Order, field: string, key: unknown): Fields[] =>
  order.sort(order.table.indexBy(field).get(key).filter(slot => order.has(slot))).map(slot => slot.row!)

// Both keep what has been read or changed in a reactive map, because Vue tracks those by key and forgets a key that
// no one reads any more.

/** Finds the first row with a key. A reader wakes only when that row changes. */
export function createLookup(order: Order, field: string): (key: unknown) => Fields | undefined {
  const known = shallowReactive(new Map<unknown, Fields>())

  function update(rows: Map<unknown, Fields>, key: unknown): Fields | undefined {
    const [row] = rowsWith(order, field, key)
    if (row) rows.set(key, row)
    else rows.delete(key)
    return row
  }

  follow(order, field, key => update(known, key))
  return key => known.get(indexKey(key)) ?? update(toRaw(known), indexKey(key))
}

/** Finds the rows with a key. A group's array is built when it is read, and a reader wakes only if it differs. */
export function createGroup(order: Order, field: string): (key: unknown) => readonly Fields[] {
  const known = shallowReactive(new Map<unknown, ReturnType<typeof create>>())
  const exists = (key: unknown) => !!order.table.indexBy(field).first(key)

  function create(key: unknown) {
    const source = shallowRef(order)
    return { source, rows: computed<readonly Fields[]>(previous => settleArray(rowsWith(source.value, field, key), previous)) }
  }

  follow(order, field, (key) => {
    const group = toRaw(known).get(key)
    if (!exists(key)) known.delete(key)
    else if (group) triggerRef(group.source)
    else known.set(key, create(key))
  })
  return (value) => {
    const key = indexKey(value)
    if (!known.has(key) && exists(key)) toRaw(known).set(key, create(key))
    return toRaw(known).get(key)?.rows.value ?? NO_ROWS
  }
}
