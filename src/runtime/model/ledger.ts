import { tick } from '../base/clock'
import type { Fields } from '../base/value'
import type { Change } from './change'
import { Order } from './order'
import type { Membership } from './order'
import { Table } from './table'

/** Puts the changes to one table in their true order, whatever the order of the replies. */
export class Ledger {
  readonly table: Table
  /** Optimistic writes, in call order. */
  pending: Change[] = []
  /** Each hears of a confirmed change as soon as it is applied, inside the transaction. */
  readonly observers: ((change: Change) => void)[] = []

  /** When each running read was sent. */
  readonly #reads = new Set<number>()
  /** What was confirmed while a read was running, by when it was true. */
  #log: { at: number, change: Change }[] = []

  constructor(identifier?: string) {
    this.table = new Table(identifier)
  }

  /** Keeps the changes that are newer than `started`, until the returned function is called. */
  openRead(started: number): () => void {
    this.#reads.add(started)
    return () => {
      this.#reads.delete(started)
      const [oldest = Infinity] = this.#reads
      this.#log = this.#log.filter(({ at }) => at > oldest)
    }
  }

  /** Runs `work` on the confirmed rows. */
  transact(work: () => void): void {
    this.table.transact(work, () => this.pending.forEach(change => change.model.reduce(change.model.order, change)))
  }

  /** Applies a change for good. Call it inside `transact`. */
  confirm(change: Change): void {
    const { model, mode, origin, into } = change
    let doubtful = false
    // A row that was created meanwhile joins a late reply as it would have joined the result.
    const admits: Membership = (row, creation) => {
      const verdict = into!.admits?.(row, creation)
      doubtful ||= !verdict
      return verdict ?? (into === model.order.source || origin!.asked >= model.order.asked)
    }
    if (origin?.read) {
      model.lastRead = tick()
      if (!change.from && mode !== 'remove' && mode !== 'reset') change.rows = this.#amend(change, origin.started, into && admits)
    }
    model.reduce(model.order, change)
    if (doubtful) into!.incomplete = true

    // A local `set` or `reset` is a placeholder for a running read, not news that the read must respect.
    const isNews = !change.from && (origin || (mode !== 'set' && mode !== 'reset'))
    if (this.#reads.size && isNews) this.#log.push({ at: origin?.read ? origin.started : tick(), change })
    for (const observe of this.observers) observe(change)
  }

  /** The reply's rows as they would be now, had the reply come at once. */
  #amend(read: Change, started: number, admits?: Membership): readonly Fields[] {
    const newer = this.#log.filter(({ at }) => at > started).sort((left, right) => left.at - right.at)
    if (!newer.length) return read.rows
    const scratch = new Order(new Table(this.table.identifier), admits)
    scratch.replace(scratch.table.intern(read.rows, []))
    for (const { change } of newer) {
      change.model.reduce(scratch, change, change.model !== read.model ? 'rows' : read.mode === 'set' ? 'whole' : 'part')
    }
    return scratch.slots().map(slot => slot.row!)
  }
}
