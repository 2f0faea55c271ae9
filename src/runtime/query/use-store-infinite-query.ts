import { computed, shallowRef } from 'vue'
import type { ComputedRef, MaybeRefOrGetter } from 'vue'
import type { NextPageOf } from '../action/options'
import { awaitable } from '../base/awaitable'
import { memberOf } from '../base/errors'
import type { Result } from '../cache/result'
import { useInstance } from '../composables/locate'
import type { TypesOf } from '../composables/use-store-action'
import type { UseStoreQuery, UseStoreQueryOptions } from './options'
import { pageLoader, progressOf } from './pages'
import { createQuery } from './query'
import type { Use } from './query'
import type { QueryCall, ReadKey } from './use-store-query'

export interface UseStoreInfiniteQueryOptions extends UseStoreQueryOptions {
  /**
   * Gives the next page's options or URL from the last reply, as the server sent it, or nothing if there is no next
   * page. `page` counts the pages loaded so far, and `query` is the last call's. A resource may have its own.
   *
   * @example
   * next: (rows: unknown[], headers, page) => rows.length === 20 && { query: { page: page + 1 } }
   */
  next: NextPageOf
}

export interface UseStoreInfiniteQuery<TResult = unknown> extends UseStoreQuery<TResult> {
  hasNext: ComputedRef<boolean>
  /** Whether `loadNext` is running. */
  loadingNext: ComputedRef<boolean>
  /** Adds the next page to the lists in `data`. A call made while one runs joins it. It never rejects. */
  loadNext: () => Promise<void>
}

/** A wrong name stands for every read. It should be reported as wrong, and not as lacking `next`. */
type PagesOf<TTypes> = TTypes extends { pages: true } ? { pages: true } : never

/** `next` is required unless the action has one, and `call` unless nothing in it is. */
type InfiniteArguments<TAction, TCall = QueryCall<TAction>> = Record<never, never> extends TCall
  ? { pages: true } extends PagesOf<TypesOf<TAction>>
      ? [call?: MaybeRefOrGetter<TCall | undefined>, options?: Partial<UseStoreInfiniteQueryOptions>]
      : [call: MaybeRefOrGetter<TCall | undefined>, options: UseStoreInfiniteQueryOptions]
  : { pages: true } extends PagesOf<TypesOf<TAction>>
      ? [call: MaybeRefOrGetter<TCall>, options?: Partial<UseStoreInfiniteQueryOptions>]
      : [call: MaybeRefOrGetter<TCall>, options: UseStoreInfiniteQueryOptions]

type Bound<TAction> = UseStoreInfiniteQuery<TypesOf<TAction>['result']>

function defaultNext(store: object, key: string): NextPageOf {
  const { runners, name } = useInstance(store).value
  const { definition, label } = memberOf(runners, key, 'Action', name)
  if (definition.type === 'api' && definition.next) return definition.next
  throw new TypeError(`${label}: an infinite query needs \`next\`, from its options or from the resource.`)
}

/**
 * A query whose lists grow page by page. A refetch loads as many pages as were loaded before.
 *
 * @example
 * const { data, hasNext, loadNext } = useStoreInfiniteQuery(books, 'list', {}, { next: nextLink })
 */
export function useStoreInfiniteQuery<TStore extends { action: object }, TKey extends ReadKey<TStore>>(
  store: TStore, key: TKey, ...rest: InfiniteArguments<TStore['action'][TKey]>
): Bound<TStore['action'][TKey]> & Promise<Bound<TStore['action'][TKey]>>
export function useStoreInfiniteQuery(
  store: object,
  key: string,
  call?: MaybeRefOrGetter<object | undefined>,
  settings: Partial<UseStoreInfiniteQueryOptions> = {},
): object {
  const next = settings.next ?? defaultNext(store, key)
  const loadPages = (use: Use) => pageLoader(next, use)
  const { query, current, fetch, first, settled } = createQuery(store, key, call, settings, loadPages)
  const hasNext = computed(() => !!current.value && !!progressOf(current.value.result)?.next)
  const loading = shallowRef<{ result: Result, done: Promise<void> }>()

  async function loadAfterRunning(use: Use): Promise<void> {
    // A refetch may change what the next page is.
    if (use.result.reads.size) await settled()
    if (current.value !== use || !hasNext.value) return
    fetch({ force: true, load: pageLoader(next, use, { more: true }) })
    await settled()
  }

  function loadNext(): Promise<void> {
    const use = current.value
    if (!use || !hasNext.value) return Promise.resolve()
    if (loading.value?.result !== use.result) {
      const done: Promise<void> = loadAfterRunning(use).then(() => {
        if (loading.value?.done === done) loading.value = undefined
      })
      loading.value = { result: use.result, done }
    }
    return loading.value.done
  }

  const loadingNext = computed(() => !!loading.value && loading.value.result === current.value?.result)
  return awaitable({ ...query, hasNext, loadingNext, loadNext }, first)
}
