import { computed, effectScope, onScopeDispose, ReactiveEffect, shallowRef, triggerRef, unref } from 'vue'
import type { ComputedRef, MaybeRef } from 'vue'
import { settleArray } from '../base/value'
import type { Fields } from '../base/value'
import type { Row } from '../model/row'
import type { RowList } from '../model/row-list'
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
  fields: Fields | undefined
  /** Absent while `where` rejects the row. */
  entry: Sortable | undefined
  effect: ReactiveEffect<Evaluation> | undefined
}

type Evaluation = Omit<Sortable, 'rank'> | undefined

/** Beyond this many changed rows, one sort is cheaper than moving each. */
const FEW = 64

/** Returns the view's getter. It looks again only at the rows that changed, or whose reads did. */
export function createSelect<TContext>(
  list: RowList, options: SelectOptions<Fields, Fields, TContext>, context: TContext,
): () => readonly unknown[] {
  const { map, where, orderBy } = options
  const filtersOrSorts = !!where || typeof orderBy === 'function'
  const items = new Map<Row, Item>()
  const pending = new Set(list.top.rows())
  const dirty = shallowRef(pending)
  /** Absent while it has to be built anew. */
  let sorted: Sorted | undefined
  let output: readonly unknown[] | undefined

  function read<TValue>(setting: Setting<TValue, TContext>): TValue {
    return typeof setting === 'function' ? (setting as (context: TContext) => TValue)(context) : unref(setting)
  }

  function markDirty(rows: readonly Row[]): void {
    for (const row of rows) {
      if (items.has(row) || list.top.has(row)) pending.add(row)
      else pending.delete(row)
    }
    triggerRef(dirty)
  }

  function sortKeyOf(value: Fields): unknown {
    if (!orderBy) return undefined
    const given = typeof orderBy === 'function' ? orderBy(value, context) : value[orderBy]
    const key = given?.valueOf()
    return Number.isNaN(key) ? undefined : key
  }

  function evaluate(value: Fields): Evaluation {
    if (where && !where(value, context)) return
    return { value, key: sortKeyOf(value) }
  }

  function track(row: Row): ReactiveEffect<Evaluation> {
    let mapped: { fields: Fields, result: { value: Fields } } | undefined
    // The effect must not join the scope of whichever component happens to be reading.
    const effect = effectScope(true).run(() => new ReactiveEffect(() => {
      const fields = row.shown!
      if (!map || !filtersOrSorts) return evaluate(map ? map(fields, context) : fields)
      // Kept apart, so that a new filter or sort key neither maps the rows again nor makes their components render.
      const { result } = mapped?.fields === fields ? mapped : { result: computed(() => map(fields, context)) }
      mapped = undefined
      const evaluation = evaluate(result.value)
      mapped = { fields, result }
      return evaluation
    }))!
    effect.scheduler = () => markDirty([row])
    return effect
  }

  function createItem(row: Row): Item {
    const runsUserCode = !!map || filtersOrSorts
    const item = { fields: undefined, entry: undefined, effect: runsUserCode ? track(row) : undefined }
    items.set(row, item)
    return item
  }

  function evaluateItem(item: Item, shown: Fields): Evaluation {
    const { fields, entry, effect } = item
    if (fields === shown && !effect?.dirty) return entry
    // If user code throws, nothing has moved, and the row is tried again on the next read.
    item.fields = undefined
    const evaluation = effect ? effect.run() : evaluate(shown)
    item.fields = shown
    return evaluation
  }

  function forget(row: Row): void {
    const item = items.get(row)
    item?.effect?.stop()
    items.delete(row)
    sorted?.replace(item?.entry, undefined)
  }

  function update(row: Row): void {
    if (!list.top.shows(row)) return forget(row)
    const rank = list.top.rankOf(row)!
    const item = items.get(row) ?? createItem(row)
    const evaluation = evaluateItem(item, row.shown!)
    const entry = evaluation && { value: evaluation.value, key: evaluation.key, rank }
    sorted?.replace(item.entry, entry)
    item.entry = entry
  }

  list.table.followers.add(markDirty)
  onScopeDispose(() => items.forEach(item => item.effect?.stop()))

  return () => {
    const descending = read(options.direction) === 'desc'
    if (dirty.value.size > FEW || sorted?.descending !== descending) sorted = undefined
    for (const row of pending) {
      update(row)
      pending.delete(row)
    }
    sorted ??= new Sorted([...items.values()].flatMap(item => item.entry ?? []), descending)
    const limit = Math.max(0, read(options.limit) ?? Infinity)
    output = settleArray(sorted.values.slice(0, limit), output)
    return output
  }
}
