import { computed, shallowRef } from 'vue'
import type { ComputedRef, MaybeRefOrGetter } from 'vue'
import type { NextPageOf } from '../action/options'
import { awaitable } from '../base/awaitable'
import { memberOf } from '../base/errors'
import type { Result } from '../cache/result'
import { useInstance } from '../composables/locate'
import type { TypesOf } from '../composables/use-store-action'
import type { UseStoreQuery, UseStoreQueryOptions } from './options'
import { pageLoader } from './pages'
import type { Paging } from './pages'
import { linkOf, progressOf } from './progress'
import type { Direction, Progress } from './progress'
import { createQuery } from './query'
import type { Use } from './query'
import type { QueryCall, ReadKey, Spelled } from './use-store-query'

export interface UseStoreInfiniteQueryOptions extends UseStoreQueryOptions {
  /**
   * Gives the next page's options or URL from the last reply, as the server sent it, or nothing if there is no next
   * page. `page` counts the pages loaded so far, and `query` is the last call's. A resource may have its own.
   *
   * @example
   * next: (rows: unknown[], headers, page) => rows.length === 20 && { query: { page: page + 1 } }
   */
  next: NextPageOf
  /**
   * As `next`, for the page before the first. With it, `next` may be left out. `page` is 1 for the page that was loaded
   * first, and 0 for the one before that.
   *
   * @default the resource's
   * @example
   * previous: (rows: Message[]) => rows.length === 20 && { query: { before: rows[0]!.id } }
   */
  previous?: NextPageOf
  /**
   * How many pages to hold. Past that, the page at the far end is dropped, and can be loaded again.
   *
   * @default Infinity
   */
  maxPages?: number
  /**
   * For chats and logs: a created or pushed row joins the list at this end, and no page is fetched again for it.
   *
   * @default none: the pages are fetched again
   */
  insert?: 'start' | 'end'
}

/** Where the action has no `next`, the options say how to page in at least one direction. */
type WithPaging = UseStoreInfiniteQueryOptions | (Partial<UseStoreInfiniteQueryOptions> & { previous: NextPageOf })

export interface UseStoreInfiniteQuery<TResult = unknown> extends UseStoreQuery<TResult> {
  hasNext: ComputedRef<boolean>
  /** Whether `loadNext` is running. */
  loadingNext: ComputedRef<boolean>
  /** Adds the next page to the lists in `data`. A call made while one runs joins it. It never rejects. */
  loadNext: () => Promise<void>
  hasPrevious: ComputedRef<boolean>
  /** Whether `loadPrevious` is running. */
  loadingPrevious: ComputedRef<boolean>
  /** Puts the previous page before the rows in `data`. A call made while one runs joins it. It never rejects. */
  loadPrevious: () => Promise<void>
}

/** A wrong name stands for every read. It should be reported as wrong, and not as lacking `next`. */
type PagesOf<TTypes> = TTypes extends { pages: true } ? { pages: true } : never

/** `next` is required unless the action has one, and `call` unless nothing in it is. */
type InfiniteArguments<TAction, TCall> = Record<never, never> extends QueryCall<TAction>
  ? { pages: true } extends PagesOf<TypesOf<TAction>>
      ? [call?: MaybeRefOrGetter<TCall | undefined>, options?: Partial<UseStoreInfiniteQueryOptions>]
      : [call: MaybeRefOrGetter<TCall | undefined>, options: WithPaging]
  : { pages: true } extends PagesOf<TypesOf<TAction>>
      ? [call: MaybeRefOrGetter<TCall>, options?: Partial<UseStoreInfiniteQueryOptions>]
      : [call: MaybeRefOrGetter<TCall>, options: WithPaging]

type Bound<TAction> = UseStoreInfiniteQuery<TypesOf<TAction>['result']>

interface Loading {
  result: Result
  done: Promise<void>
}

const SIDES = { start: 'previous', end: 'next' } as const

function pagingOf(store: object, key: string, settings: Partial<UseStoreInfiniteQueryOptions>): Paging {
  const { runners, name } = useInstance(store).value
  const { definition, label } = memberOf(runners, key, 'Action', name)
  const own = definition.type === 'api' ? definition : undefined
  const { next = own?.next, previous = own?.previous, maxPages = Infinity, insert } = settings
  const refusal = (need: string) => new TypeError(`${label}: an infinite query needs ${need}.`)
  if (!next && !previous) throw refusal('`next`, from its options or from the resource')
  if (!(maxPages >= 1)) throw refusal(`a \`maxPages\` of 1 or more, and got ${maxPages}`)
  if (insert && !SIDES[insert]) throw refusal(`'start' or 'end' for \`insert\`, and got '${insert}'`)
  return { next, previous, maxPages: Math.floor(maxPages), insertsAt: insert && SIDES[insert] }
}

function insertionOf({ insertsAt, maxPages }: Paging): Result['insertion'] {
  return insertsAt && ((paging) => {
    const progress = paging as Progress | undefined
    const mayHaveDropped = !!progress && (progress.pages.length >= maxPages || progress.dropped[insertsAt].length > 0)
    const isOpen = !mayHaveDropped || !linkOf(progress, insertsAt)
    return { prepend: insertsAt === 'previous', isOpen }
  })
}

/**
 * A query whose lists grow page by page. A refetch loads as many pages as were loaded before.
 *
 * @example
 * const { data, hasNext, loadNext } = useStoreInfiniteQuery(books, 'list', {}, { next: nextLink })
 */
export function useStoreInfiniteQuery<
  TStore extends { action: object }, TKey extends ReadKey<TStore>, TNames extends string = never,
>(
  store: TStore,
  key: TKey,
  ...rest: InfiniteArguments<TStore['action'][TKey], Spelled<QueryCall<TStore['action'][TKey]>, TNames>>
): Bound<TStore['action'][TKey]> & Promise<Bound<TStore['action'][TKey]>>
export function useStoreInfiniteQuery(
  store: object,
  key: string,
  call?: MaybeRefOrGetter<object | undefined>,
  settings: Partial<UseStoreInfiniteQueryOptions> = {},
): object {
  const paging = pagingOf(store, key, settings)
  const { query, current, fetch, first, settled } = createQuery(store, key, call, settings, {
    load: (use, { force }) => pageLoader(paging, use, { force }),
    insertion: insertionOf(paging),
  })
  /** The last page that was asked for, in either direction. */
  let latest: Loading | undefined

  function createSide(side: Direction) {
    const has = computed(() => !!current.value && !!linkOf(progressOf(current.value.result), side))
    const loading = shallowRef<Loading>()

    async function loadAfterRunning(use: Use): Promise<void> {
      if (latest?.result === use.result) await latest.done
      // A refetch may change what the next page is.
      if (use.result.reads.size) await settled()
      if (current.value !== use || !has.value) return
      fetch({ force: true, load: pageLoader(paging, use, { force: true, more: side }) })
      await settled()
    }

    function load(): Promise<void> {
      const use = current.value
      if (!use || !has.value) return Promise.resolve()
      if (loading.value?.result !== use.result) {
        const done: Promise<void> = loadAfterRunning(use).then(() => {
          if (loading.value?.done === done) loading.value = undefined
          if (latest?.done === done) latest = undefined
        })
        latest = { result: use.result, done }
        loading.value = latest
      }
      return loading.value.done
    }
    return { has, load, isLoading: computed(() => !!loading.value && loading.value.result === current.value?.result) }
  }

  const { has: hasNext, load: loadNext, isLoading: loadingNext } = createSide('next')
  const { has: hasPrevious, load: loadPrevious, isLoading: loadingPrevious } = createSide('previous')
  return awaitable({ ...query, hasNext, loadNext, loadingNext, hasPrevious, loadPrevious, loadingPrevious }, first)
}
