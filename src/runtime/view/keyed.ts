import { computed, shallowReactive, shallowRef, toRaw, triggerRef } from 'vue'
import { indexKey } from '../base/key'
import { settleArray } from '../base/value'
import type { Fields } from '../base/value'
import { Buckets } from '../model/buckets'
import type { Order } from '../model/order'
import type { Slot } from '../model/table'

const NO_ROWS: readonly Fields[] = /* @__PURE__ */ Object.freeze([])

/** Files an order's slots under a field's value, and calls `changed` once for each key whose slots may have changed. */
function fileBy(order: Order, field: string, changed: (key: unknown, buckets: Buckets<Slot>) => void): void {
  const buckets = new Buckets<Slot>()
  const filed = new Map<Slot, unknown>()
  const follow = (slots: Iterable<Slot>) => {
    const keys = new Set<unknown>()
    for (const slot of slots) {
      const [listed, wasListed] = [order.has(slot), filed.has(slot)]
      const [key, oldKey] = [indexKey(slot.row?.[field]), filed.get(slot)]
      if (wasListed) keys.add(oldKey)
      if (listed) keys.add(key)
      if (listed === wasListed && key === oldKey) continue
      if (wasListed) buckets.delete(oldKey, slot)
      if (listed) {
        buckets.add(key, slot)
        filed.set(slot, key)
      }
      else filed.delete(slot)
    }
    keys.forEach(key => changed(key, buckets))
  }
  follow(order.slots())
  order.followers.add(follow)
}

// Both indexes are reactive maps, because Vue tracks those by key and forgets a key that no one reads any more.

/** Finds the first row with a key. A reader wakes only when that row changes. */
export function createLookup(order: Order, field: string): (key: unknown) => Fields | undefined {
  const rows = shallowReactive(new Map<unknown, Fields | undefined>())
  fileBy(order, field, (key, buckets) => {
    const [first] = order.sort(buckets.get(key))
    if (first) rows.set(key, first.row)
    else rows.delete(key)
  })
  return key => rows.get(indexKey(key))
}

/** Finds the rows with a key. A group's array is built when it is read, and a reader wakes only if it differs. */
export function createGroup(order: Order, field: string): (key: unknown) => readonly Fields[] {
  const groups = shallowReactive(new Map<unknown, { invalidate: () => void, read: () => readonly Fields[] }>())
  fileBy(order, field, (key, buckets) => {
    const group = toRaw(groups).get(key)
    if (!buckets.first(key)) return groups.delete(key)
    if (group) return group.invalidate()
    const members = shallowRef(buckets)
    const rows = computed<readonly Fields[]>(previous => settleArray(order.sort(members.value.get(key)).map(slot => slot.row!), previous))
    groups.set(key, { invalidate: () => triggerRef(members), read: () => rows.value })
  })
  return key => groups.get(indexKey(key))?.read() ?? NO_ROWS
}
