import { computed, effectScope, onScopeDispose, ReactiveEffect, shallowRef, toValue, triggerRef } from 'vue'
import type { MaybeRefOrGetter } from 'vue'
import { settleArray } from '../base/value'
import type { Fields } from '../base/value'
import type { Order } from '../model/order'
import type { Slot } from '../model/table'

export interface SelectOptions<TRow, TMapped, TIndexes> {
  /**
   * Turns a row into what the view holds. It may read any ref and any store's `lookup` and `group`, and runs again
   * only when the row or what it read changes. Its second argument has the indexes of this store's own lists.
   *
   * @example
   * map: issue => ({ ...issue, author: people.view.byId.value(issue.authorId) })
   */
  map?: (row: TRow, indexes: TIndexes) => TMapped
  /** Keeps the mapped rows for which it returns a truthy value. */
  where?: (row: TMapped) => unknown
  /** A field of the mapped row, or a function that gives its sort key. Ties keep list order; missing keys come last. */
  orderBy?: (keyof TMapped & string) | ((row: TMapped) => unknown)
  /** @default 'asc' */
  direction?: MaybeRefOrGetter<'asc' | 'desc'>
  /** How many rows to keep, after sorting. */
  limit?: MaybeRefOrGetter<number | undefined>
}

/** What is known about one row, as of its last evaluation. */
interface Item {
  row: Fields
  rank: number
  value?: unknown
  sortKey?: unknown
  kept?: boolean
  effect?: ReactiveEffect<Evaluation>
}

type Evaluation = Pick<Item, 'value' | 'sortKey' | 'kept'>

/** Beyond this many changed rows, one sort is cheaper than moving each. */
const FEW = 64

/** Returns the view's getter. It keeps a sorted array and mends it, so that a change costs what changed. */
export function createSelect<TIndexes>(order: Order, options: SelectOptions<Fields, Fields, TIndexes>, indexes: TIndexes): () => readonly unknown[] {
  const { map, where, orderBy } = options
  const sifts = !!where || typeof orderBy === 'function'
  const items = new Map<Slot, Item>()
  const pending = new Set(order.slots())
  const dirty = shallowRef(pending)
  let sorted: Item[] = []
  let values: unknown[] = []
  let sign = 1
  let unsorted = false
  /** Whether the last read threw. Its row is then the first that is still pending. */
  let failed = false
  let output: readonly unknown[] | undefined

  function markDirty(slots: Iterable<Slot>) {
    for (const slot of slots) {
      if (items.has(slot) || order.has(slot)) pending.add(slot)
      else pending.delete(slot)
    }
    triggerRef(dirty)
  }
  order.table.followers.add(markDirty)
  onScopeDispose(() => items.forEach(item => item.effect?.stop()))

  function evaluate(value: Fields): Evaluation {
    const kept = !where || !!where(value)
    const key: unknown = kept && orderBy ? (typeof orderBy === 'function' ? orderBy(value) : value[orderBy])?.valueOf() : undefined
    return { value, kept, sortKey: Number.isNaN(key) ? undefined : key }
  }

  function compare({ sortKey: left, rank: leftRank }: Item, { sortKey: right, rank: rightRank }: Item): number {
    if (left === undefined || right === undefined) return +(left === undefined) - +(right === undefined) || leftRank - rightRank
    return left! < right! ? -sign : left! > right! ? sign : leftRank - rightRank
  }

  function positionOf(item: Item): number {
    let [low, high] = [0, sorted.length]
    while (low < high) {
      const middle = (low + high) >>> 1
      if (compare(sorted[middle]!, item) < 0) low = middle + 1
      else high = middle
    }
    return low
  }

  function createItem(slot: Slot, rank: number): Item {
    const item: Item = { row: slot.row!, rank, value: undefined, sortKey: undefined, kept: false, effect: undefined }
    if (map || sifts) {
      let source: Fields | undefined
      let mapped: { value: Fields }
      item.effect = new ReactiveEffect(() => {
        const row = slot.row!
        if (!map || !sifts) return evaluate(map ? map(row, indexes) : row)
        // Kept apart, so that a new filter or sort key neither maps the rows again nor makes their components render.
        if (source !== row || failed) mapped = computed(() => map(row, indexes))
        source = row
        return evaluate(mapped.value)
      })
      item.effect.scheduler = () => markDirty([slot])
    }
    return item
  }

  function update(slot: Slot): void {
    const rank = order.rankOf(slot)
    const known = items.get(slot)
    const item = known ?? (rank === undefined ? undefined : createItem(slot, rank))
    if (!item) return
    items.set(slot, item)
    // User code runs before anything moves. If it throws, the row is still dirty and is tried again.
    let evaluation: Evaluation | undefined
    try {
      const stale = rank !== undefined && (!known || failed || item.row !== slot.row || item.effect?.dirty)
      if (stale) evaluation = item.effect?.run() ?? evaluate(slot.row!)
      failed = false
    }
    catch (error) {
      failed = true
      throw error
    }

    if (item.kept && !unsorted) {
      // Keys of mixed types have no total order, so the search can miss.
      const found = positionOf(item)
      const position = sorted[found] === item ? found : sorted.indexOf(item)
      sorted.splice(position, 1)
      values.splice(position, 1)
    }
    if (rank === undefined) {
      item.effect?.stop()
      items.delete(slot)
      return
    }
    Object.assign(item, evaluation, { row: slot.row, rank })
    if (item.kept && !unsorted) {
      const position = positionOf(item)
      sorted.splice(position, 0, item)
      values.splice(position, 0, item.value)
    }
  }

  return () => {
    const nextSign = toValue(options.direction) === 'desc' ? -1 : 1
    unsorted ||= dirty.value.size > FEW || nextSign !== sign
    sign = nextSign
    // The rows' effects must not join the scope of whichever component happens to be reading.
    effectScope(true).run(() => pending.forEach((slot) => {
      update(slot)
      pending.delete(slot)
    }))
    if (unsorted) {
      sorted = [...items.values()].filter(item => item.kept).sort(compare)
      values = sorted.map(item => item.value)
      unsorted = false
    }
    return output = settleArray(values.slice(0, Math.max(0, toValue(options.limit) ?? Infinity)), output)
  }
}
