import { computed, shallowRef } from 'vue'
import type { ComputedRef, MaybeRefOrGetter } from 'vue'
import type { Entry } from '../action/cache'
import type { ActionCallOptions } from '../action/options'
import type { Loaded, LoadPage } from '../action/via'
import { stableKey } from '../base/key'
import type { Fields } from '../base/value'
import type { TypesOf } from '../composables/use-store-action'
import { headerEntries } from '../http/headers'
import type { Change } from '../model/change'
import { awaitable, createQuery } from './query'
import type { UseStoreQuery, UseStoreQueryOptions } from './query'
import type { QueryCall, ReadKey } from './use-store-query'

/** What the next page's call adds to the query's own. */
export type NextPage = Pick<ActionCallOptions, 'params' | 'query'> & { headers?: Record<string, string> }

export interface UseStoreInfiniteQueryOptions extends UseStoreQueryOptions {
  /**
   * Gives the next page's options from the last reply, as the server sent it, or nothing if there is no next page.
   * `page` counts the pages loaded so far.
   *
   * @example
   * next: (rows: unknown[], headers, page) => rows.length === 20 && { query: { page: page + 1 } }
   */
  next(reply: unknown, headers: Headers, page: number): NextPage | false | null | undefined
}

export interface UseStoreInfiniteQuery<TResult = unknown> extends UseStoreQuery<TResult> {
  hasNext: ComputedRef<boolean>
  /** Whether `loadNext` is running. */
  loadingNext: ComputedRef<boolean>
  /** Adds the next page to the lists in `data`. A call made while one runs joins it. It never rejects. */
  loadNext: () => Promise<void>
}

type CallArgument<TCall> = MaybeRefOrGetter<Record<never, never> extends TCall ? TCall | undefined : TCall>

/** What is cached beside the rows. It travels in the page. */
interface Progress {
  pages: number
  next?: NextPage
}

const progressOf = (entry: Entry) => entry.current()?.meta as Progress | undefined

function withPage(options: ActionCallOptions, { params, query, headers }: NextPage): ActionCallOptions {
  return {
    ...options,
    params: { ...options.params, ...params },
    query: { ...options.query, ...query },
    headers: { ...Object.fromEntries(headerEntries(options.headers)), ...headers },
  }
}

/** Puts earlier rows before a page's. A row that has moved between pages keeps its first place and gets its newer value. */
function appendTo(earlier: readonly Fields[] | undefined, change: Change | undefined): Change | undefined {
  if (change?.model.kind !== 'list' || (change.mode !== 'set' && change.mode !== 'add') || !earlier) return change
  const { table } = change.model
  const rows = Object.freeze([...new Map([...earlier, ...change.rows].map(row => [table.keyOf(row) ?? {}, row])).values()])
  return { ...change, rows, value: rows }
}

/**
 * The whole list is one cached result, and each load replaces it in one step. It goes on from `entry` while that is up
 * to date; otherwise it starts from the first page, since the later pages' cursors may have changed.
 */
function loader({ next }: UseStoreInfiniteQueryOptions, options: ActionCallOptions, entry: Entry, more: boolean) {
  return async (loadPage: LoadPage): Promise<Loaded> => {
    const known = progressOf(entry)
    const continues = more && !entry.invalidated && !!known?.next
    const wanted = (known?.pages ?? 1) + +more
    let progress: Progress = continues ? known : { pages: 0 }
    let rows: (readonly Fields[] | undefined)[] | undefined
    let page: Loaded
    do {
      const asked = progress.next
      page = await loadPage(asked && withPage(options, asked))
      // Taken only now, since another read may have brought newer values meanwhile.
      const earlier = rows ?? (continues ? entry.confirmedRows() : [])
      page.changes = page.changes.map((change, index) => appendTo(earlier[index], change))
      rows = page.changes.map(change => change?.rows)
      const following = next(page.response.data, page.response.headers, progress.pages + 1) || undefined
      // A server that points back at the same page would never end.
      progress = { pages: progress.pages + 1, next: stableKey(following) === stableKey(asked) ? undefined : following }
    } while (progress.next && progress.pages < wanted)
    return { ...page, meta: progress, age: continues ? entry.age() : 0 }
  }
}

/**
 * A query whose lists grow page by page. A refetch loads as many pages as were loaded before.
 *
 * @example
 * const { data, hasNext, loadNext } = useStoreInfiniteQuery(books, 'list', { query: { limit: 20 } }, { next: nextLink })
 */
export function useStoreInfiniteQuery<TStore extends { action: object }, TKey extends ReadKey<TStore>>(
  store: TStore, key: TKey, call: CallArgument<QueryCall<TStore['action'][TKey]>>, options: UseStoreInfiniteQueryOptions,
): UseStoreInfiniteQuery<TypesOf<TStore['action'][TKey]>['result']> & Promise<UseStoreInfiniteQuery<TypesOf<TStore['action'][TKey]>['result']>>
export function useStoreInfiniteQuery(store: object, key: string, call: MaybeRefOrGetter<object | undefined>, settings: UseStoreInfiniteQueryOptions): object {
  const { query, current, fetch, first, settled } = createQuery(store, key, call, settings, { variant: 'pages', load: (options, entry) => loader(settings, options, entry, false) })
  const hasNext = computed(() => !!current.value && !!progressOf(current.value.entry)?.next)
  const loading = shallowRef<{ entry: Entry, done: Promise<void> }>()

  async function loadAfterRunning(held: NonNullable<typeof current.value>): Promise<void> {
    // A refetch may change what the next page is.
    if (query.fetching.value) await settled()
    if (current.value !== held || !hasNext.value) return
    fetch({ force: true, load: loader(settings, held.target.options, held.entry, true) })
    await settled()
  }

  function loadNext(): Promise<void> {
    const held = current.value
    if (!held || !hasNext.value) return Promise.resolve()
    if (loading.value?.entry !== held.entry) {
      const done: Promise<void> = loadAfterRunning(held).then(() => void (loading.value?.done === done && (loading.value = undefined)))
      loading.value = { entry: held.entry, done }
    }
    return loading.value.done
  }

  const loadingNext = computed(() => !!loading.value && loading.value.entry === current.value?.entry)
  return awaitable({ ...query, hasNext, loadingNext, loadNext }, first)
}
