import { shallowReactive, shallowRef, toRaw, triggerRef } from 'vue'
import { tick } from '../base/clock'
import { indexKey, urlKey } from '../base/key'
import { equal } from '../base/value'
import type { Fields } from '../base/value'
import { Buckets } from './buckets'
import type { Change } from './change'
import { History } from './history'
import { applyEdit, Row } from './row'
import type { Edit, PendingEdit } from './row'
import { inScope } from './scope'
import type { Scope } from './scope'

/** What a table needs of the lists that point at its rows. */
interface Holder {
  rows: () => readonly Row[]
  /** Takes a row out, and puts `successor` in its place. */
  remove: (row: Row, successor?: Row) => void
}

/** A row that the server has yet to create. */
export interface Creation {
  change: Change
  sentFields: Fields
  /** The rows that a read or a push has brought meanwhile, and that look like this one. */
  twins: Set<Row>
}

/** Hears of a table's changes as they are applied, within their step. So it must run no user code. */
export interface Subscriber {
  /** Sees the rows as the fact has left them, before anyone acts on it. It must change no table. */
  notice?: (change: Change, stored?: readonly Row[]) => void
  /** `stored` are the rows that the fact has set or added. */
  onFact: (change: Change, stored?: readonly Row[]) => void
  /** A write has been laid over these rows, or taken off them. */
  onPending?: (rows: Row[]) => void
}

/** The identifier of a singleton, which is no field. Its rows all have `SOLE_KEY`, so each scope has one row. */
export const SOLE = '(single)'
export const SOLE_KEY = 1

export interface TableOptions {
  /** A record model's table has none. */
  identifier?: string
  scope?: readonly string[]
  /** The scope is a resource's parents, so a request that lacks one may be about any of them. */
  isScopeImplied?: boolean
  version?: string
}

/** The rows that one or more models share, found by scope and identifier. */
export class Table {
  readonly lists = new Set<Holder>()
  /** The names in its `scope` that a call has given as a header. */
  readonly headerNames = new Set<string>()
  readonly history = new History()
  /** When its rows were last edited locally, on the logical clock. */
  editedAt = 0
  readonly creations = new Map<Row, Creation>()
  /** The temporary identifier that a row had before it was created. */
  readonly firstKeys = new WeakMap<Row, unknown>()
  /** The rows that have pending edits, and how many of them have each identifier. */
  readonly pendingRows = new Set<Row>()
  readonly pendingKeys = shallowReactive(new Map<unknown, number>())
  /** Indexed views. They hear of the rows whose value or place may have changed, and of the values that went. */
  readonly followers = new Set<(rows: readonly Row[], replaced: readonly Fields[]) => void>()

  readonly #version = shallowRef()
  readonly #indexes: { field: string, index: Buckets<Row> }[] = []
  readonly #subscribers = new Set<Subscriber>()
  #changed = false
  #touched: Row[] = []
  #replaced: Fields[] = []

  constructor(readonly options: TableOptions) {}

  /** Makes the running effect depend on everything in the table. */
  track(): unknown {
    return this.#version.value
  }

  /** Returns the function that ends the subscription. */
  subscribe(subscriber: Subscriber): () => void {
    this.#subscribers.add(subscriber)
    return () => this.#subscribers.delete(subscriber)
  }

  announce(change: Change, stored?: readonly Row[]): void {
    for (const subscriber of this.#subscribers) subscriber.notice?.(change, stored)
    for (const subscriber of this.#subscribers) subscriber.onFact(change, stored)
  }

  announcePending(edits: readonly PendingEdit[]): void {
    for (const subscriber of this.#subscribers) subscriber.onPending?.(edits.map(({ row }) => row))
  }

  keyOf(fields: Fields | undefined): unknown {
    const { identifier } = this.options
    if (identifier === SOLE) return fields && SOLE_KEY
    return identifier === undefined ? undefined : indexKey(fields?.[identifier]) ?? undefined
  }

  /** The identifier that a row is found by. */
  keyOfRow(row: Row | undefined): unknown {
    return row?.confirmed ? this.keyOf(row.confirmed) : row?.overlay?.key
  }

  all(): Row[] {
    return [...new Set([...this.lists].flatMap(list => list.rows()).concat([...this.pendingRows]))]
  }

  /** The rows by a field's value, as a URL would give it. It is built on first use, so a plain list has none. */
  indexBy(field: string): Buckets<Row> {
    for (const built of this.#indexes) {
      if (built.field === field) return built.index
    }
    const index = new Buckets<Row>()
    for (const row of this.all()) index.add(this.#indexKeyOf(row, field), row)
    this.#indexes.push({ field, index })
    return index
  }

  /** The rows with this identifier, those that a pending write hides or awaits included. */
  find(key: unknown, scope?: Scope): Row[] {
    const { identifier } = this.options
    // Built before any row is made, since it is built from the rows that lists hold.
    const index = identifier === undefined ? undefined : this.indexBy(identifier)
    if (!index || key === undefined) return []
    const rows = index.get(urlKey(key))
    const isOnlyMatch = rows.length === 1 && this.#matches(rows[0]!, key, scope)
    return isOnlyMatch ? rows : rows.filter(row => this.#matches(row, key, scope))
  }

  /** The rows whose field has this value, as `urlKey` gives it: confirmed, or while a write is pending as shown. */
  findBy(field: string, key: unknown, scope: Scope): Row[] {
    const indexed = this.indexBy(field).get(key)
    const wasIt = (row: Row) => row.confirmed && urlKey(row.confirmed[field]) === key && !indexed.includes(row)
    const rows = field === this.options.identifier ? indexed : [...indexed, ...[...this.pendingRows].filter(wasIt)]
    return rows.filter(row => inScope(row.scope, scope))
  }

  /** Makes a row, which a list or a pending edit must then hold. */
  create(confirmed: Fields | undefined, scope: Scope, readAt?: number): Row {
    const row = new Row(confirmed, scope, readAt)
    if (this.#indexes.length) this.#index(row, 'add')
    return row
  }

  /** Sets a row's confirmed value. A row with no value and no pending edit leaves every list. */
  confirm(row: Row, value: Fields | undefined): void {
    const previous = row.confirmed
    if (value === previous) return
    row.changedAt = tick()
    if (row.overlay || !value || !previous) return this.#rewrite(row, () => row.confirmed = value)
    // The usual case, without the cost of the general one.
    row.confirmed = value
    for (const { field, index } of this.#indexes) {
      if (previous[field] !== value[field]) index.move(row, urlKey(previous[field]), urlKey(value[field]))
    }
    this.touch(row, previous)
  }

  /** Lays an edit over a row, until it is dropped. `key` finds a row that has no confirmed value. */
  hold(row: Row, edit: Edit, key = this.keyOfRow(row)): PendingEdit {
    const pending = { row, edit }
    this.#rewrite(row, () => {
      row.overlay ??= { edits: [], shown: undefined, key }
      row.overlay.edits.push(pending)
    })
    return pending
  }

  /** Replaces a pending edit, or with nothing takes it back. */
  revise(pending: PendingEdit, edit?: Edit): void {
    const { overlay } = pending.row
    if (!overlay) return
    this.#rewrite(pending.row, () => {
      if (edit) pending.edit = edit
      else overlay.edits = overlay.edits.filter(other => other !== pending)
    })
  }

  /** Two rows have turned out to be one: `into` takes the places and the pending edits of `from`. */
  merge(from: Row, into: Row): void {
    const moved = from.overlay?.edits ?? []
    for (const list of this.lists) list.remove(from, into)
    for (const { twins } of this.creations.values()) twins.delete(into)
    this.#rewrite(from, () => from.confirmed = from.overlay = undefined)
    this.#rewrite(into, () => {
      const edits = [...moved.map(pending => Object.assign(pending, { row: into })), ...into.overlay?.edits ?? []]
      into.overlay = { edits, shown: undefined, key: this.keyOfRow(into) }
    })
  }

  /** Forgets a row that nothing holds. */
  release(row: Row): void {
    if (!row.holders && !row.overlay && this.#indexes.length) this.#index(row, 'delete')
  }

  /** Notes that a row's value or place has changed. */
  touch(row?: Row, replaced?: Fields): void {
    this.#changed = true
    if (!this.followers.size) return
    if (row) this.#touched.push(row)
    if (replaced) this.#replaced.push(replaced)
  }

  /** Tells readers of what has changed. Until then they may be out of date. */
  publish(): void {
    if (!this.#changed) return
    this.followers.forEach(follow => follow(this.#touched, this.#replaced))
    this.#changed = false
    this.#touched = []
    this.#replaced = []
    triggerRef(this.#version)
  }

  /** Runs `change` on one row, and brings all that is derived from the row up to date. */
  #rewrite(row: Row, change: () => unknown): void {
    const { shown: previous, overlay: earlier } = row
    const key = this.keyOfRow(row)
    const indexed = this.#indexes.map(({ field }) => this.#indexKeyOf(row, field))
    change()
    if (earlier || row.overlay) {
      this.#fold(row, previous)
      this.#countPending(row, key)
    }

    // A row that is gone is not filed under `undefined` first: a large `Map` slows with each re-use of one key.
    const isGone = !row.confirmed && !row.overlay
    let position = 0
    for (const { field, index } of this.#indexes) {
      const from = indexed[position++]
      if (isGone) index.delete(from, row)
      else index.move(row, from, this.#indexKeyOf(row, field))
    }
    this.touch(row, previous)
    if (row.overlay) return
    if (!row.confirmed) this.lists.forEach(list => row.holders && list.remove(row))
    this.release(row)
  }

  /** A row that ends up as it was keeps its identity, so that nothing renders again. */
  #fold(row: Row, previous: Fields | undefined): void {
    const edits = row.overlay?.edits ?? []
    const folded = edits.reduce((value, { edit }) => applyEdit(value, edit), row.confirmed)
    const shown = equal(folded, previous) ? previous : folded
    if (edits.length) row.overlay!.shown = shown
    else Object.assign(row, { overlay: undefined, confirmed: shown })
  }

  #countPending(row: Row, earlierKey: unknown): void {
    const count = (key: unknown, step: number) => {
      const total = (toRaw(this.pendingKeys).get(key) ?? 0) + step
      if (total) this.pendingKeys.set(key, total)
      else this.pendingKeys.delete(key)
    }
    const wasPending = this.pendingRows.delete(row)
    if (row.overlay) {
      this.pendingRows.add(row)
      count(this.keyOfRow(row), 1)
    }
    if (wasPending) count(earlierKey, -1)
  }

  #matches(row: Row, key: unknown, scope: Scope): boolean {
    return this.keyOfRow(row) === key && inScope(row.scope, scope)
  }

  #indexKeyOf(row: Row, field: string): unknown {
    const isIdentifier = field === this.options.identifier
    return urlKey(isIdentifier ? this.keyOf(row.confirmed) ?? row.overlay?.key : row.shown?.[field])
  }

  #index(row: Row, operation: 'add' | 'delete'): void {
    for (const { field, index } of this.#indexes) index[operation](this.#indexKeyOf(row, field), row)
  }
}
