import { computed } from 'vue'
import type { ComputedRef } from 'vue'
import { urlKey } from '../base/key'
import type { Fields } from '../base/value'
import { markedIdentifier } from '../shape/inspect'
import type { Change, Origin } from './change'
import type { ModelDefinition, ModelKind } from './definition'
import { unaskedOperation } from './operation'
import type { Row } from './row'
import { RowList } from './row-list'
import { hashedHeader } from './scope'
import type { Scope } from './scope'
import { Table } from './table'

/** One model of one app. It shows a result's rows, or a local list; a single or record model's list has one row. */
export class Model {
  readonly kind: ModelKind
  readonly identifier: string
  readonly table: Table
  readonly list: RowList
  readonly value: ComputedRef<unknown>
  /** The rows of the results that are cached for this model. */
  readonly results = new Set<RowList>()
  /** The optimistic changes that wait for the server, oldest first. */
  readonly pendingChanges = new Set<Change>()
  /** The result that the model shows, if it shows one. */
  source?: RowList
  /** The read whose reply it shows with nothing set or appended since, and the identifier of that reply's first row. */
  filledBy?: { origin: Origin, key: unknown }
  /** When what it shows was asked for, on the logical clock. A read that was asked for earlier does not replace it. */
  askedAt = 0
  /** What a single or record model shows while it holds nothing. */
  initial: Fields = {}

  constructor(
    readonly name: string,
    readonly label: string,
    readonly definition: ModelDefinition,
    defaultIdentifier = 'id',
    private readonly shared?: Model,
  ) {
    const { kind, shape, options } = definition
    this.kind = kind
    this.identifier = shared?.identifier ?? options.identifier ?? markedIdentifier(shape) ?? defaultIdentifier
    this.table = shared?.table ?? new Table({ ...options, identifier: kind === 'record' ? undefined : this.identifier })
    this.list = new RowList(this.table)
    this.value = kind === 'list'
      ? this.list.shown
      : computed(() => {
          // `initial` can change while the list does not.
          this.table.track()
          return this.valueOf(this.list.shown.value)
        })
  }

  /** The scope that the model shows. */
  get scope(): Scope {
    return this.list.operation?.scope ?? this.shared?.scope
  }

  /** Shows a scope that no call of this app has asked for, as that of the page's or of stored rows. */
  set scope(scope: Scope) {
    this.list.operation = scope === undefined ? undefined : unaskedOperation({ kind: 'list', scope })
  }

  /** The scope that some params or filters name. A write that gives none of its keys means the one on show. */
  scopeIn(valueOf: (name: string) => unknown, { isRead = false, shown = this.scope } = {}): Scope {
    const { scope: names, isScopeImplied } = this.table.options
    if (!names?.length) return undefined
    const values = names.map(name => this.table.headerNames.has(name) ? hashedHeader(valueOf(name)) : valueOf(name))
      .map(urlKey)
    if (isScopeImplied && values.includes(undefined)) return isRead ? undefined : shown
    const scope = JSON.stringify(values)
    const isNamed = isRead || values.some(value => value !== undefined)
    return isNamed || [...this.results].some(list => list.operation?.scope === scope) ? scope : shown
  }

  /** The row of a single or record model. */
  get row(): Row | undefined {
    return this.list.rows()[0]
  }

  /** The model's kind of value, made of these rows. */
  valueOf(rows: readonly Fields[]): unknown {
    return this.kind === 'list' ? rows : rows[0] ?? this.initial
  }

  /** The model's value without the pending writes. */
  confirmedValue(): unknown {
    return this.valueOf(Object.freeze(this.list.values('confirmed')))
  }

  /** The row that has this very object for its value. */
  rowOf(fields: Fields): Row | undefined {
    return this.table.find(this.table.keyOf(fields)).find(row => row.shown === fields)
  }

  /** Whether this very object is one of the model's rows. */
  owns(fields: Fields): boolean {
    if (this.table.keyOf(fields) !== undefined) return !!this.rowOf(fields)
    const rows = this.list.shown.value
    return (this.kind === 'record' ? Object.values(rows[0] ?? {}).flat() : rows).includes(fields)
  }
}
