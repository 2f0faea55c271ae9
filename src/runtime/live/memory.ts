import { indexKey } from '../base/key'
import type { Fields } from '../base/value'
import type { Collection } from '../port/collection'

const MOST_ROWS = 1000
const MOST_PUSHES = 4

/** What has lately happened to one row. */
export interface Trace {
  /** The fields of its last pushes, oldest first. */
  pushes: Fields[]
  /** Who has removed or renamed it, if that is the last that is known. */
  endedBy?: 'push' | 'write'
}

const byRows = /* @__PURE__ */ new WeakMap<object, Memory>()

/** What tells a late or repeated push from a new one. The sources of one model share it, for as long as any runs. */
export class Memory {
  /** The least recently used comes first. */
  readonly #traces = new Map<string, Trace>()
  readonly #stopHearing: () => void
  #users = 0

  private constructor(private readonly collection: Collection) {
    this.#stopHearing = collection.onEnded((fields, scope, by) => {
      this.traceOf(fields, scope).endedBy = by
    })
  }

  static open(collection: Collection): Memory {
    const memory = byRows.get(collection.rows) ?? new Memory(collection)
    byRows.set(collection.rows, memory)
    memory.#users++
    return memory
  }

  close(): void {
    this.#users--
    if (this.#users) return
    byRows.delete(this.collection.rows)
    this.#stopHearing()
  }

  traceOf(fields: Fields, scope: string | undefined): Trace {
    const traces = this.#traces
    const key = `${scope} ${String(indexKey(fields[this.collection.identifier]))}`
    const trace = traces.get(key) ?? { pushes: [] }
    traces.delete(key)
    traces.set(key, trace)
    if (traces.size > MOST_ROWS) traces.delete(traces.keys().next().value!)
    return trace
  }

  remember(trace: Trace, fields: Fields): void {
    trace.pushes = [...trace.pushes, fields].slice(-MOST_PUSHES)
  }
}
