import { computed } from 'vue'
import { settleArray } from '../base/value'
import type { Fields } from '../base/value'
import type { Origin } from './change'
import type { Slot, Table } from './table'

/** Whether a new row belongs in a cached result. `undefined` means that only the server knows. */
export type Membership = (row: Fields, origin?: Origin) => boolean | undefined

/** Some of a table's rows in sequence: what a model shows, or a cached result. */
export class Order {
  /** Indexed views, which hear of each slot whose row or place may have changed. */
  readonly followers = new Set<(slots: Iterable<Slot>) => void>()
  /** When the content was asked for, on the logical clock. A read that was asked for earlier does not replace it. */
  asked = 0
  /** For a model: the cached result that it shows. */
  source?: Order
  /** For a cached result: whether a row was added that it may wrongly lack or hold. */
  incomplete = false

  readonly rows = computed<readonly Fields[]>((previous) => {
    this.table.track()
    return settleArray(this.slots().map(slot => slot.row!), previous)
  })

  // Ranks only have to sort, so adding or removing a row never shifts the others.
  private ranks = new Map<Slot, number>()
  private sorted?: Slot[]

  constructor(readonly table: Table, readonly admits?: Membership) {
    table.orders.add(this)
  }

  has(slot: Slot): boolean {
    return this.ranks.has(slot)
  }

  rankOf(slot: Slot): number | undefined {
    return this.ranks.get(slot)
  }

  /** The slots in sequence. The array is never changed afterwards. */
  slots(): readonly Slot[] {
    return this.sorted ??= this.sort([...this.ranks.keys()])
  }

  sort(slots: Slot[]): Slot[] {
    return slots.sort((left, right) => this.ranks.get(left)! - this.ranks.get(right)!)
  }

  /** Puts a slot at a rank, or takes it out. */
  place(slot: Slot, rank: number | undefined): void {
    const previous = this.ranks.get(slot)
    if (previous === rank) return
    if (rank === undefined) {
      this.ranks.delete(slot)
      this.table.release(slot)
    }
    else this.ranks.set(slot, rank)
    this.sorted = undefined
    this.table.touch(slot)
    this.table.onUndo(() => this.place(slot, previous))
  }

  replace(slots: readonly Slot[]): void {
    const ranks = new Map<Slot, number>()
    slots.forEach((slot, rank) => ranks.set(slot, rank))
    this.adopt(ranks)
    this.sorted = slots as Slot[]
  }

  private adopt(ranks: Map<Slot, number>): void {
    const { table, ranks: previous } = this
    this.ranks = ranks
    this.sorted = undefined
    previous.forEach((_, slot) => {
      if (ranks.has(slot)) return
      table.release(slot)
      table.touch(slot)
    })
    if (this.followers.size) ranks.forEach((rank, slot) => previous.get(slot) === rank || table.touch(slot))
    table.onUndo(() => this.adopt(previous))
  }
}
