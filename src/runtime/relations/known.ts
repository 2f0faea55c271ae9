import { tick } from '../base/clock'
import { urlKey } from '../base/key'
import { equal, patched } from '../base/value'
import type { Fields } from '../base/value'
import { Buckets } from '../model/buckets'
import { isServerWrite } from '../model/change'
import type { Change } from '../model/change'
import { keysReached } from '../model/edit'
import type { Model } from '../model/model'
import { hasOlderVersion } from '../model/order'
import { applyEdit } from '../model/row'
import type { Row } from '../model/row'
import { inScope } from '../model/scope'
import type { Scope } from '../model/scope'
import { fieldsOf, hasField } from '../shape/inspect'
import type { Instance } from '../store/instance'
import { fieldsFor } from './link'
import { isRevision, modelsOf, revise, seenAtOf } from './revise'

/** How many rows that no one embeds are remembered, for the replies that are on their way. */
const SPARE = 1000

/** Shows known rows in the rows that embed them. */
export interface Embedder {
  refresh: (rows: Iterable<Row>) => void
  /** Notes again what its rows embed. */
  register: () => void
}

/** The newest that has been seen of one related row, field by field: in its own store, or in any copy. */
export class Known {
  /** A field that the row has lost is `undefined`. One that is not known is absent. */
  readonly fields: Fields = {}
  /** The fields that its own store has told. A copy may leave one out, but the row has then lost it. */
  readonly isOwn: Record<string, true> = {}
  /** When the server had each field's value, on the logical clock. */
  readonly seenAt: Record<string, number> = {}
  /** The rows that embed it. Some may no longer do so. */
  readonly holders = new Map<Row, Embedder>()
  changedAt = 0

  /** `key` is as a URL has it, so that `2`, `'2'` and `2n` name one row. */
  constructor(readonly key: unknown, readonly scope: Scope) {}
}

/** Who tells of a row: a push or not, and its own store or a copy. */
interface Teller {
  isPush?: boolean
  isOwn?: boolean
}

const rowsOf = ({ table, identifier }: Model, { key, scope }: Known) => table.findBy(identifier, key, scope)

/** What is known of one store's rows, for all the stores that embed them. There is one truth of each row here. */
export class KnownRows {
  readonly list: Model
  readonly embedders = new Set<Embedder>()
  /** The list, and then a detail, each with the fields that it speaks for. */
  readonly parts: { model: Model, names: string[] }[]

  #rows = new Buckets<Known>()
  #all: Known[] = []
  /** What has been noted since the last sweep, and how much brings on the next. */
  #noted = 0
  #sweepAt = 2 * SPARE
  /** What the running fact has noted, and the most that one has. So much is allowed for: a first load frees nothing. */
  #batch = 0
  #largestBatch = 0
  readonly #changed = new Set<Known>()
  #isSpreading = false

  constructor(readonly instance: Instance) {
    const models = modelsOf(instance)
    const list = models[0]!
    this.list = list
    this.parts = models.map((model) => {
      const isOwn = (name: string) => model === list || !hasField(list.definition.shape, name)
      return { model, names: Object.keys(fieldsOf(model.definition.shape)).filter(isOwn) }
    })
    for (const { model, names } of this.parts) {
      model.table.subscribe({
        notice: (change, stored) => this.#takeIn(model, names, change, stored),
        onFact: () => this.spread(),
        onPending: rows => this.#hearPending(model, rows),
      })
      this.#hearPending(model, [...model.table.pendingRows])
    }
    instance.onReset.push(() => this.#keepOnly([]))
  }

  find(key: unknown, scope: Scope): Known[] {
    return this.#rows.get(urlKey(key)).filter(known => inScope(known.scope, scope))
  }

  /** What is known of a row. It starts as what the row's own store holds. */
  open(identifier: unknown, scope: Scope): Known {
    const key = urlKey(identifier)
    for (const known of this.#rows.get(key)) {
      if (known.scope === scope) return known
    }
    const known = new Known(key, scope)
    this.#rows.add(key, known)
    this.#all.push(known)
    this.#batch++
    for (const { model, names } of this.parts) {
      const row = rowsOf(model, known).find(({ confirmed }) => confirmed)
      if (row) this.tell(known, row.confirmed!, names, row.readAt, { isOwn: true })
    }
    return known
  }

  hold(known: Known, row: Row, embedder: Embedder): void {
    if (known.holders.has(row)) return
    known.holders.set(row, embedder)
    this.#batch++
  }

  /** Takes in the fields that are no older than those it has. Tells whether the value now agrees with them. */
  tell(known: Known, value: Fields, names: readonly string[], seenAt: number, { isPush, isOwn }: Teller = {}): boolean {
    const { fields } = known
    const { table } = this.list
    const mayBeLate = isPush || known.changedAt > seenAt
    if (mayBeLate && hasOlderVersion(table, value, fields)) return false
    const isNewerVersion = hasOlderVersion(table, fields, value)
    let agrees = true
    for (const name of names) {
      const [given, held] = [value[name], fields[name]]
      if (given !== undefined && isOwn) known.isOwn[name] = true
      if (given === undefined && !(isOwn && known.isOwn[name])) {
        // The field may be gone or only left out, so it is neither taken from other copies nor given to this one.
        if (!known.isOwn[name] && seenAt > known.seenAt[name]!) Reflect.deleteProperty(fields, name)
        continue
      }
      const isSame = given === held || equal(given, held)
      if (seenAt < known.seenAt[name]! && !isNewerVersion) {
        agrees &&= isSame
        continue
      }
      known.seenAt[name] = seenAt
      if (isSame) continue
      fields[name] = given
      if (held === undefined && !known.holders.size) continue
      known.changedAt = tick()
      this.#changed.add(known)
    }
    return agrees
  }

  /** A row with its pending writes, or nothing if it has none. They count also if its store does not hold it. */
  pendingOf(known: Known): Fields | undefined {
    const { fields } = known
    let shown: Fields | undefined
    for (const { model, names } of this.parts) {
      const rows = model.table.pendingRows.size ? rowsOf(model, known) : []
      for (const { edit } of rows.flatMap(row => row.overlay?.edits ?? [])) {
        if (edit.kind !== 'patch' && edit.kind !== 'put') continue
        const edited = applyEdit(shown ?? fields, edit)!
        shown = { ...shown ?? fields, ...fieldsFor(model.definition.shape, names, edited) }
      }
    }
    return shown
  }

  get hasPending(): boolean {
    return this.parts.some(({ model }) => model.table.pendingRows.size > 0)
  }

  /** Shows what has changed in the rows' own store and in every copy. What that changes in turn is no news here. */
  spread(): void {
    if (this.#isSpreading) return
    this.#isSpreading = true
    for (const known of this.#changed) {
      this.#changed.delete(known)
      for (const { model, names } of this.parts) {
        const rows = rowsOf(model, known).filter(({ confirmed }) => confirmed)
        const fields = rows.length ? fieldsFor(model.definition.shape, names, known.fields) : {}
        revise(model, rows.map(row => [row, patched(row.confirmed!, fields)]))
      }
      for (const [row, embedder] of [...known.holders]) embedder.refresh([row])
    }
    this.#isSpreading = false
    this.#noted += this.#batch
    this.#largestBatch = Math.max(this.#largestBatch, this.#batch)
    this.#batch = 0
    if (this.#noted > this.#sweepAt + this.#largestBatch) this.#sweep()
  }

  #takeIn(model: Model, names: string[], change: Change, stored?: readonly Row[]): void {
    if (!['set', 'add', 'patch'].includes(change.kind)) return
    const { table } = model
    // A reply that is on its way may embed a written row that no one embeds yet.
    const knownOf = (key: unknown, scope: Scope) => {
      const found = this.find(key, scope)
      return found.length || !isServerWrite(change) ? found : [this.open(key, scope)]
    }
    const tell = (known: Known, value: Fields, told: string[], row?: Row) => {
      // A revision puts right the copies inside a field, and says nothing of how recent the field is.
      if (isRevision(change)) return told.forEach(name => this.tell(known, value, [name], known.seenAt[name] ?? 0))
      const options = { isPush: change.origin?.kind === 'push', isOwn: true }
      if (!this.tell(known, value, told, seenAtOf(change, row) ?? tick(), options)) this.#changed.add(known)
    }
    for (const row of stored ?? []) {
      const { confirmed, scope } = row
      if (confirmed) knownOf(table.keyOf(confirmed), scope).forEach(known => tell(known, confirmed, names, row))
    }
    for (const patch of stored ? [] : change.rows) {
      const told = names.filter(name => Object.hasOwn(patch, name))
      for (const key of keysReached(this.instance.modelOf(change.model), change, patch)) {
        const [row] = table.find(table.keyOf(patch) ?? key, change.scope)
        for (const known of knownOf(key, change.scope)) {
          tell(known, row?.confirmed ?? patched(known.fields, patch, change.options.deep), told, row)
        }
      }
    }
  }

  #hearPending({ table }: Model, rows: Row[]): void {
    for (const row of rows) {
      // A row that its store does not hold has lost its identifier by the time that the write is taken back.
      const key = table.keyOfRow(row) ?? pendingKeys.get(row)
      pendingKeys.set(row, key)
      this.find(key, row.scope).forEach(known => this.#changed.add(known))
    }
    this.spread()
  }

  /** Forgets the rows that have left their stores, and what only those embedded. */
  #sweep(): void {
    const all = this.#all
    for (const known of all) known.holders.clear()
    this.embedders.forEach(embedder => embedder.register())
    const spare = all.filter(({ holders }) => !holders.size).sort((left, right) => right.changedAt - left.changedAt)
    const dropped = new Set(spare.slice(SPARE))
    this.#keepOnly(all.filter(known => !dropped.has(known)))
  }

  #keepOnly(kept: Known[]): void {
    this.#all = kept
    this.#rows = new Buckets()
    kept.forEach(known => this.#rows.add(known.key, known))
    this.#noted = 0
    this.#batch = 0
    this.#sweepAt = kept.reduce((sum, { holders }) => sum + 1 + holders.size, 2 * SPARE)
  }
}

const pendingKeys = /* @__PURE__ */ new WeakMap<Row, unknown>()
const byInstance = /* @__PURE__ */ new WeakMap<Instance, KnownRows>()

export function knownRowsOf(instance: Instance): KnownRows {
  if (!byInstance.has(instance)) byInstance.set(instance, new KnownRows(instance))
  return byInstance.get(instance)!
}
