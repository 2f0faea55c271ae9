import { computed } from 'vue'
import { settleArray } from '../base/value'
import type { Fields } from '../base/value'
import type { Origin } from './change'
import type { Slot, Table } from './table'

/** Whether a new row belongs in a cached result. `undefined` means that only the server knows. */
export type Membership = (row: Fields, origin?: Origin) => boolean | undefined

/** Some of a table's rows in sequence: what a model shows, or a cached result. */
export class Order {
  /** When the content was asked for, on the logical clock. A read that was asked for earlier does not replace it. */
  asked = 0
  /** For a model: the cached result that it shows. */
  source?: Order
  /** For a single model: the identifier of a row that is being created, which it shows from the start. */
  awaits?: unknown
  /** For a cached result: whether a write may have changed which rows belong in it. */
  incomplete = false

  readonly rows = computed<readonly Fields[]>((previous) => {
    this.table.track()
    return settleArray(this.slots().map(slot => slot.row!), previous)
  })

  /**
   * Ranks only have to sort, so adding or removing a row never shifts the others. A table's first order, which is
   * usually its largest, keeps them in the slots and needs no map.
   */
  readonly #ranks?: Map<Slot, number>
  #sorted: readonly Slot[] = []
  /** The slots that have been placed since `#sorted` was right. Absent while it is. */
  #placed?: Set<Slot>

  constructor(readonly table: Table, readonly admits?: Membership) {
    if (table.orders.size) this.#ranks = new Map()
    table.orders.add(this)
  }

  has(slot: Slot): boolean {
    return this.rankOf(slot) !== undefined
  }

  rankOf(slot: Slot): number | undefined {
    return this.#ranks ? this.#ranks.get(slot) : slot.rank
  }

  /** The slots in sequence. The array is never changed afterwards. */
  slots(): readonly Slot[] {
    const placed = this.#placed
    if (placed) this.#sorted = this.sort(this.#sorted.filter(slot => this.has(slot) && !placed.has(slot)).concat([...placed]))
    this.#placed = undefined
    return this.#sorted
  }

  sort(slots: Slot[]): Slot[] {
    return slots.sort((left, right) => this.rankOf(left)! - this.rankOf(right)!)
  }

  /** Puts a slot at a rank, or takes it out. */
  place(slot: Slot, rank: number | undefined): void {
    const { table } = this
    const previous = this.rankOf(slot)
    if (previous === rank) return
    this.#rank(slot, rank)
    this.#placed ??= new Set()
    if (rank === undefined) {
      this.#placed.delete(slot)
      table.release(slot)
    }
    else this.#placed.add(slot)
    table.touch(slot)
    if (table.tentative) table.inverses.push(() => this.place(slot, previous))
  }

  replace(slots: readonly Slot[], ranks?: number[]): void {
    const { table } = this
    const previous = this.slots()
    if (table.tentative) {
      const previousRanks = previous.map(slot => this.rankOf(slot)!)
      table.inverses.push(() => this.replace(previous, previousRanks))
    }
    if (table.followers.size) slots.forEach((slot, position) => this.rankOf(slot) === (ranks?.[position] ?? position) || table.touch(slot))
    previous.forEach(slot => this.#rank(slot, undefined))
    slots.forEach((slot, position) => this.#rank(slot, ranks?.[position] ?? position))
    this.#sorted = slots
    for (const slot of previous) {
      if (this.has(slot)) continue
      table.release(slot)
      table.touch(slot)
    }
  }

  #rank(slot: Slot, rank: number | undefined): void {
    if (!this.#ranks) slot.rank = rank
    else if (rank === undefined) this.#ranks.delete(slot)
    else this.#ranks.set(slot, rank)
  }
}
