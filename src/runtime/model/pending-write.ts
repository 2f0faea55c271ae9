import type { Fields } from '../base/value'
import type { Change } from './change'
import { join } from './creations'
import { editOf, namedKey, partsOf, targetsOf } from './edit'
import { isOtherParent } from './membership'
import type { Model } from './model'
import type { Edit, PendingEdit, Row } from './row'
import { RowList } from './row-list'
import { isForModel } from './set'

/** An optimistic change. It lies over its own rows and touches no others, so taking it back undoes nothing. */
export class PendingWrite {
  /** The stand-ins of the rows that it creates. */
  readonly created: Row[] = []
  readonly #edits: PendingEdit[] = []
  #uncover?: () => void

  constructor(readonly model: Model, readonly change: Change) {}

  show(): void {
    const { model, change } = this
    model.pendingChanges.add(change)
    if (change.kind === 'add') join(model, this.#put().filter(row => !row.confirmed), change)
    else if (change.kind === 'set') this.#cover(this.#put())
    else if (change.kind === 'clear') this.#cover([])
    else partsOf(change).forEach(fields => this.#edit(fields))
    model.table.announcePending(this.#edits)
  }

  drop(): void {
    const { table } = this.model
    this.model.pendingChanges.delete(this.change)
    this.#uncover?.()
    for (const row of this.created) {
      table.creations.get(row)?.twins.forEach(twin => table.touch(twin))
      table.creations.delete(row)
    }
    const edits = this.#edits.splice(0)
    edits.forEach(pending => table.revise(pending))
    table.announcePending(edits)
  }

  /** Changes the values that it shows. */
  rewrite(map: (fields: Fields) => Fields): void {
    const { table } = this.model
    for (const pending of this.#edits) {
      const { edit } = pending
      if ('fields' in edit) table.revise(pending, { ...edit, fields: map(edit.fields) })
    }
    for (const row of this.created) {
      const creation = table.creations.get(row)
      if (creation) creation.sentFields = map(creation.sentFields)
    }
    table.announcePending(this.#edits)
  }

  #hold(row: Row, edit: Edit, key?: unknown): void {
    this.#edits.push(this.model.table.hold(row, edit, key))
  }

  #put(): Row[] {
    const { model, change } = this
    const { table } = model
    return change.rows.map((fields, position) => {
      const key = table.keyOf(fields)
      const row = table.find(key, change.scope)[0] ?? table.create(undefined, change.scope)
      this.#hold(row, { kind: 'put', fields }, key)
      const sentFields = change.sentFields?.[position]
      if (sentFields) this.created.push(row)
      const isNew = sentFields && !row.confirmed && !table.creations.has(row)
      if (isNew) table.creations.set(row, { change, sentFields, twins: new Set() })
      return row
    })
  }

  #cover(rows: Row[]): void {
    const { model, change } = this
    if (!isForModel(model, change)) return
    const cover = new RowList(model.table)
    cover.operation = change.origin?.operation
    cover.replace(rows)
    const isOneRow = model.kind === 'one' && model.table.keyOfRow(rows[0] ?? model.row) !== undefined
    const source = isOneRow || isOtherParent(model.list.operation, change) ? undefined : model.source
    const covered = source ? [model.list, source] : [model.list]
    covered.forEach(list => list.cover(cover))
    this.#uncover = () => {
      covered.forEach(list => list.uncover(other => other === cover))
      cover.dispose()
    }
  }

  #edit(fields: Fields): void {
    const { model, change } = this
    const { table, identifier } = model
    const key = namedKey(change) ?? table.keyOf(fields)
    const rows = targetsOf(model, change, fields)
    // A read may bring the row while the write is pending.
    const isAwaited = !rows.length && key !== undefined && change.options.by === undefined
    if (isAwaited) rows.push(table.create(undefined, change.scope))
    // Only a reply changes an identifier.
    const { [identifier]: _, ...rest } = fields
    for (const row of rows) {
      const keepsKey = model.kind !== 'record' && (row.confirmed ?? row.overlay ?? isAwaited)
      this.#hold(row, editOf(model, change, keepsKey ? rest : fields, row), table.keyOfRow(row) ?? key)
    }
  }
}
