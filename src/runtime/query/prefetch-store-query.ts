import type { ApiCall, Loaded, LoadPage } from '../action/call'
import type { ActionCallOptions } from '../action/options'
import { memberOf } from '../base/errors'
import { untracked } from '../base/reactivity'
import { openResult, PREFETCH_TIME } from '../cache/result'
import { useInstance } from '../composables/locate'
import { disagree } from '../model/operation'
import { currentApp } from '../store/current-app'
import { prefetchedReplies } from './prefetched-page'
import { targetOf } from './target'
import type { QueryCall, ReadKey } from './use-store-query'

type PrefetchArguments<TCall> = Record<never, never> extends TCall ? [call?: TCall] : [call: TCall]

/** A patch has no rows of its own, and a reply in another language would overwrite the rows on screen. */
function wouldShow({ commits, host, variant, operation }: ApiCall): boolean {
  if (!commits.every(({ model, mode }) => mode === 'set' || (mode === 'add' && model.kind === 'list'))) return true
  return host.revalidation.results.some(({ users, call }) =>
    users.size && call!.operation.scope === operation.scope && disagree(call!.variant, variant))
}

async function prefetch(store: object, name: string, options: ActionCallOptions): Promise<void> {
  const instance = useInstance(store).value
  const runner = memberOf(instance.runners, name, 'Action', instance.name)
  const { key, call } = targetOf(runner, options)!
  if (!call) throw new TypeError(`${runner.label}: ${key}`)
  const held = runner.results.byKey.get(key)
  const isOnScreen = !!held?.users.size && held.filled
  if (isOnScreen || held?.isFreshForQuery(call.settings.staleTime) || wouldShow(call)) return

  const result = openResult(runner.results, key)
  if (!result.users.size && !result.reads.size) {
    // A model shows what was asked for last, and no one has asked to see this.
    result.askedAt = -1
    const { gcTime, staleTime = 0 } = call.settings
    const lasting = (time?: number) => time === undefined ? undefined : Math.max(time, PREFETCH_TIME)
    result.times = { gcTime: lasting(gcTime), staleTime: lasting(staleTime) }
  }
  let loaded: Loaded | undefined
  async function load(loadPage: LoadPage): Promise<Loaded> {
    loaded = await loadPage()
    return loaded
  }
  const site = { isPrefetch: true, query: { result, isRefetch: true, load } }
  const reply = runner.call({ ...options, bind: {} }, site).then(() => {
    result.prefetched = result.outcome.value
    return loaded
  }, () => {
    // The query that comes later asks again, and shows the error.
    result.release()
    return undefined
  })
  // A call that joins a running prefetch gets no reply of its own.
  const earlier = result.reads.size ? prefetchedReplies.get(result) : undefined
  prefetchedReplies.set(result, reply.then(own => own ?? earlier))
  await reply
}

/**
 * Fetches a query's result ahead of time, and changes no model or status. For 30 seconds, a query with the same call
 * then needs no request. Repeating it sends nothing, and it never rejects.
 *
 * @example
 * <NuxtLink :to="`/books/${id}`" @pointerenter="prefetchStoreQuery(books, 'get', { params: { id } })">
 */
export function prefetchStoreQuery<TStore extends { action: object }, TKey extends ReadKey<TStore>>(
  store: TStore, key: TKey, ...rest: PrefetchArguments<QueryCall<TStore['action'][TKey]>>
): Promise<void>
export async function prefetchStoreQuery(store: object, key: string, call: ActionCallOptions = {}): Promise<void> {
  await currentApp().logger.guard('prefetchStoreQuery()', () => untracked(() => prefetch(store, key, call)))
}
