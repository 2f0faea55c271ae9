import { shallowRef } from 'vue'
import type { ComputedRef } from 'vue'
import type { ApiCall } from '../action/call'
import { tick } from '../base/clock'
import { indexKey, urlKey } from '../base/key'
import type { AwaitedId } from '../base/temporary-ids'
import { equal, getOwn, isPlain } from '../base/value'
import type { Fields, ParamValue } from '../base/value'
import { guessParam, guessRow } from '../guess/form'
import type { Row } from '../model/row'
import { RowList } from '../model/row-list'
import type { Table } from '../model/table'
import { hasField } from '../shape/inspect'
import { callOf } from './write-action'
import type { RowWriteAction, WriteOptions } from './write-action'

/** A row as it is shown, and as the server last gave it, with identifiers in the place of related rows. */
export interface RowState {
  shown: Fields
  confirmed: Fields
  /** As it is shown, with its related rows. */
  row?: Fields
}

/** What a place gets from its form's query, for as long as the form is on it. */
export interface Reading {
  /** While the stores are being reset, what they still hold is the last visitor's. */
  isSuspended: () => boolean
  fetched: () => Row | undefined
  preview: () => Fields | undefined
  /** Waits for the row, and tells whether a save may go ahead. Nothing if there is no need to wait. */
  load: (options: { evenIfFound: boolean }) => Promise<boolean> | undefined
}

/**
 * A push that was sent before a save, and came during it, puts the old values back until the row is read again. A form
 * must not take those for the visitor's saved text.
 */
const crossings = new WeakMap<Row, { at: number, fields: { name: string, old: unknown, saved: unknown }[] }>()

export function crossingOf(row: Row) {
  const crossing = crossings.get(row)
  return crossing && crossing.at > row.readAt ? crossing : undefined
}

function withSaved(row: Row, fields: Fields): Fields {
  const undone = crossingOf(row)?.fields.filter(({ name, old }) => equal(fields[name], old)) ?? []
  return undone.reduce((all, { name, saved }) => ({ ...all, [name]: saved }), fields)
}

type RowCall = NonNullable<ReturnType<typeof callOf>>

/** The row that a call would change, if the store holds it whole. Only a read can tell which one a query names. */
function findRow(call: RowCall, { model, reader }: RowWriteAction): Row | undefined {
  if (call.rowQuery) return undefined
  if (!call.definition.write) return guessRow(call, reader)
  const { target, scope } = call.operation
  return model!.table.find(indexKey(target?.key), scope).find(row => row.confirmed ?? row.shown)
}

/** The param that spells one of a row's fields, so that it has to change when that field does. */
function namingOf(call: ApiCall, row: Row, { rows, reader }: RowWriteAction) {
  const param = (call.definition.write ? call.operation.target?.param : guessParam(call, reader)) ?? ''
  const field = hasField(rows!.shape, param) ? param : rows!.identifier
  const given = getOwn(call.context.params, param)
  const spellsField = given !== undefined && urlKey(given) === urlKey((row.confirmed ?? row.shown)?.[field])
  return spellsField ? { param, field } : undefined
}

const withParam = (options: WriteOptions, param: string, value: ParamValue): WriteOptions =>
  ({ ...options, params: { ...options.params, [param]: value } })

export function tablesOf({ model, instance, runner: { definition } }: RowWriteAction): Table[] {
  const written = definition.type === 'api' ? definition.commits.map(commit => instance.modelOf(commit.model)) : []
  return [...written, model!].map(({ table }) => table)
}

/** Where a form saves to. It holds the `Row` itself, so it outlasts a rename and whatever the models go on to show. */
export class Place {
  /** The call under the name that the row has now, and under the one that the form was given. */
  #call?: RowCall
  #given?: RowCall
  #hold?: RowList
  #naming: ReturnType<typeof namingOf>
  #isReleased = false
  readonly #hasFound = shallowRef(false)

  constructor(
    private readonly action: ComputedRef<RowWriteAction>, private current: WriteOptions, public reading?: Reading,
  ) {
    this.#call = this.#given = callOf(action.value, current)
  }

  /** The options of the call, with the name that the row has now. */
  options(): WriteOptions {
    this.#followName(this.#hold?.rows()[0]?.confirmed)
    return this.current
  }

  /** The call's params, and the models that it commits to. There are none while it cannot be made. */
  call() {
    const call = this.#call
    return call && { params: call.context.params, models: call.commits.map(({ model }) => model.name) }
  }

  /** Equal for forms of one action and row. With `isLasting` there is none while it has a temporary identifier. */
  key({ isLasting = false } = {}): string | undefined {
    const awaited = new Set<AwaitedId>()
    const key = this.#keyOf(this.#call, awaited)
    return isLasting && (awaited.size || !this.#call) ? undefined : key
  }

  /** Whether the options still lead here. A URL that is a function of the views may have moved on. */
  isReachable(): boolean {
    const call = callOf(this.action.value, this.options())
    return !call || !this.action.value.isOnRow || this.#keyOf(call) === this.key()
  }

  hasFound(): boolean {
    return this.#hasFound.value
  }

  /** Whether the action's own commits reach the row. Otherwise it only changes with its next read. */
  isWritten(): boolean {
    const hold = this.#hold
    return !!this.#call?.commits.some(({ model }) => hold ? model.table === hold.table : model.row === this.locate())
  }

  /** The row if the store holds it, without asking the query. */
  held(): Row | undefined {
    return this.#hold?.rows()[0] ?? (this.#call && findRow(this.#call, this.action.value))
  }

  locate(): Row | undefined {
    const action = this.action.value
    if (!action.showsRow || !this.#call || this.#isReleased || this.reading?.isSuspended()) return undefined
    const row = this.held() ?? this.reading?.fetched()
    if (!row || row === this.#hold?.rows()[0]) return row
    this.#hasFound.value = true
    this.#naming = namingOf(this.#call, row, action)
    // A row with no identifier is known by its place in the model alone.
    const table = tablesOf(action).find(other => other.find(other.keyOfRow(row)).includes(row))
    this.#letGo()
    this.#hold = table && new RowList(table)
    this.#hold?.replace([row])
    return row
  }

  state(): RowState | undefined {
    const located = this.locate()
    const { shown, confirmed } = located ?? {}
    const stored = confirmed ?? shown
    this.#followName(confirmed)
    const row = shown ?? stored
    const asSaved = (fields: Fields) => withSaved(located!, this.#asSent(fields))
    return row && { shown: asSaved(row), confirmed: asSaved(stored!), row }
  }

  /** The row as a list has it, while the whole is still to come. */
  preview(): Fields | undefined {
    const listed = this.reading?.preview()
    return listed && this.#asSent(listed)
  }

  load(options: { evenIfFound: boolean }): Promise<boolean> | undefined {
    if (this.reading) return this.reading.load(options)
    return this.action.value.reader && !this.hasFound() ? Promise.resolve(false) : undefined
  }

  /** Gives the row of a save's result, and notes where pushes have crossed it. `before` has the fields it changed. */
  learn(result: unknown, before: Fields): Fields | undefined {
    const answered = this.call()?.models.map(name => Object(result)[name]).filter(isPlain).at(-1)
    // A push may have told of a rename as a removal.
    if (!this.#hold?.rows().length) this.#followName(answered)
    const saved = answered && this.#asSent(answered)
    const row = this.locate()
    if (!row?.confirmed || !saved) return saved
    const confirmed = this.#asSent(row.confirmed)
    const known = withSaved(row, confirmed)
    const isUndone = (name: string) => Object.hasOwn(saved, name) && !equal(saved[name], confirmed[name])
      && equal(known[name], before[name])
    const undone = Object.keys(before).filter(isUndone)
    const earlier = crossingOf(row)?.fields.filter(({ name }) => !Object.hasOwn(before, name)) ?? []
    const fields = [...earlier, ...undone.map(name => ({ name, old: confirmed[name], saved: saved[name] }))]
    if (fields.length) crossings.set(row, { at: tick(), fields })
    else crossings.delete(row)
    return saved
  }

  /** Takes new options if they name this row, as it is or as the values that are being saved would rename it. */
  aim(next: WriteOptions, saving?: Fields): boolean {
    const action = this.action.value
    const call = callOf(action, next)
    const held = this.#hold?.rows()[0]
    const naming = this.#naming
    const name = naming && urlKey(call?.context.params[naming.param])
    const former = naming && withParam(next, naming.param, this.current.params![naming.param] as ParamValue)
    const isNamed = (other?: RowCall) => this.#keyOf(other) === this.#keyOf(call)
    const isAsGiven = isNamed(this.#given)
    const isRenamed = !!former && !!saving && name === urlKey(saving[naming.field])
      && this.#keyOf(callOf(action, former)) === this.key()
    const isSame = isAsGiven || isNamed(this.#call) || (!!held && !!call && findRow(call, action) === held)
    if (action.isOnRow && !isSame && !isRenamed) return false

    // Hot replacement gives the store new tables.
    if (call?.host !== this.#call?.host) this.#letGo()
    this.#given = call
    this.current = former && (isAsGiven || !isSame) ? former : next
    this.#call = callOf(action, this.current)
    return true
  }

  /** Lets go of the row, for good. */
  release(): void {
    this.#isReleased = true
    this.#letGo()
  }

  #letGo(): void {
    this.#hold?.dispose()
    this.#hold = undefined
  }

  #asSent(row: Fields): Fields {
    return this.#call?.definition.references?.toSent(row) ?? row
  }

  /** A temporary identifier and the real one that it has become are one name. */
  #keyOf(call?: RowCall, awaited?: Set<AwaitedId>): string {
    const { label, instance: { app } } = this.action.value
    const key = JSON.stringify([label, call?.request.url, call?.rowQuery, call?.commits.map(({ scope }) => scope)])
    return app.temporaryIds.swap(key, awaited, encodeURIComponent)
  }

  #followName(row?: Fields): void {
    const naming = this.#naming
    const name = naming && row?.[naming.field] as ParamValue | undefined
    if (name == null || urlKey(name) === urlKey(this.current.params?.[naming!.param])) return
    this.current = withParam(this.current, naming!.param, name)
    this.#call = callOf(this.action.value, this.current)
  }
}
