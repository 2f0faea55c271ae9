import { tick } from '../base/clock'
import type { Result } from './result'

/** The results of one app. */
export class Cache {
  readonly results = new Set<Result>()
  /** The queries that wait for a reason to fetch, by their tags. */
  readonly waiting = new Map<() => void, readonly string[]>()

  invalidate(tags: readonly string[]): void {
    if (!tags.length) return
    const hasTag = (own: readonly string[]) => own.some(tag => tags.includes(tag))
    const results = [...this.results].filter(result => hasTag(result.tags))
    for (const result of results) result.outdated = tick()
    // One that is due is about to be fetched anyway.
    for (const result of results.filter(({ due }) => !due.value)) {
      [...result.reads].forEach(restart => restart())
      result.refetch()
    }
    for (const [resume, own] of [...this.waiting]) {
      if (hasTag(own)) resume()
    }
  }
}
