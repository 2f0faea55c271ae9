import type { Result } from './result'

/** The results of one app. */
export class Cache {
  readonly results = new Set<Result>()
  /** The queries that wait for a reason to fetch, by their tags. */
  readonly waiting = new Map<() => void, readonly string[]>()

  /** The results of a store, in any of its instances. */
  resultsOf(storeName: string): Result[] {
    return [...this.results].filter(({ call }) => call?.host.storeName === storeName)
  }

  /** Outdates results, and fetches those in use now. One that is due is about to be fetched anyway. */
  refetch(results: readonly Result[]): void {
    for (const result of results) result.outdate()
    for (const result of results.filter(({ due }) => !due.value)) {
      [...result.reads].forEach(restart => restart())
      result.fetchIfStale()
    }
  }

  invalidate(tags: readonly string[]): void {
    if (!tags.length) return
    const hasTag = (own: readonly string[]) => own.some(tag => tags.includes(tag))
    this.refetch([...this.results].filter(result => hasTag(result.tags)))
    for (const [resume, own] of [...this.waiting]) {
      if (hasTag(own)) resume()
    }
  }
}
