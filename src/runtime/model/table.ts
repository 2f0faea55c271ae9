import { shallowReactive, shallowRef, toRaw, triggerRef } from 'vue'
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
  /** Its place in the table's first order, if it has one. */
  rank: number | undefined
  /** When the slot was made, on the logical clock. */
  readonly born: number
}

export const createSlot = (born: number): Slot => ({ row: undefined, rank: undefined, born })

/**
 * Holds rows and finds them by identifier.
 *
 * Between transactions it shows the confirmed rows plus the pending writes. A transaction undoes the pending writes,
 * changes the confirmed rows and applies the pending writes again, so no write ever needs its own inverse.
 */
export class Table {
  readonly orders = new Set<Order>()
  /** Indexed views. They hear of each slot whose row or place may have changed, and of the rows that were replaced. */
  readonly followers = new Set<(slots: readonly Slot[], replaced: readonly Fields[]) => void>()
  /** The identifiers of the rows that a pending write has touched. */
  readonly pendingKeys = shallowReactive(new Set<unknown>())
  /** What `pendingKeys` becomes when the transaction ends. */
  readonly tentativeKeys = new Set<unknown>()
  /** Set while pending writes are applied: every step then adds its inverse to `inverses`. */
  tentative = false
  readonly inverses: (() => void)[] = []

  readonly #version = shallowRef()
  readonly #indexes = new Map<string, Buckets<Slot>>()
  /** The rows that pending writes showed when the transaction began. */
  #shown?: Map<Slot, Fields | undefined>
  #touched: Slot[] = []
  #replaced: Fields[] = []
  /** Slots that may be in no order: after a confirmed change, or while a write is pending. */
  readonly #released: Slot[] = []
  #hidden: Slot[] = []

  /** A record model's table has no identifier. */
  constructor(readonly identifier?: string) {}

  /** Makes the running effect depend on everything in the table. */
  track(): unknown {
    return this.#version.value
  }

  keyOf(row: Fields | undefined): unknown {
    return this.identifier === undefined ? undefined : indexKey(row?.[this.identifier]) ?? undefined
  }

  /** The slots by a field's value. It is built on first use, so a list that is only loaded and shown has no index. */
  indexBy(field: string): Buckets<Slot> {
    let index = this.#indexes.get(field)
    if (index) return index
    this.#indexes.set(field, index = new Buckets())
    for (const slot of new Set([...this.all(), ...this.#released, ...this.#hidden])) {
      if (slot.row) index.add(indexKey(slot.row[field]), slot)
    }
    return index
  }

  /** The slots with this identifier, or with this key of another field. */
  find(key: unknown, field = this.identifier): Slot[] {
    return key === undefined || field === undefined ? [] : this.indexBy(field).get(key)
  }

  /** Every slot, those that only a cached result holds included. */
  all(): Slot[] {
    return [...new Set([...this.orders].flatMap(order => order.slots()))]
  }

  create(row: Fields, born = tick()): Slot {
    const slot = createSlot(born)
    this.put(slot, row)
    this.release(slot)
    return slot
  }

  put(slot: Slot, row: Fields | undefined): void {
    const previous = slot.row
    for (const [field, index] of this.#indexes) {
      if (previous && row && previous[field] === row[field]) continue
      if (previous) index.delete(indexKey(previous[field]), slot)
      if (row) index.add(indexKey(row[field]), slot)
    }
    if (previous && previous !== row && this.followers.size) {
      this.#touched.push(slot)
      this.#replaced.push(previous)
    }
    if (this.#shown?.has(slot) === false) this.#shown.set(slot, previous)
    slot.row = row
    if (this.tentative) {
      this.tentativeKeys.add(this.keyOf(row ?? previous))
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
  intern(rows: readonly Fields[], previous: readonly Slot[], overwrite = true): readonly Slot[] {
    const born = tick()
    const isEmpty = [...this.orders].every(order => !order.slots().length)
    const index = isEmpty || this.identifier === undefined ? undefined : this.indexBy(this.identifier)
    const taken = new Set<Slot>()
    const isFree = (slot?: Slot): slot is Slot => !!slot && slot.born !== born && !taken.has(slot)
    return rows.map((row, position) => {
      const key = index && this.keyOf(row)
      let slot = key === undefined ? undefined : index!.first(key)
      if (!isFree(slot)) {
        slot = previous[position]
        if (!isFree(slot) || !equal(slot.row, row)) return this.create(row, born)
      }
      else if (overwrite && !equal(slot.row, row)) this.put(slot, row)
      taken.add(slot)
      return slot
    })
  }

  /** Updates the rows that the table holds, and ignores the others. */
  refresh(rows: readonly Fields[]): void {
    for (const row of rows) {
      const [slot] = this.find(this.keyOf(row))
      if (slot) this.put(slot, row)
    }
  }

  /** Reports the slot to the views that follow the table. */
  touch(slot: Slot): void {
    if (this.followers.size) this.#touched.push(slot)
  }

  /** Notes that a slot is new or has left an order. If none holds it, it goes with the transaction. */
  release(slot: Slot): void {
    (this.tentative ? this.#hidden : this.#released).push(slot)
  }

  /** `confirmed` sees and changes the confirmed rows; `pending` then lays the pending writes over them. */
  transact(confirmed: () => void, pending: () => void): void {
    const shown = this.#shown = this.inverses.length ? new Map<Slot, Fields | undefined>() : undefined
    while (this.inverses.length) this.inverses.pop()!()
    this.#shown = undefined
    this.#hidden = []
    if (this.tentativeKeys.size) this.tentativeKeys.clear()

    confirmed()
    for (let slot; (slot = this.#released.pop());) {
      if (slot.row && !this.#holds(slot)) this.put(slot, undefined)
    }

    this.tentative = true
    pending()
    this.tentative = false
    // A row that was undone and ends up as it was keeps its identity.
    shown?.forEach((row, slot) => equal(row, slot.row) && (slot.row = row))
    this.#publish()
  }

  #holds(slot: Slot): boolean {
    for (const order of this.orders) {
      if (order.has(slot)) return true
    }
    return false
  }

  #publish(): void {
    const { pendingKeys, tentativeKeys } = this
    if (this.#touched.length) {
      this.followers.forEach(follow => follow(this.#touched, this.#replaced))
      this.#touched = []
      this.#replaced = []
    }
    toRaw(pendingKeys).forEach(key => tentativeKeys.has(key) || pendingKeys.delete(key))
    tentativeKeys.forEach(key => pendingKeys.add(key))
    triggerRef(this.#version)
  }
}
