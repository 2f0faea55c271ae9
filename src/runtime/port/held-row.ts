import { shallowRef, watch } from 'vue'
import type { ComputedRef } from 'vue'
import { tagsOf } from '../action/resolve'
import { tick } from '../base/clock'
import { equal } from '../base/value'
import type { Fields } from '../base/value'
import { failureOf } from '../http/failure'
import type { Row } from '../model/row'
import { createQuery } from '../query/query'
import type { Use } from '../query/query'
import { restoredRows } from './contents'
import { crossingOf, Place, tablesOf } from './place'
import type { Reading } from './place'
import { callOf } from './write-action'
import type { RowWriteAction, WriteOptions } from './write-action'

/** Keeps the row that a write names as fresh as a query's. `onChange` runs as soon as the row may have changed. */
export function holdRow(store: object, action: ComputedRef<RowWriteAction>, given: WriteOptions, onChange: () => void) {
  let isSuspended = false
  const reading: Reading = { isSuspended: () => isSuspended, fetched, preview, load }
  let place = new Place(action, given, reading)

  const asked = shallowRef<WriteOptions>()
  ask()
  const { reader } = action.value
  const fetcher = reader && createQuery(store, reader.name, asked, { enabled: () => !!asked.value, borrow })

  /** Points the query at the row, under the name that it has now. */
  function ask(): void {
    const { params, query, headers } = place.options()
    const next = place.call() && { params, query, headers }
    if (!equal(next, asked.value)) asked.value = next
  }

  /** A row that the store holds whole answers the query, unless it is from storage or in a result that is stale. */
  function borrow({ result, target }: Use): boolean {
    const { instance, reader } = action.value
    const row = place.held()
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
    const isFromStorage = restoredRows.has(row) && !row.readAt
    return !isInDoubt && !isFromStorage && !crossingOf(row)
  }

  /** The query follows its options a tick later. */
  const isAsking = () => !!asked.value && equal(fetcher?.current.value?.target.options, asked.value)

  function fetched(): Row | undefined {
    const result = isAsking() ? fetcher!.current.value!.result : undefined
    return result?.outcome.value && result.lists[reader!.index]?.rows()[0]
  }

  function preview(): Fields | undefined {
    return isAsking() && !isSuspended ? fetcher!.query.preview.value as Fields | undefined : undefined
  }

  async function awaitRow({ query, settled }: NonNullable<typeof fetcher>, awaited: Place): Promise<boolean> {
    if (isAsking() && fetcher!.current.value!.result.reads.size) await settled()
    else await query.refresh()
    // A PUT may create a row that does not exist.
    const isMissing = awaited === place && (!query.error.value || failureOf(query.error.value) === 'missing')
    return awaited.hasFound() || isMissing
  }

  function load({ evenIfFound }: { evenIfFound: boolean }): Promise<boolean> | undefined {
    const mustWait = fetcher && (!place.hasFound() || (evenIfFound && fetcher.query.fetching.value))
    return mustWait ? awaitRow(fetcher, place) : undefined
  }

  if (action.value.showsRow) {
    // A new array each time, so that any change of a table counts.
    const changed = () =>
      [tablesOf(action.value).map(table => table.track()), fetcher?.current.value?.result.outcome.value]
    watch(changed, () => {
      onChange()
      if (place.hasFound()) ask()
    }, { flush: 'sync' })
  }

  function moveTo(options: WriteOptions): void {
    place.reading = undefined
    place = new Place(action, options, reading)
  }

  return {
    query: fetcher?.query,
    ready: fetcher?.first ?? Promise.resolve(),
    place: () => place,
    /** Changes when options name another row, as they may through a URL that is a function of the views. */
    placeOf: (next: WriteOptions) => callOf(action.value, next)?.request.url,

    /** Takes new options, and tells whether they name another row. Whoever has the last place must then release it. */
    aim(next: WriteOptions, saving?: Fields): boolean {
      const isOther = !place.aim(next, saving)
      if (isOther) moveTo(next)
      ask()
      return isOther
    },

    /** The form has ended, and its query with it. */
    end(): void {
      place.reading = undefined
    },

    /** For a reset of the stores, which tells its listeners first. */
    forget(): void {
      place.release()
      moveTo(place.options())
      isSuspended = true
      queueMicrotask(() => isSuspended = false)
    },
  }
}
