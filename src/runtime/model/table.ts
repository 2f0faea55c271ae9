import { shallowReactive, shallowRef } from 'vue'
import { tick } from '../base/clock'
import { indexKey } from '../base/key'
import { equal } from '../base/value'
import type { Fields } from '../base/value'
import { Buckets } from './buckets'
import type { Order } from './order'

/** The one place where a row lives. Lists, single models and cached results all point at slots. */
export interface Slot {
  /** The visible row. A slot that has lost its row is in no order. */
  row: Fields | undefined
  /** When the slot was made, on the logical clock. */
  readonly born: number
}

/**
 * Holds rows and finds them by identifier.
 *
 * Between transactions it shows the confirmed rows plus the pending writes. A transaction undoes the pending writes,
 * changes the confirmed rows and applies the pending writes again, so no write ever needs its own inverse.
 */
export class Table {
  readonly orders = new Set<Order>()
  /** The identifiers of the rows that a pending write has touched. */
  readonly pendingKeys = shallowReactive(new Set<unknown>())
  /** Set while pending writes are applied: every step then records its inverse. */
  tentative = false
  /** What `pendingKeys` becomes when the transaction ends. */
  readonly tentativeKeys = new Set<unknown>()

  private readonly index = new Buckets<Slot>()
  private readonly version = shallowRef(0)
  private inverses: (() => void)[] = []
  /** The row that each slot showed when the transaction began. */
  private touched = new Map<Slot, Fields | undefined>()
  private released: Slot[] = []
  private now = 0

  /** Without an identifier, no row is indexed. */
  constructor(readonly identifier?: string) {}

  /** Makes the running effect depend on everything in the table. */
  track(): number {
    return this.version.value
  }

  keyOf(row: Fields | undefined): unknown {
    return this.identifier === undefined ? undefined : indexKey(row?.[this.identifier]) ?? undefined
  }

  find(key: unknown): Slot[] {
    return this.index.get(key)
  }

  /** Every slot, those that only a cached result holds included. */
  all(): Slot[] {
    return [...new Set([...this.orders].flatMap(order => order.slots()))]
  }

  create(row: Fields): Slot {
    const slot: Slot = { row: undefined, born: this.now }
    this.put(slot, row)
    return slot
  }

  put(slot: Slot, row: Fields | undefined): void {
    const previous = slot.row
    const [from, to] = [this.keyOf(previous), this.keyOf(row)]
    if (previous) this.touch(slot)
    if (from !== to) {
      this.index.delete(from, slot)
      if (to !== undefined) this.index.add(to, slot)
    }
    slot.row = row
    if (this.tentative) {
      this.tentativeKeys.add(to ?? from)
      this.inverses.push(() => this.put(slot, previous))
    }
  }

  /** Takes a row out of the table and out of every order. */
  remove(slot: Slot): void {
    for (const order of this.orders) order.place(slot, undefined)
    this.put(slot, undefined)
  }

  /**
   * Gives each row a slot: the one with its identifier, if there is one. A row with no identifier, or a repeated
   * one, is only known by its place, so it takes the slot at that place in `previous` if the two rows are equal.
   */
  intern(rows: readonly Fields[], previous: readonly Slot[], overwrite = true): Slot[] {
    const taken = new Set<Slot>()
    rows.forEach((row, position) => {
      const [known, placed] = [this.index.first(this.keyOf(row)), previous[position]]
      if (known && !taken.has(known)) {
        if (overwrite && !equal(known.row, row)) this.put(known, row)
        taken.add(known)
      }
      else taken.add(placed && !taken.has(placed) && equal(placed.row, row) ? placed : this.create(row))
    })
    return [...taken]
  }

  /** Updates the rows that the table holds, and ignores the others. */
  refresh(rows: readonly Fields[]): void {
    for (const row of rows) {
      const slot = this.index.first(this.keyOf(row))
      if (slot) this.put(slot, row)
    }
  }

  /** Reports the slot to the views that follow its orders. */
  touch(slot: Slot): void {
    if (!this.touched.has(slot)) this.touched.set(slot, slot.row)
  }

  /** Notes that a slot left an order. If no other holds it, it goes with the transaction. */
  release(slot: Slot): void {
    if (!this.tentative) this.released.push(slot)
  }

  /** Records the inverse of a step, if it is a pending write's. */
  onUndo(inverse: () => void): void {
    if (this.tentative) this.inverses.push(inverse)
  }

  /** `confirmed` sees and changes the confirmed rows; `pending` then lays the pending writes over them. */
  transact(confirmed: () => void, pending: () => void): void {
    this.now = tick()
    while (this.inverses.length) this.inverses.pop()!()
    this.tentativeKeys.clear()
    confirmed()
    for (const slot of this.released.splice(0)) {
      if (slot.row && !this.holds(slot)) this.put(slot, undefined)
    }
    this.tentative = true
    pending()
    this.tentative = false
    this.publish()
  }

  private holds(slot: Slot): boolean {
    for (const order of this.orders) {
      if (order.has(slot)) return true
    }
    return false
  }

  private publish(): void {
    const { touched } = this
    this.touched = new Map()
    // A row that ends up as it was keeps its identity.
    touched.forEach((before, slot) => {
      if (equal(before, slot.row)) slot.row = before
    })
    for (const order of this.orders) order.followers.forEach(follow => follow(touched.keys()))
    this.pendingKeys.forEach(key => this.tentativeKeys.has(key) || this.pendingKeys.delete(key))
    this.tentativeKeys.forEach(key => this.pendingKeys.add(key))
    this.version.value++
  }
}
