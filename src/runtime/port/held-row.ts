import { shallowRef, watch } from 'vue'
import type { ComputedRef } from 'vue'
import type { ApiCall } from '../action/call'
import { tagsOf } from '../action/resolve'
import { tick } from '../base/clock'
import { indexKey, urlKey } from '../base/key'
import { equal, getOwn } from '../base/value'
import type { Fields, ParamValue } from '../base/value'
import { onEnd } from '../composables/locate'
import { guessParam, guessRow } from '../guess/form'
import type { Row } from '../model/row'
import { RowList } from '../model/row-list'
import type { Table } from '../model/table'
import { createQuery } from '../query/query'
import type { Use } from '../query/query'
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

/** Equal for calls that name one row in one way. */
function placeOf(call: ApiCall | undefined): string | undefined {
  return call && JSON.stringify([call.request.url, call.commits.map(({ scope }) => scope)])
}

/** The row that a call would change, if the store holds it whole. */
function findRow(call: ApiCall, { model, reader }: RowWriteAction): Row | undefined {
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

/**
 * Holds the row that a write names, and keeps it as fresh as a query's. It holds the `Row` itself, so it outlasts a
 * rename and whatever the models go on to show. `onChange` runs as soon as the row may have changed.
 */
export function holdRow(store: object, action: ComputedRef<RowWriteAction>, given: WriteOptions, onChange: () => void) {
  let options = given
  let call = callOf(action.value, options)
  /** Points at the row, once it has been found. */
  let hold: RowList | undefined
  let naming: ReturnType<typeof namingOf>
  const hasFound = shallowRef(false)
  /** The stores are being reset, and what they still hold is the last visitor's. */
  let isSuspended = false

  const reading = shallowRef<WriteOptions>()
  read()
  const { reader } = action.value
  const fetcher = reader && createQuery(store, reader.name, reading, { enabled: () => !!reading.value, borrow })

  /** Points the query at the row, under the name that it has now. */
  function read(): void {
    const { params, query, headers } = currentOptions()
    const next = call && { params, query, headers }
    if (!equal(next, reading.value)) reading.value = next
  }

  /** A row that the store holds whole answers the query, unless a result that has it is out of date. */
  function borrow({ result, target }: Use): boolean {
    const { instance, reader } = action.value
    const row = hold?.rows()[0] ?? (call && findRow(call, action.value))
    if (!row || !target.call) return false
    const isInDoubt = instance.revalidation.results.some(other =>
      other.stale && other.lists.some(list => list?.table === reader!.model.table && list.has(row)))
    const isWholeAnswer = !!row.confirmed && target.call.commits.length === 1
    if (isWholeAnswer && !result.filled && !result.reads.size) {
      result.use(target.call)
      result.tags = tagsOf(target.call, target.call.settings.tags)
      result.listFor(0, 'set')!.replace([row])
      result.fill({ steps: [{ mode: 'set', value: row.confirmed }] }, tick(), Infinity)
      result.isBorrowed = true
    }
    return !isInDoubt
  }

  function fetched(): Row | undefined {
    const used = fetcher?.current.value
    const isForThisCall = used?.result.outcome.value && equal(used.target.options, reading.value)
    return isForThisCall ? used.result.lists[reader!.index]?.rows()[0] : undefined
  }

  function tables(): Table[] {
    const { model, instance, runner: { definition } } = action.value
    const written = definition.type === 'api' ? definition.commits.map(commit => instance.modelOf(commit.model)) : []
    return [...written, model!].map(({ table }) => table)
  }

  function letGo(): void {
    hold?.dispose()
    hold = undefined
  }

  function locate(): Row | undefined {
    if (!action.value.showsRow || !call || isSuspended) return undefined
    const held = hold?.rows()[0]
    if (held) return held
    const row = findRow(call, action.value) ?? fetched()
    if (!row) return undefined
    hasFound.value = true
    naming = namingOf(call, row, action.value)
    // A row with no identifier is known by its place in the model alone.
    const table = tables().find(other => other.find(other.keyOfRow(row)).includes(row))
    letGo()
    hold = table && new RowList(table)
    hold?.replace([row])
    return row
  }

  /** The options of the call, with the name that the row has now. */
  function currentOptions(): WriteOptions {
    const name = naming && hold?.rows()[0]?.confirmed?.[naming.field] as ParamValue | undefined
    return name == null ? options : { ...options, params: { ...options.params, [naming!.param]: name } }
  }

  if (action.value.showsRow) {
    // A new array each time, so that any change of a table counts.
    const changed = () => [tables().map(table => table.track()), fetcher?.current.value?.result.outcome.value]
    watch(changed, () => {
      onChange()
      if (hold?.rows().length) read()
    }, { flush: 'sync' })
  }
  onEnd(action.value.instance.app, () => {
    isSuspended = true
    letGo()
  })

  return {
    query: fetcher?.query,
    ready: fetcher?.first ?? Promise.resolve(),
    options: currentOptions,
    hasFound: () => hasFound.value,
    /** The call's params, and the models that it commits to. There are none while it cannot be made. */
    call: () => call && { params: call.context.params, models: call.commits.map(({ model }) => model.name) },
    /** Changes when options name another row, as they may through a URL that is a function of the views. */
    placeOf: (next: WriteOptions) => callOf(action.value, next)?.request.url,

    state(): RowState | undefined {
      const { shown, confirmed } = locate() ?? {}
      const known = confirmed ?? shown
      const asSent = (row: Fields) => call!.definition.references?.toSent(row) ?? row
      return known && { shown: asSent(shown ?? known), confirmed: asSent(known), row: shown ?? known }
    },

    /** Whether the action's own commits reach the row. Otherwise it only changes with its next read. */
    isWritten: () => !!call?.commits.some(({ model }) => hold ? model.table === hold.table : model.row === locate()),

    /** Takes new options, and tells whether they name another row. */
    aim(next: WriteOptions): boolean {
      const last = call
      const held = hold?.rows()[0]
      options = next
      call = callOf(action.value, next)
      const isSame = placeOf(call) === placeOf(last) || (!!held && !!call && findRow(call, action.value) === held)
      // Hot replacement gives the store new tables.
      if (!isSame || call?.host !== last?.host) letGo()
      if (!isSame) hasFound.value = false
      read()
      return !!action.value.isOnRow && !isSame
    },

    /** Asks for a row that has not come yet. */
    async load(): Promise<void> {
      if (fetcher?.query.fetching.value) return fetcher.settled()
      await fetcher?.query.refresh()
    },

    /** For a reset of the stores, which tells its listeners first. */
    forget(): void {
      letGo()
      hasFound.value = false
      isSuspended = true
      queueMicrotask(() => isSuspended = false)
    },
  }
}
