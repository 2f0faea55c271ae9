import { computed, effectScope, onScopeDispose, ReactiveEffect, shallowRef, triggerRef, unref } from 'vue'
import type { ComputedRef, MaybeRef } from 'vue'
import { settleArray } from '../base/value'
import type { Fields } from '../base/value'
import type { Order } from '../model/order'
import type { Slot } from '../model/table'
import { Sorted } from './sorted'
import type { Sortable } from './sorted'

/** A value, a ref, or a function that may read refs and the store. */
type Setting<TValue, TContext> = MaybeRef<TValue> | ComputedRef<TValue> | ((context: TContext) => TValue)

/** Each function gets `context`, which reads the store's own models and indexes. */
export interface SelectOptions<TRow, TMapped, TContext> {
  /**
   * Turns a row into what the view holds. It may read any ref and any store's `lookup` and `group`, and runs again
   * only when the row or what it read changes.
   *
   * @example
   * map: issue => ({ ...issue, author: people.view.byId.value(issue.authorId) })
   */
  map?: (row: TRow, context: TContext) => TMapped
  /** Keeps the mapped rows for which it returns a truthy value. */
  where?: (row: TMapped, context: TContext) => unknown
  /** A field of the mapped row, or a function that gives its sort key. Ties keep list order; missing keys come last. */
  orderBy?: (keyof TMapped & string) | ((row: TMapped, context: TContext) => unknown)
  /** @default 'asc' */
  direction?: Setting<'asc' | 'desc', TContext>
  /** How many rows to keep, after sorting. */
  limit?: Setting<number | undefined, TContext>
}

/** What is known about one row, as of its last evaluation. */
interface Item {
  row: Fields | undefined
  /** Absent while `where` rejects the row. */
  entry: Sortable | undefined
  effect: ReactiveEffect<Evaluation> | undefined
}

type Evaluation = Omit<Sortable, 'rank'> | undefined

/** Beyond this many changed rows, one sort is cheaper than moving each. */
const FEW = 64

/** Returns the view's getter. It looks again only at the rows that changed, or whose reads did. */
export function createSelect<TContext>(order: Order, options: SelectOptions<Fields, Fields, TContext>, context: TContext): () => readonly unknown[] {
  const { map, where, orderBy } = options
  const sifts = !!where || typeof orderBy === 'function'
  const items = new Map<Slot, Item>()
  const pending = new Set(order.slots())
  const dirty = shallowRef(pending)
  /** Absent while it has to be built anew. */
  let sorted: Sorted | undefined
  let output: readonly unknown[] | undefined

  const read = <TValue>(setting: Setting<TValue, TContext>) => typeof setting === 'function' ? (setting as (context: TContext) => TValue)(context) : unref(setting)

  function markDirty(slots: readonly Slot[]): void {
    for (const slot of slots) {
      if (items.has(slot) || order.has(slot)) pending.add(slot)
      else pending.delete(slot)
    }
    triggerRef(dirty)
  }

  function evaluate(value: Fields): Evaluation {
    if (where && !where(value, context)) return
    const key: unknown = orderBy && (typeof orderBy === 'function' ? orderBy(value, context) : value[orderBy])?.valueOf()
    return { value, key: Number.isNaN(key) ? undefined : key }
  }

  function track(slot: Slot): ReactiveEffect<Evaluation> {
    let mapped: { row: Fields, result: { value: Fields } } | undefined
    // The effect must not join the scope of whichever component happens to be reading.
    const effect = effectScope(true).run(() => new ReactiveEffect(() => {
      const row = slot.row!
      if (!map || !sifts) return evaluate(map ? map(row, context) : row)
      // Kept apart, so that a new filter or sort key neither maps the rows again nor makes their components render.
      const { result } = mapped?.row === row ? mapped : { result: computed(() => map(row, context)) }
      mapped = undefined
      const evaluation = evaluate(result.value)
      mapped = { row, result }
      return evaluation
    }))!
    effect.scheduler = () => markDirty([slot])
    return effect
  }

  function update(slot: Slot): void {
    const rank = order.rankOf(slot)
    const item = items.get(slot) ?? { row: undefined, entry: undefined, effect: map || sifts ? track(slot) : undefined }
    const { row, entry, effect } = item
    let evaluation: Evaluation
    if (rank === undefined) {
      effect?.stop()
      items.delete(slot)
    }
    else {
      items.set(slot, item)
      // If user code throws, nothing has moved, and the row is tried again on the next read.
      item.row = undefined
      evaluation = row === slot.row && !effect?.dirty ? entry : effect ? effect.run() : evaluate(slot.row!)
      item.row = slot.row
    }
    item.entry = evaluation && { value: evaluation.value, key: evaluation.key, rank: rank! }
    sorted?.replace(entry, item.entry)
  }

  order.table.followers.add(markDirty)
  onScopeDispose(() => items.forEach(item => item.effect?.stop()))

  return () => {
    const descending = read(options.direction) === 'desc'
    if (dirty.value.size > FEW || sorted?.descending !== descending) sorted = undefined
    for (const slot of pending) {
      update(slot)
      pending.delete(slot)
    }
    sorted ??= new Sorted([...items.values()].flatMap(item => item.entry ?? []), descending)
    return output = settleArray(sorted.values.slice(0, Math.max(0, read(options.limit) ?? Infinity)), output)
  }
}
