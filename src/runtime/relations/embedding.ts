import { tick } from '../base/clock'
import { equal, getOwn, patched } from '../base/value'
import type { Fields } from '../base/value'
import type { Result } from '../cache/result'
import type { Written } from '../cache/written'
import type { Change } from '../model/change'
import { keysOf, keysReached, namedKey } from '../model/edit'
import type { Model } from '../model/model'
import { hasFilters, OWN_ROWS } from '../model/operation'
import type { Row } from '../model/row'
import type { Scope } from '../model/scope'
import type { ObjectSchema } from '../shape/inspect'
import type { Instance } from '../store/instance'
import type { Embedder, Known, KnownRows } from './known'
import { agree, copiesAt, fieldsFor, mapAt, tellingFields } from './link'
import { isRevision, revise, seenAtOf } from './revise'

/** A place where one model's rows hold copies of another store's. */
export interface Link {
  path: string[]
  copyShape: ObjectSchema
  /** The fields that a copy has in common with the row. */
  names: string[]
  related: KnownRows
}

/** One model whose rows embed others. It hands in the copies that it gets, and keeps each as what is known. */
export class Embedding implements Embedder {
  /** The list's or the detail's, which gets the fields that both have. */
  twin?: Embedding
  readonly #related: KnownRows[]
  /** The copies that writes and pushes have brought. When they are applied over a late reply, they are no news. */
  readonly #written = new WeakSet<Fields>()
  /** The rows that a fact has given copies which may differ from what is known. */
  readonly #outdated = new Set<Row>()

  constructor(readonly instance: Instance, readonly model: Model, readonly links: Link[]) {
    this.#related = [...new Set(links.map(({ related }) => related))]
    this.#related.forEach(related => related.embedders.add(this))
    model.table.subscribe({
      notice: (change, stored) => this.#takeIn(change, stored),
      onFact: (change, stored) => this.#show(change, stored),
      onPending: rows => this.refresh(rows),
    })
  }

  /** What is known of a copy's row. Its parent is named by the copy, else by the scope or the fields of its holder. */
  knownOf({ related }: Link, copy: Fields, holder: Fields, scope: Scope): Known | undefined {
    const { list } = related
    const key = list.table.keyOf(copy)
    if (key === undefined) return undefined
    if (!list.table.options.scope?.length) return related.open(key, undefined)
    const values: unknown[] = scope?.startsWith('[') ? JSON.parse(scope) : []
    const inScope = (name: string) => values[this.model.table.options.scope!.indexOf(name)]
    const valueOf = (name: string) => getOwn(copy, name) ?? (scope && inScope(name)) ?? getOwn(holder, name)
    return related.open(key, list.scopeIn(valueOf, { isRead: true }))
  }

  /** Takes in the copies of the rows that it holds already, as those of the server's page. */
  start(): void {
    this.#takeInRows(this.model.table.all(), () => 0)
    this.#catchUp()
  }

  register(): void {
    for (const row of this.model.table.all()) {
      for (const value of row.overlay ? [row.confirmed, row.shown] : [row.confirmed]) {
        for (const link of this.links) {
          for (const copy of copiesAt(value, link.path)) {
            const known = this.knownOf(link, copy, value!, row.scope)
            if (known) link.related.hold(known, row, this)
          }
        }
      }
    }
  }

  refresh(rows: Iterable<Row>): void {
    const { model } = this
    const { table } = model
    for (const row of rows) {
      row.overlay?.edits.filter(({ edit }) => edit.kind === 'derive').forEach(pending => table.revise(pending))
      if (!row.holders && !row.overlay) continue
      if (row.confirmed) revise(model, [[row, this.#withKnown(row, row.confirmed)]])
      if (!row.overlay && !this.#related.some(related => related.hasPending)) continue
      // It goes over the row's own pending writes, which may give it other copies.
      const derive = (value: Fields) => this.#withKnown(row, value, { withPending: true })
      const { shown } = row
      if (shown && derive(shown) !== shown) table.hold(row, { kind: 'derive', derive })
    }
    table.publish()
  }

  /** What a write of a related store puts out of date: what one of its own would, or all that embed the row. */
  staleAfter(related: KnownRows, written: Written, results: Result[]): Result[] {
    const { operation: { target, scope }, models: [fact], moves } = written
    const { change, isExact } = fact ?? {}
    const keys = change ? keysOf(fact!.model, change) : [target?.key].filter(key => key !== undefined)
    const known = keys.flatMap(key => related.find(key, scope))
    const isRenamed = !!change && namedKey(change) !== undefined && new Set(keys).size > 1
    // What a local instance of the related store learns stays there.
    const isTold = isExact && fact!.model.table === related.list.table && !isRenamed && change?.kind !== 'remove'
    const mayBeAny = !isExact && written.operation.kind !== 'create' && (!keys.length || !target)
    const holders = known.flatMap(one => [...one.holders].filter(([, by]) => by === this).map(([row]) => row))
    const lagging = holders.filter(row => this.#lags(row, known))
    const isPush = change?.origin?.kind === 'push'

    return results.filter(({ call, lists, isPaged, sentAt, reads }) => {
      const { operation: read, revalidate } = call!
      if (revalidate === false || (!moves && change?.kind !== 'remove')) return false
      const list = lists.find(held => held?.table === this.model.table)
      const embedsIt = reads.size > 0 || (!!list && (mayBeAny || holders.some(row => list.has(row))))
      if ((!isTold && embedsIt) || lagging.some(row => list?.has(row))) return true
      const hasIt = known.length > 0 && known.every(({ changedAt }) => changedAt && changedAt < sentAt)
      const isNews = !(isPush && isTold && hasIt)
      const isOfRow = !!list || reads.size > 0 || lists.some(held => held && held.table === this.twin?.model.table)
      const isWhole = read.kind === 'get' ? isOfRow : read.subject === OWN_ROWS && !hasFilters(read)
      return isNews && (!isWhole || isPaged || !!read.isCut)
    })
  }

  /** Whether a row's copy of these has a field that could not follow, such as a thinner object, and now differs. */
  #lags({ confirmed, scope }: Row, written: Known[]): boolean {
    const differs = (link: Link, copy: Fields) => {
      const known = this.knownOf(link, copy, confirmed!, scope)
      if (!known || !written.includes(known)) return false
      const names = tellingFields(link.copyShape).filter(name => name !== link.related.list.identifier)
      return names.some(name => !agree(copy[name], known.fields[name]))
    }
    return this.links.some(link => copiesAt(confirmed, link.path).some(copy => differs(link, copy)))
  }

  /** A value of a row, with each copy as it is known. It notes the row as a holder of those. */
  #withKnown(row: Row, value: Fields, { withPending = false } = {}): Fields {
    const revised = this.links.reduce((result, link) => mapAt(result, link.path, (copy) => {
      const known = this.knownOf(link, copy, value, row.scope)
      if (!known) return copy
      link.related.hold(known, row, this)
      const fields = (withPending && link.related.pendingOf(known)) || known.fields
      return patched(copy, fieldsFor(link.copyShape, link.names, fields))
    }), value)
    // An outer copy may bring an older inner one, which the next link puts back as it was.
    return equal(revised, value) ? value : revised
  }

  /** Hands in the copies in rows that have been read or restored. Most agree with what is known, and cost no more. */
  #takeInRows(rows: readonly Row[], seenAtOf: (row: Row) => number): void {
    const mayShowPending = this.#related.some(related => related.hasPending)
    const outdated = this.#outdated
    rows.forEach(row => (mayShowPending || row.overlay) && outdated.add(row))
    for (const link of this.links) {
      const { related, names, path } = link
      for (const row of rows) {
        const { confirmed, scope } = row
        for (const copy of copiesAt(confirmed, path)) {
          const known = this.knownOf(link, copy, confirmed!, scope)
          if (!known) continue
          if (!related.tell(known, copy, names, this.#written.has(copy) ? 0 : seenAtOf(row))) outdated.add(row)
          related.hold(known, row, this)
        }
      }
    }
  }

  /** Hands in the copies that a write or a push has brought, also in rows that the store does not hold. */
  #takeInChange({ rows, scope, origin, assumed, echoed }: Change): void {
    const sentAt = origin?.sentAt ?? tick()
    const options = { isPush: origin?.kind === 'push' }
    for (const link of this.links) {
      // What was sent, and only acknowledged, tells nothing of the related row.
      const seenAt = assumed || echoed?.includes(link.path[0]!) ? 0 : sentAt
      rows.forEach(fields => copiesAt(fields, link.path).forEach((copy) => {
        const known = this.knownOf(link, copy, fields, scope)
        // A local edit may have been made from a copy that shows a pending write.
        const isNoNews = this.#written.has(copy) || (!origin && known && link.related.pendingOf(known))
        if (known) link.related.tell(known, copy, link.names, isNoNews ? 0 : seenAt, options)
        this.#written.add(copy)
      }))
    }
  }

  #rowsOf(change: Change): Row[] {
    const { table } = this.model
    const model = this.instance.modelOf(change.model)
    const keysIn = (fields: Fields) => [...keysReached(model, change, fields), table.keyOf(fields)]
    return change.rows.flatMap(keysIn).flatMap(key => table.find(key, change.scope))
  }

  #takeIn(change: Change, stored?: readonly Row[]): void {
    if (stored && seenAtOf(change) !== undefined) return this.#takeInRows(stored, row => seenAtOf(change, row)!)
    // A revision brings no news, but a field that it took from a copy of the row may hold older copies in turn.
    if (!isRevision(change)) this.#takeInChange(change)
    for (const row of stored ?? this.#rowsOf(change)) this.#outdated.add(row)
  }

  #catchUp(): void {
    const rows = [...this.#outdated]
    this.#outdated.clear()
    this.refresh(rows)
    this.#related.forEach(related => related.spread())
  }

  #show(change: Change, stored?: readonly Row[]): void {
    this.#catchUp()
    const other = this.twin?.model.table
    if (!other || isRevision(change)) return
    const twinsOf = (row: Row) => other.find(this.model.table.keyOfRow(row), row.scope)
    this.twin!.refresh(this.model.kind === 'list' ? other.all() : (stored ?? this.#rowsOf(change)).flatMap(twinsOf))
  }
}
