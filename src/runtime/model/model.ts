import { computed } from 'vue'
import type { ComputedRef } from 'vue'
import { batch } from '../base/reactivity'
import { ActionValidationError } from '../base/errors'
import { isPlain, own, toArray } from '../base/value'
import type { Fields } from '../base/value'
import { checkStored, describeIssues } from '../shape/decode'
import type { Extent } from '../shape/decode'
import { markedIdentifier } from '../shape/inspect'
import { zeroOf } from '../shape/zero'
import type { Change, Reducer, Replay } from './change'
import type { Mode, ModelDefinition, ModelKind, MutationOptions } from './definition'
import { Ledger } from './ledger'
import { listReducers } from './list'
import { Order } from './order'
import type { Membership } from './order'
import { rebase } from './rebase'
import { oneReducers, recordReducers } from './single'
import type { Table } from './table'

export const reducersOf: Record<ModelKind, Record<string, Reducer>> = { one: oneReducers, list: listReducers, record: recordReducers }

function areRows(rows: unknown): rows is Fields[] {
  if (!Array.isArray(rows)) return false
  // Several times as fast as `every`, on a frozen array.
  for (const row of rows) {
    if (typeof row !== 'object' || !row || Array.isArray(row)) return false
  }
  return true
}

/** One model of one app: an order over a table, and the means to turn a value into a change of it. */
export class Model {
  readonly kind: ModelKind
  readonly identifier: string
  readonly ledger: Ledger
  readonly table: Table
  readonly order: Order
  readonly value: ComputedRef<unknown>
  /** The cached results over this model's rows. */
  readonly results = new Set<Order>()
  /** The temporary identifier that a row had while it was optimistic, by its real one. */
  readonly stableKeys: Map<unknown, unknown>
  /** What a single or record model shows while it holds nothing. */
  initial: Fields = {}
  /** When a read last landed, on the logical clock. */
  lastRead = 0

  // `set` ranks rows from 0, so these two ranges stay outside of them.
  #firstRank = 0
  #lastRank = 2 ** 29

  constructor(readonly name: string, readonly label: string, readonly definition: ModelDefinition, defaultIdentifier = 'id', shared?: Model) {
    this.kind = definition.kind
    this.identifier = shared?.identifier ?? definition.options.identifier ?? markedIdentifier(definition.shape) ?? defaultIdentifier
    this.ledger = shared?.ledger ?? new Ledger(this.kind === 'record' ? undefined : this.identifier)
    this.stableKeys = shared?.stableKeys ?? new Map()
    this.table = this.ledger.table
    this.order = new Order(this.table)
    this.value = this.kind === 'list' ? this.order.rows : computed(() => (this.table.track(), this.valueOf(this.order.rows.value)))
    this.#run(() => this.ledger.confirm(this.change('reset')))
  }

  /** The model's kind of value, made of these rows. */
  valueOf(rows: readonly Fields[]): unknown {
    return this.kind === 'list' ? rows : rows[0] ?? this.initial
  }

  /** Runs `read` while the table is without its pending writes. */
  readConfirmed<TResult>(read: () => TResult): TResult {
    if (!this.ledger.pending.length) return read()
    let result!: TResult
    this.#run(() => result = read())
    return result
  }

  /** The rows of an order without the pending writes. */
  confirmedRows(order = this.order): Fields[] {
    return this.readConfirmed(() => order.slots().map(slot => slot.row!))
  }

  /** The model's value without the pending writes. */
  confirmedValue(): unknown {
    return this.ledger.pending.length ? this.valueOf(this.confirmedRows()) : this.value.value
  }

  /** Whether this very object is one of the model's rows. */
  owns(row: Fields): boolean {
    const key = this.table.keyOf(row)
    if (key !== undefined) return this.table.find(key).some(slot => slot.row === row)
    const rows = this.order.rows.value
    return (this.kind === 'record' ? Object.values(rows[0] ?? {}).flat() : rows).includes(row)
  }

  reduce(order: Order, change: Change, replay?: Replay): void {
    reducersOf[this.kind][change.mode]!(order, change, replay)
  }

  reserveRanks(count: number, atStart?: boolean): number[] {
    const first = atStart ? this.#firstRank -= count : (this.#lastRank += count) - count
    return Array.from({ length: count }, (_, offset) => first + offset)
  }

  createResult(admits?: Membership): Order {
    const result = new Order(this.table, admits)
    this.results.add(result)
    return result
  }

  /** Fills a cached result with the server's rows, where the model has them from the page already. */
  adopt(change: Change): void {
    this.#run(() => this.reduce(this.order, { ...change, adopts: true }))
  }

  /** Frees the rows that only this result holds. */
  dropResult(result: Order): void {
    this.#run(() => {
      result.replace([])
      this.results.delete(result)
      this.table.orders.delete(result)
      if (this.order.source === result) this.order.source = undefined
    })
  }

  /** Describes a mutation whose value the store owns already. Throws if the model cannot take it. */
  change(mode: Mode, value?: unknown, options: MutationOptions = {}): Change {
    const reducers = reducersOf[this.kind]
    if (!Object.hasOwn(reducers, mode)) throw new TypeError(`${this.label} has no mode "${mode}". Use ${Object.keys(reducers).join(', ')}.`)
    if (mode === 'reset') value = own(this.definition.options.default?.() ?? (this.kind === 'one' ? zeroOf(this.definition.shape) : this.kind === 'list' ? [] : {}))
    const rows = this.#rowsOf(mode, value)
    if (!areRows(rows)) {
      throw new TypeError(`${this.label}: ${mode} takes ${this.kind === 'list' ? `${mode === 'set' ? '' : 'an object or '}an array of objects` : 'an object'}.`)
    }
    return { model: this, mode, value, rows, options }
  }

  /** Describes a mutation with a caller's value, which is copied and, if the model asks for it, checked. */
  localChange(mode: Mode, value?: unknown, options?: MutationOptions): Change {
    const change = this.change(mode, own(value), options)
    if (this.definition.options.validate && ['set', 'add', 'patch'].includes(mode)) {
      const rows = this.kind === 'record' ? Object.values(change.rows[0]!).flat() : change.rows
      for (const row of rows) {
        const checked = checkStored(this.definition.shape, row, this.extentOf(mode, options))
        if (checked.success) continue
        const { issues } = checked.error
        throw new ActionValidationError(`${this.label}: the value to ${mode} does not fit the shape. ${describeIssues(issues)}.`, { issues })
      }
    }
    return rebase(change)
  }

  /** How much of a row a mutation's value holds. */
  extentOf(mode: Mode, options?: MutationOptions): Extent {
    if (this.kind === 'record' || mode === 'set' || mode === 'add') return 'whole'
    return options?.deep ? 'deep' : 'partial'
  }

  #rowsOf(mode: Mode, value: unknown): unknown {
    if (this.kind === 'list') {
      if (mode === 'set' || mode === 'reset') return value
      const matches = mode === 'remove' || mode === 'move'
      return matches ? toArray(value).map(matcher => isPlain(matcher) ? matcher : { [this.identifier]: matcher }) : toArray(value)
    }
    if (this.kind === 'one' || (mode !== 'add' && mode !== 'remove')) return [value]
    if (mode === 'remove') return []
    return [isPlain(value) && value.key != null && Array.isArray(value.value) ? { [String(value.key)]: value.value } : undefined]
  }

  #run(work: () => void): void {
    batch(() => this.ledger.transact(work))
  }
}
