import type { Loaded } from '../action/call'
import { cacheKeyOf } from '../action/resolve'
import type { Result } from '../cache/result'
import type { Use } from './query'

/** What a prefetch's request has brought, or will. An infinite query needs the reply itself to find its next page. */
export const prefetchedReplies = new WeakMap<Result, Promise<Loaded | undefined>>()

/** The first page of an infinite query, if the same call is being prefetched, or has been and is still fresh. */
export function prefetchedPage({ target, result: pages }: Use): Promise<Loaded | undefined> | undefined {
  const result = target.runner.results.byKey.get(cacheKeyOf(target.call!))
  // The pages that are held may be newer than the prefetch, or made from it.
  if (!result || result.requestedAt < pages.sentAt) return undefined
  return prefetchedReplies.get(result)?.then((loaded) => {
    const isUsable = result.prefetched === result.outcome.value && result.isFreshForQuery()
    if (!loaded || !isUsable || loaded.reply.absence) return undefined
    // The result's rows have taken the writes since.
    const changes = loaded.changes.map((change, index) =>
      change && { ...change, rows: result.lists[index]!.values('confirmed') })
    return { ...loaded, changes }
  })
}
