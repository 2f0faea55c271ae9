import { shallowRef, watch } from 'vue'
import type { ComputedRef } from 'vue'
import type { ApiCall } from '../action/call'
import type { ActionCallOptions } from '../action/options'
import { equal } from '../base/value'
import type { Fields } from '../base/value'
import type { Result } from '../cache/result'
import { scopeOf } from '../commit/address'
import type { ParamValue } from '../commit/call'
import { onEnd } from '../composables/locate'
import type { Row } from '../model/row'
import { RowList } from '../model/row-list'
import type { Table } from '../model/table'
import { createQuery } from '../query/query'
import { findRow, namingOf } from './find-row'
import { standBy } from './standby'
import { callOf } from './subject'
import type { Subject } from './subject'

/** A row as it is shown, and as the server last gave it. */
export interface RowState {
  shown: Fields
  confirmed: Fields
}

function placeOf(call: ApiCall | undefined): string | undefined {
  return call && JSON.stringify([call.request.url, call.commits.map(({ model }) => scopeOf(call, model))])
}

/**
 * Follows the row that a form's call names. It holds the row itself, so it outlasts a rename and whatever the models
 * go on to show. `onChange` runs as soon as the row may have changed.
 */
export function followRow(
  store: object, subject: ComputedRef<Subject>, given: ActionCallOptions, onChange: () => void,
) {
  let options = given
  let call = callOf(subject.value.runner, options)
  /** Points at the row, once it has been found. */
  let hold: RowList | undefined
  let naming: ReturnType<typeof namingOf>
  const hasFound = shallowRef(false)
  /** The stores are being reset, and what they still hold is the last visitor's. */
  let isSuspended = false

  const reading = shallowRef<ActionCallOptions>()
  let standby: Result | undefined
  if (needsRead()) read()
  else readLater()
  const { reader } = subject.value
  const enabled = () => !!reading.value
  const fetcher = reader && createQuery(store, reader.runner.name, reading, { enabled, keepsModel: true })

  function readOptions(): ActionCallOptions {
    const { params, query, headers } = currentOptions()
    return { params, query, headers }
  }

  function read(): void {
    const next = readOptions()
    if (!equal(next, reading.value)) reading.value = next
  }

  /** A row that was found in the store is read once something puts it out of date, as a broken stream does. */
  function readLater(): void {
    const { reader } = subject.value
    reading.value = undefined
    if (standby || !reader || !call) return
    const hasDetail = call.commits[0]?.model.definition.shape !== reader.model.definition.shape
    standby = standBy(reader, readOptions(), read, hasDetail ? findRow(call, reader) : undefined)
  }

  function leave(): void {
    letGo()
    standby?.users.clear()
    standby?.drop()
    standby = undefined
  }

  /** Whether the store lacks the row, or knows that what it has read of it is out of date. */
  function needsRead(): boolean {
    const { reader } = subject.value
    if (!reader || !call) return false
    const row = findRow(call, reader)
    const results = [...reader.runner.results.byKey.values()]
    return !row || results.some(result => result.stale && result.lists[reader.index]?.rows()[0] === row)
  }

  function fetched(): Row | undefined {
    const used = fetcher?.current.value
    const isForThisCall = used?.result.outcome.value && equal(used.target.options, reading.value)
    return isForThisCall ? used.result.lists[reader!.index]?.rows()[0] : undefined
  }

  function tables(): Table[] {
    const { model, instance, runner: { definition } } = subject.value
    const written = definition.type === 'api' ? definition.commits.map(commit => instance.modelOf(commit.model)) : []
    return [...written, model!].map(({ table }) => table)
  }

  function letGo(): void {
    hold?.dispose()
    hold = undefined
  }

  function locate(): Row | undefined {
    const { showsRow, model, reader } = subject.value
    if (!showsRow || !call || isSuspended) return undefined
    const held = hold?.rows()[0]
    if (held) return held
    const row = findRow(call, reader) ?? fetched()
    if (!row) return undefined
    hasFound.value = true
    naming = namingOf(call, row, reader ?? { model: model!, url: undefined })
    // A row with no identifier is known by its place in the model alone.
    const table = tables().find(other => other.find(other.keyOfRow(row)).includes(row))
    letGo()
    hold = table && new RowList(table)
    hold?.replace([row])
    return row
  }

  /** The options of the call, with the name that the row has now. */
  function currentOptions(): ActionCallOptions {
    const name = naming && hold?.rows()[0]?.confirmed?.[naming.field] as ParamValue | undefined
    return name == null ? options : { ...options, params: { ...options.params, [naming!.param]: name } }
  }

  if (subject.value.showsRow) {
    // A new array each time, so that any change of a table counts.
    const changed = () => [tables().map(table => table.track()), fetcher?.current.value?.result.outcome.value]
    watch(changed, onChange, { flush: 'sync' })
  }
  onEnd(subject.value.instance.app, () => {
    isSuspended = true
    leave()
  })

  return {
    query: fetcher?.query,
    ready: fetcher?.first ?? Promise.resolve(),
    options: currentOptions,
    call: () => call,
    hasFound: () => hasFound.value,

    state(): RowState | undefined {
      const { shown, confirmed } = locate() ?? {}
      const known = confirmed ?? shown
      return known && { shown: shown ?? known, confirmed: known }
    },

    /** Whether the action's own commits reach the row. Otherwise it only changes with its next read. */
    isWritten: () => !!call?.commits.some(({ model }) => hold ? model.table === hold.table : model.row === locate()),

    /** Takes new options, and tells whether they name another row. */
    aim(next: ActionCallOptions): boolean {
      const { runner, isOnRow, reader } = subject.value
      const last = call
      const held = hold?.rows()[0]
      options = next
      call = callOf(runner, next)
      const isSame = placeOf(call) === placeOf(last) || (!!held && !!call && findRow(call, reader) === held)
      // Hot replacement gives the store new tables.
      if (!isSame || call?.host !== last?.host) leave()
      if (!isSame) hasFound.value = false
      const reads = isSame && last ? !!reading.value : needsRead()
      if (reads) read()
      else readLater()
      return !!isOnRow && !isSame
    },

    /** Asks for a row that has not come yet. */
    async load(): Promise<void> {
      if (fetcher?.query.fetching.value) return fetcher.settled()
      if (call) read()
      await fetcher?.query.refresh()
    },

    /** For a reset of the stores, which tells its listeners first. */
    forget(): void {
      leave()
      hasFound.value = false
      isSuspended = true
      queueMicrotask(() => isSuspended = false)
    },
  }
}
