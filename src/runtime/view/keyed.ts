import { computed, shallowReactive, shallowRef, toRaw, triggerRef } from 'vue'
import { urlKey } from '../base/key'
import { settleArray } from '../base/value'
import type { Fields } from '../base/value'
import type { RowList } from '../model/row-list'
import type { Table } from '../model/table'

const NO_ROWS: readonly Fields[] = /* @__PURE__ */ Object.freeze([])

/** Calls `changed` once for each key whose rows may have changed. */
function follow(table: Table, field: string, changed: (key: unknown) => void): void {
  table.followers.add((rows, replaced) => {
    const keys = new Set<unknown>()
    for (const { shown } of rows) {
      if (shown) keys.add(urlKey(shown[field]))
    }
    for (const fields of replaced) keys.add(urlKey(fields[field]))
    keys.forEach(changed)
  })
}

function rowsWith({ table, top }: RowList, field: string, key: unknown): Fields[] {
  return top.sort(table.indexBy(field).get(key).filter(row => top.shows(row))).map(row => row.shown!)
}

// Both keep what has been read or changed in a reactive map, because Vue tracks those by key and forgets a key that
// no one reads any more.

/** Keeps what `find` gives for a key up to date with some tables. A reader wakes only when that row changes. */
export function createIndex(tables: Table[], field: string, find: (key: unknown) => Fields | undefined) {
  const known = shallowReactive(new Map<unknown, Fields>())

  function store(rows: Map<unknown, Fields>, key: unknown): Fields | undefined {
    const row = find(key)
    if (row) rows.set(key, row)
    else rows.delete(key)
    return row
  }

  const update = (key: unknown) => store(known, key)
  tables.forEach(table => follow(table, field, update))
  return {
    update,
    keys: () => [...toRaw(known).keys()],
    read: (key: unknown) => known.get(urlKey(key)) ?? store(toRaw(known), urlKey(key)),
  }
}

/** Finds the first row with a key. */
export function createLookup(list: RowList, field: string): (key: unknown) => Fields | undefined {
  return createIndex([list.table], field, key => rowsWith(list, field, key)[0]).read
}

/** Finds the rows with a key. A group's array is built when it is read, and a reader wakes only if it differs. */
export function createGroup(list: RowList, field: string): (key: unknown) => readonly Fields[] {
  const known = shallowReactive(new Map<unknown, ReturnType<typeof create>>())
  const exists = (key: unknown) => list.table.indexBy(field).has(key)

  function create(key: unknown) {
    const source = shallowRef(list)
    const rows = computed<readonly Fields[]>(previous => settleArray(rowsWith(source.value, field, key), previous))
    return { source, rows }
  }

  follow(list.table, field, (key) => {
    const group = toRaw(known).get(key)
    if (!exists(key)) known.delete(key)
    else if (group) triggerRef(group.source)
    else known.set(key, create(key))
  })
  return (value) => {
    const key = urlKey(value)
    if (!known.has(key) && exists(key)) toRaw(known).set(key, create(key))
    const rows = toRaw(known).get(key)?.rows.value
    return rows?.length ? rows : NO_ROWS
  }
}
