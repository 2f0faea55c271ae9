import { tick } from '../base/clock'
import { equal, toArray } from '../base/value'
import type { Fields } from '../base/value'
import type { Result } from '../cache/result'
import { isOutdatedBy } from '../cache/staleness'
import { applyChange } from '../model/apply'
import type { Change } from '../model/change'
import { changeOf } from '../model/describe'
import type { Row } from '../model/row'
import type { Table } from '../model/table'
import { pickKnown } from '../shape/decode'
import type { Collection } from './collection'
import { decodeRemoval, decodeUpsert } from './decode'
import type { PushedRow } from './decode'
import { Memory } from './memory'
import type { Trace } from './memory'
import { judge } from './order'
import { Pacer } from './pacer'
import { admits, isFilter, mayHaveMissed, resultsOf } from './results'

/** One row of a push, ready to apply. */
interface Push {
  change: Change
  /** The store has been told this very thing before. */
  isRepeat: boolean
}

/** What all the sources of one table have in common, for as long as any of them runs. */
const byTable = /* @__PURE__ */ new WeakMap<Table, { memory: Memory, pacer: Pacer, receivers: number }>()

/** Applies the pushes for one model as confirmed writes, and has the server asked about what they leave open. */
export class Receiver {
  readonly #memory: Memory
  readonly #pacer: Pacer

  constructor(private readonly collection: Collection, private readonly revalidates: boolean) {
    const { instance, model: { table } } = collection
    const shared = byTable.get(table) ?? { memory: new Memory(table), pacer: new Pacer(instance), receivers: 0 }
    byTable.set(table, shared)
    shared.receivers++
    this.#memory = shared.memory
    this.#pacer = shared.pacer
  }

  /** Throws if any of the rows is bad, before it has changed anything. */
  upsert(wire: unknown, params: Fields): void {
    const rows = toArray(wire).map(row => decodeUpsert(this.collection, row))
    this.#apply(rows.flatMap(row => this.#planUpsert(row, params) ?? []))
  }

  remove(wire: unknown, params: Fields): void {
    const rows = toArray(wire).map(row => decodeRemoval(this.collection, row))
    this.#apply(rows.map(row => this.#planRemoval(row, params)))
  }

  invalidate(): void {
    const { app, revalidation } = this.collection.instance
    const results = resultsOf(this.collection)
    revalidation.hasWritten = true
    if (app.revalidates) return this.#pacer.outdate(results)
    // Scripted replies are not revalidated, but they can be invalidated, as by a tag.
    for (const result of results) {
      result.outdated = tick()
      result.refetch()
    }
  }

  dispose(): void {
    const { table } = this.collection.model
    const shared = byTable.get(table)!
    shared.receivers--
    if (shared.receivers) return
    byTable.delete(table)
    this.#memory.dispose()
    this.#pacer.dispose()
  }

  #locate(fields: Fields, params: Fields): Pick<Change, 'scope' | 'origin'> & { trace: Trace } {
    const address = this.collection.addressOf(fields, params)
    const { scope } = address
    const now = tick()
    const trace = this.#memory.traceOf(fields, scope)
    return { scope, origin: { kind: 'push', address, sent: now, asked: now }, trace }
  }

  #heldRow(fields: Fields, scope: Change['scope']): Row | undefined {
    const { table, row } = this.collection.model
    const key = table.keyOf(fields)
    return key === undefined ? row : table.find(key, scope).find(({ confirmed }) => confirmed)
  }

  #planUpsert({ fields, whole }: PushedRow, params: Fields): Push | undefined {
    const { model, prepend } = this.collection
    const { trace, ...place } = this.#locate(fields, params)
    const held = this.#heldRow(fields, place.scope)?.confirmed
    const { applies, isDoubtful } = judge(this.collection, fields, held, trace)
    if (isDoubtful && (this.revalidates || !applies)) this.#pacer.outdate(resultsOf(this.collection))
    if (!applies) return undefined

    const isRepeat = equal(trace.pushes.at(-1), fields)
    this.#memory.remember(trace, fields)
    trace.removedBy = undefined
    if (whole && model.kind === 'list') {
      // What the push leaves out is kept, and not set to its default.
      const row = held ? Object.freeze(pickKnown(model.definition.shape, { ...whole, ...held, ...fields })) : whole
      return { change: { ...changeOf(model, 'add', row, { upsert: true, prepend }), ...place }, isRepeat }
    }
    const patch = changeOf(model, 'patch', fields)
    const key = model.kind === 'one' ? model.table.keyOf(fields) : undefined
    return { change: { ...patch, ...place, kind: 'patch', key, heldOnly: !whole }, isRepeat }
  }

  #planRemoval({ fields }: PushedRow, params: Fields): Push {
    const { model } = this.collection
    const { trace, ...place } = this.#locate(fields, params)
    const last = this.#heldRow(fields, place.scope)?.confirmed
    if (last || !trace.removedBy) this.#memory.remember(trace, { ...last, ...fields })
    const matcher = Object.freeze({ [model.identifier]: fields[model.identifier] })
    const change = model.kind === 'list' ? changeOf(model, 'remove', matcher) : changeOf(model, 'reset')
    return { change: { ...change, ...place, kind: 'remove', rows: [matcher] }, isRepeat: !!trace.removedBy }
  }

  /** A push that changes nothing goes in too, since a read that is on its way may be older. */
  #apply(pushes: Push[]): void {
    const { instance } = this.collection
    if (!pushes.length) return
    const stale = instance.transact(pushes.map(push => push.change), () => pushes.flatMap(push => this.#applyOne(push)))
    this.#pacer.outdate(stale)
  }

  /** Returns the results that the push has put out of date. */
  #applyOne({ change, isRepeat }: Push): Result[] {
    const { collection } = this
    const { instance, model } = collection
    const row = this.#heldRow(change.rows[0]!, change.scope)
    const before = row?.confirmed
    applyChange(model, change, { admits: list => admits(collection, list, change) })
    const after = this.#heldRow(change.rows[0]!, change.scope)?.confirmed
    const sighting = row && this.#memory.sightingOf(row)

    const isAffected = (result: Result): boolean => {
      if (before !== after) return true
      if (row) return !!sighting && mayHaveMissed(result, model, row, sighting)
      return !isRepeat && !(change.kind === 'remove' && isFilter(result, model))
    }

    instance.revalidation.hasWritten = true
    const { storeName } = instance
    const { address } = change.origin!
    const written = { storeName, address, commits: [{ model, change }], isExact: true, moves: this.revalidates }
    return [...instance.app.cache.results].filter(result => isOutdatedBy(result, written) && isAffected(result))
  }
}
