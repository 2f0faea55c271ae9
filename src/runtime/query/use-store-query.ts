import type { MaybeRefOrGetter } from 'vue'
import { awaitable } from '../base/awaitable'
import type { TypesOf } from '../composables/use-store-action'
import { createQuery } from './query'
import type { UseStoreQuery, UseStoreQueryOptions } from './options'

/** The names of a store's actions that can be reads. `infer` makes an error list them, in place of this alias. */
export type ReadKey<TStore extends { action: object }> = {
  [TKey in keyof TStore['action'] & string]: true extends TypesOf<TStore['action'][TKey]>['reads'] ? TKey : never
}[keyof TStore['action'] & string] extends infer TName extends keyof TStore['action'] & string ? TName : never

/** A query runs its own calls, so it takes no say in their status or concurrency. */
export type QueryCall<TAction>
  = Omit<TypesOf<TAction>['call'], 'bind' | 'signal' | 'concurrent' | 'background' | 'force'>

/** A resource names its list's row. In any other store, a list of the same shape has it. */
type PreviewOf<TTypes extends { result: unknown }> = TTypes extends { preview: infer TRow }
  ? TRow
  : Exclude<TTypes['result'][Exclude<keyof TTypes['result'], 'meta'>], readonly unknown[]>

type Bound<TTypes extends { result: unknown }> = UseStoreQuery<TTypes['result'], PreviewOf<TTypes>>

type FilterName<TCall> = TCall extends { query?: infer TQuery } ? keyof NonNullable<TQuery> : never

/** TypeScript lets a misspelt key through in what a getter returns, so the filters' names are inferred and checked. */
export type Spelled<TCall, TNames extends string>
  = TCall & { query?: { [TName in TNames]?: TName extends FilterName<TCall> ? unknown : never } }

type QueryArguments<TCall, TNames extends string> = Record<never, never> extends TCall
  ? [call?: MaybeRefOrGetter<Spelled<TCall, TNames> | undefined>, options?: UseStoreQueryOptions]
  : [call: MaybeRefOrGetter<Spelled<TCall, TNames>>, options?: UseStoreQueryOptions]

/**
 * Runs a read for as long as the component needs it. It renders on the server, follows its arguments, shares its
 * request with other components, and shows a cached result at once while it refreshes it. It may be awaited.
 *
 * @example
 * const { data, loading } = useStoreQuery(books, 'list', () => ({ query: { q: search.value } }))
 */
export function useStoreQuery<
  TStore extends { action: object }, TKey extends ReadKey<TStore>, TNames extends string = never,
>(
  store: TStore, key: TKey, ...rest: QueryArguments<QueryCall<TStore['action'][TKey]>, TNames>
): Bound<TypesOf<TStore['action'][TKey]>> & Promise<Bound<TypesOf<TStore['action'][TKey]>>>
export function useStoreQuery(
  store: object, key: string, call?: MaybeRefOrGetter<object | undefined>, options: UseStoreQueryOptions = {},
): object {
  const { query, first } = createQuery(store, key, call, options)
  return awaitable(query, first)
}
