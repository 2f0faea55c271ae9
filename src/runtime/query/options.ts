import type { ComputedRef, MaybeRefOrGetter } from 'vue'
import type { ActionStatus } from '../base/constants'
import type { StoreError } from '../base/errors'
import type { RefetchOptions } from './refetch'

export interface UseStoreQueryOptions extends RefetchOptions {
  /**
   * Nothing is fetched while this is false.
   *
   * @default true
   */
  enabled?: MaybeRefOrGetter<boolean>
  /**
   * For how many milliseconds a cached result is shown without being refetched.
   *
   * @default the action's, else 0
   */
  staleTime?: number
  /**
   * For how many milliseconds the result is kept once nothing uses it.
   *
   * @default the action's, else five minutes
   */
  gcTime?: number
  /**
   * Keeps the last result in `data` while the one for new arguments loads.
   *
   * @default false
   */
  keepPrevious?: boolean
  /**
   * Whether to fetch on the server. Otherwise the page is sent with `loading` set, and the browser fetches.
   *
   * @default true
   */
  server?: boolean
}

export interface UseStoreQuery<TResult = unknown, TPreview = unknown> {
  /** This request's result. Its rows are live: later patches, removals and optimistic writes show in it. */
  data: ComputedRef<TResult | undefined>
  /** For a query of one row: that row as a list has it, until there is `data` or the row is known to be gone. */
  preview: ComputedRef<TPreview | undefined>
  status: ComputedRef<ActionStatus>
  /** Whether there is no result for the current arguments yet. */
  loading: ComputedRef<boolean>
  /** Whether a request is running or due after a write, also behind a result that is on show. */
  fetching: ComputedRef<boolean>
  /** Why the last request failed. A result that was on show stays. */
  error: ComputedRef<StoreError | null>
  /** Fetches again, whatever is cached. It never rejects. */
  refresh: () => Promise<void>
}
