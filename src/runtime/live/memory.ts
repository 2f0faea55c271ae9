import { tick } from '../base/clock'
import { equal } from '../base/value'
import type { Fields } from '../base/value'
import type { Change, Scope } from '../model/change'
import { keysOf } from '../model/edit'
import type { Model } from '../model/model'
import type { Row } from '../model/row'

const MOST_ROWS = 1000
const MOST_PUSHES = 4

/** What has lately happened to one row. */
export interface Trace {
  /** The fields of its last pushes, oldest first. */
  pushes: Fields[]
  /** Who has removed it, if that is the last that is known. */
  removedBy?: 'push' | 'write'
}

/** How a read brought a row's value, before any push told of it. */
export interface Sighting {
  value: Fields | undefined
  /** When the read was sent, and when it landed. */
  sent: number
  landed: number
  /** The store held another value before. */
  isChange: boolean
}

/** What tells a late or repeated push from a new one. It grows with the rows that are held, and not with time. */
export class Memory {
  /** The least recently used comes first. */
  readonly #traces = new Map<string, Trace>()
  readonly #sightings = new WeakMap<Row, Sighting>()

  constructor(private readonly model: Model) {
    const { table } = model
    table.all().forEach(row => this.#sight(row, 0, 0))
    table.observers.push(this.#observe)
  }

  traceOf(fields: Fields, scope: Scope): Trace {
    const traces = this.#traces
    const key = `${scope} ${String(this.model.table.keyOf(fields))}`
    const trace = traces.get(key) ?? { pushes: [] }
    traces.delete(key)
    traces.set(key, trace)
    if (traces.size > MOST_ROWS) traces.delete(traces.keys().next().value!)
    return trace
  }

  remember(trace: Trace, fields: Fields): void {
    trace.pushes = [...trace.pushes, fields].slice(-MOST_PUSHES)
  }

  /** There is none for a value that a local write, or a read of the row's detail, has given it. */
  sightingOf(row: Row): Sighting | undefined {
    const sighting = this.#sightings.get(row)
    return equal(sighting?.value, row.confirmed) ? sighting : undefined
  }

  dispose(): void {
    const { observers } = this.model.table
    observers.splice(observers.indexOf(this.#observe), 1)
  }

  readonly #observe = (change: Change): void => {
    const { kind, origin, rows, scope } = change
    if (!origin) return
    if (kind === 'remove' && origin.kind !== 'read') {
      for (const fields of rows) this.traceOf(fields, scope).removedBy = origin.kind
      return
    }
    const landed = origin.kind === 'read' ? tick() : 0
    for (const key of keysOf(this.model, change)) {
      this.model.table.find(key, scope).forEach(row => this.#sight(row, origin.sent, landed))
    }
  }

  #sight(row: Row, sent: number, landed: number): void {
    if (this.sightingOf(row)) return
    this.#sightings.set(row, { value: row.confirmed, sent, landed, isChange: this.#sightings.has(row) })
  }
}
