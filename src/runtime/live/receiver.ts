import { tick } from '../base/clock'
import { equal, sameItems } from '../base/value'
import type { Fields } from '../base/value'
import type { Result } from '../cache/result'
import { isOutdatedBy } from '../cache/staleness'
import { applyChange } from '../model/apply'
import type { Address, Change } from '../model/change'
import type { Model } from '../model/model'
import type { Table } from '../model/table'
import { leavesGaps } from '../shape/kinds'
import type { Collection } from './collection'
import { decodeRemoval, decodeUpsert, rowsIn } from './decode'
import type { PushedRow } from './decode'
import { Memory } from './memory'
import { judge } from './order'
import { Pacer } from './pacer'
import { heldRow, planRemoval, planUpsert } from './plan'
import { admits, isFilter, mayHaveMissed, resultsOf } from './results'

/** One row of a push, ready to apply. */
interface Push {
  /** One for each of the collection's models. */
  changes: Change[]
  address: Address
  untold?: Model[]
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
    const { instance, model } = collection
    const shared = byTable.get(model.table) ?? { memory: new Memory(model), pacer: new Pacer(instance), receivers: 0 }
    byTable.set(model.table, shared)
    shared.receivers++
    this.#memory = shared.memory
    this.#pacer = shared.pacer
  }

  /** Throws if any of the rows is bad, before it has changed anything. */
  upsert(wire: unknown, params: Fields): void {
    const rows = rowsIn(this.collection, wire).map(row => decodeUpsert(this.collection, row))
    this.#apply(rows.flatMap(row => this.#acceptUpsert(row, params) ?? []))
  }

  remove(wire: unknown, params: Fields): void {
    const rows = rowsIn(this.collection, wire).map(row => decodeRemoval(this.collection, row))
    this.#apply(rows.map(row => this.#acceptRemoval(row, params)))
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

  #acceptUpsert(row: PushedRow, params: Fields): Push | undefined {
    const { collection } = this
    const { fields } = row
    const address = collection.addressOf(fields, params)
    const trace = this.#memory.traceOf(fields, address.scope)
    const held = heldRow(collection.model, fields, address.scope)?.confirmed
    const given = { ...row.detail, ...fields }
    const { applies, isDoubtful } = judge(collection, given, held, trace)
    if (isDoubtful && (this.revalidates || !applies)) this.#pacer.outdate(resultsOf(collection))
    if (!applies) return undefined

    const isRepeat = equal(trace.pushes.at(-1), given)
    this.#memory.remember(trace, given)
    trace.removedBy = undefined
    const hasGaps = (model: Model) => {
      const patch = model === collection.model ? fields : row.detail!
      return leavesGaps(model.definition.shape, heldRow(model, fields, address.scope)?.confirmed, patch)
    }
    const untold = [...row.untold ?? [], ...collection.models.filter(hasGaps)]
    return { changes: planUpsert(collection, row, address), address, isRepeat, untold }
  }

  #acceptRemoval(row: PushedRow, params: Fields): Push {
    const { collection } = this
    const { fields } = row
    const address = collection.addressOf(fields, params)
    const trace = this.#memory.traceOf(fields, address.scope)
    const last = heldRow(collection.model, fields, address.scope)?.confirmed
    if (last || !trace.removedBy) this.#memory.remember(trace, { ...trace.pushes.at(-1), ...last, ...fields })
    return { changes: planRemoval(collection, row, address), address, isRepeat: !!trace.removedBy }
  }

  /** A push that changes nothing goes in too, since a read that is on its way may be older. */
  #apply(pushes: Push[]): void {
    const { instance } = this.collection
    if (!pushes.length) return
    const changes = pushes.flatMap(push => push.changes)
    const stale = instance.transact(changes, () => pushes.flatMap(push => this.#applyOne(push)))
    instance.revalidation.hasWritten = true
    this.#pacer.outdate(stale)
  }

  /** Returns the results that the push has put out of date. */
  #applyOne({ changes, address, isRepeat, untold = [] }: Push): Result[] {
    const { collection } = this
    const { instance: { app, storeName }, model, models } = collection
    const { kind, rows: [fields], scope } = changes[0]!
    const commits = changes.map((change, index) => ({ model: models[index]!, change }))
    const values = () => models.map(model => heldRow(model, fields!, scope)?.confirmed)
    const row = heldRow(model, fields!, scope)
    const sighting = row && this.#memory.sightingOf(row)
    const before = values()
    for (const { model, change } of commits) {
      applyChange(model, change, { admits: list => admits(collection, list, change) })
    }
    const hasChanged = !sameItems(before, values())

    function isAffected(result: Result): boolean {
      if (hasChanged || (untold.includes(model) && !isRepeat)) return true
      if (row) return !sighting || mayHaveMissed(result, model, row, sighting)
      return !isRepeat && !(kind === 'remove' && isFilter(result, model))
    }

    return [...app.cache.results].filter((result) => {
      const isExact = !result.call?.commits.some(commit => untold.includes(commit.model))
      const written = { storeName, address, commits, isExact, moves: this.revalidates }
      return isOutdatedBy(result, written) && isAffected(result)
    })
  }
}
