import { equal } from '../base/value'
import type { Fields } from '../base/value'
import type { Collection } from '../port/collection'
import type { Push, PushedPart } from '../port/pushes'
import { decodeRemoval, decodeUpsert, rowsIn } from './decode'
import { Memory } from './memory'
import { judge } from './repeats'

/** Checks the pushes for one model, weeds out those that are late, and hands the rest in. */
export class Receiver {
  readonly #memory: Memory

  constructor(private readonly collection: Collection, private readonly moves: boolean) {
    this.#memory = Memory.open(collection)
  }

  /** Throws if any of the rows is bad, before it has changed anything. */
  upsert(wire: unknown, params: Fields): void {
    const { collection, moves } = this
    const rows = rowsIn(collection, wire).map(row => decodeUpsert(collection, row))
    collection.handIn(rows.flatMap(parts => this.#acceptUpsert(parts, params) ?? []), { moves })
  }

  remove(wire: unknown, params: Fields): void {
    const { collection, moves } = this
    const rows = rowsIn(collection, wire).map(row => decodeRemoval(collection, row))
    collection.handIn(rows.map(fields => this.#acceptRemoval(fields, params)), { moves })
  }

  dispose(): void {
    this.#memory.close()
  }

  #acceptUpsert(parts: PushedPart[], params: Fields): Push | undefined {
    const { collection } = this
    const { fields } = parts[0]!
    const operation = collection.operationOf('update', fields, params)
    const trace = this.#memory.traceOf(fields, operation.scope)
    const given = { ...parts[1]?.fields, ...fields }
    const { applies, isDoubtful } = judge(collection, given, collection.held(fields, operation.scope), trace)
    if (isDoubtful && (this.moves || !applies)) collection.doubt(fields)
    if (!applies) return undefined

    const isRepeat = equal(trace.pushes.at(-1), given)
    this.#memory.remember(trace, given)
    trace.endedBy = undefined
    return { operation, parts, isRepeat }
  }

  #acceptRemoval(fields: Fields, params: Fields): Push {
    const operation = this.collection.operationOf('remove', fields, params)
    const trace = this.#memory.traceOf(fields, operation.scope)
    const last = this.collection.held(fields, operation.scope)
    if (last || !trace.endedBy) this.#memory.remember(trace, { ...trace.pushes.at(-1), ...last, ...fields })
    return { operation, parts: [{ fields }], isRepeat: !!trace.endedBy }
  }
}
