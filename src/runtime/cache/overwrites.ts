import { stableKey } from '../base/key'
import { disagree } from '../model/operation'
import type { RowList } from '../model/row-list'
import type { Cache } from './cache'
import type { CachedCall } from './outcome'
import type { Result } from './result'

/** Whether two calls may get different values for one identifier: in another language, or under another parent. */
function mayDiffer(call: CachedCall, other: CachedCall): boolean {
  // A write has headers of its own, such as `If-Match`, so only those that both give count.
  if (!call.read) return disagree(call.variant, other.variant)
  const sharesRowsAcrossParents = !call.commits[0]!.model.table.options.scope
  if (sharesRowsAcrossParents && disagree(call.operation.params, other.operation.params)) return true
  return stableKey(call.variant) !== stableKey(other.variant)
}

/**
 * One identifier is one row, so a reply that landed after `start` may have overwritten other results' rows. Those are
 * not used again, and are returned.
 */
export function forgetOverwritten(cache: Cache, call: CachedCall, start: number): Result[] {
  const isChanged = (list?: RowList) => list?.rows().some(row => row.changedAt > start)
  const overwritten = [...cache.results].filter(other => other.call?.host === call.host
    && call.commits.length && mayDiffer(call, other.call) && other.lists.some(isChanged))
  for (const result of overwritten) {
    result.isBorrowed = true
    result.release()
  }
  return overwritten
}
