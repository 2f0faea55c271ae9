import { after, tick } from '../base/clock'
import type { Change } from '../model/change'
import type { Cache } from './cache'
import { isRowBack, noteRowExistence } from './existence'
import type { Result } from './result'
import { isStaleAfter } from './staleness'
import type { Written } from './written'

/** How long writes or pushes that never pause can put off a refetch. It leaves time to send it within two seconds. */
export const LONGEST_DELAY = 1950

/** A store whose rows embed those of `storeName`, and what a write of any instance of that one makes stale in it. */
export interface Dependent {
  storeName: string
  revalidation: Revalidation
  staleAfter: (written: Written) => Result[]
}

interface RevalidatingStore {
  readonly storeName: string
  readonly app: {
    readonly server: boolean
    readonly cache: Cache
    readonly dependents: ReadonlySet<Dependent>
    /** False where replies are scripted. */
    readonly revalidates: boolean
  }
}

/** Marks what has gone out of date in one store, and fetches it again: once for a whole burst of writes or pushes. */
export class Revalidation {
  /** Whether the server's data has changed since the page was rendered. */
  hasWritten = false
  /** How many of the running writes add or remove rows, and so shift pages. */
  shiftingWrites = 0
  /** When the last write ended that may have changed any row, on the logical clock. */
  bulkEndedAt = 0
  /** When a write or a push last made each kind of change, on the logical clock. */
  readonly lastAt: Partial<Record<Change['kind'], number>> = {}

  #writes = 0
  readonly #due = new Set<Result>()
  /** A push has caused the last refetch or the coming one, so further pushes wait for the deadline. */
  #isPacing = false
  #cancelPause?: () => void
  #cancelDeadline?: () => void

  constructor(private readonly store: RevalidatingStore) {}

  get results(): Result[] {
    return this.store.app.cache.resultsOf(this.store.storeName)
  }

  get dependents(): Dependent[] {
    return [...this.store.app.dependents].filter(({ storeName }) => storeName === this.store.storeName)
  }

  /** Whether a query shows rows of a table, or is about to. */
  isQueried(table: object): boolean {
    const inUse = this.results.filter(({ users }) => users.size)
    return inUse.some(({ call }) => call!.commits.some(({ model }) => model.table === table))
  }

  /** Counts a write as running, until the returned function is called. Refetches wait for it. */
  begin({ shifts = false } = {}): () => void {
    const stores = [this, ...this.dependents.map(({ revalidation }) => revalidation)]
    for (const store of stores) store.#writes++
    if (shifts) this.shiftingWrites++
    return () => {
      if (shifts) this.shiftingWrites--
      for (const store of stores) {
        store.#writes--
        if (store.#due.size) store.#fetchWhenSettled()
      }
    }
  }

  /** Marks what a write has put out of date. A push may be no news to some results. */
  note(written: Written, { isPush = false, isNewsTo = (_: Result): boolean => true } = {}): void {
    this.hasWritten = true
    for (const { change } of written.models) {
      if (change) this.lastAt[change.kind] = tick()
    }
    const stale = this.results.filter((result) => {
      const hasComeAbout = result.call!.operation.kind === 'get' && noteRowExistence(result, written)
      return hasComeAbout || isStaleAfter(result, written)
    })
    this.outdate(stale.filter(isNewsTo), { isPush })
    for (const { revalidation: other, staleAfter } of this.dependents) {
      other.hasWritten = true
      other.outdate(staleAfter(written), { isPush })
    }
  }

  /** Anything may have been written, as when pushes have been missed. */
  doubt(): void {
    for (const store of [this, ...this.dependents.map(({ revalidation }) => revalidation)]) {
      store.hasWritten = true
      store.outdate(store.results, { isPush: true })
    }
  }

  /** Those that a query shows are fetched when the writes have settled, and the rest on their next use. */
  outdate(results: readonly Result[], { isPush = false } = {}): void {
    if (!this.store.app.revalidates) return
    for (const result of results) {
      result.outdate()
      const isGone = result.goneAt.value && result.call!.operation.target
      if (!result.users.size || isGone) continue
      this.#due.add(result)
      result.due.value = true
    }
    if (!this.#due.size || (isPush && this.#isPacing)) return
    this.#isPacing ||= isPush
    this.#fetchWhenSettled()
  }

  /** Asks for deleted rows that may be back: by default, those that a read has brought again. */
  askForGone(mayBeBack: (result: Result) => boolean = isRowBack): void {
    if (!this.store.app.revalidates) return
    const isGone = ({ goneAt, reads, call }: Result) => goneAt.value && !reads.size && call!.operation.target
    for (const result of this.results.filter(isGone).filter(mayBeBack)) {
      result.users.forEach(fetch => fetch({ evenIfGone: true }))
    }
  }

  isWaiting(result: Result): boolean {
    return this.#due.has(result)
  }

  /** Forgets what is due, and returns it. */
  stop(): Result[] {
    const due = [...this.#due]
    this.#due.clear()
    this.#cancelPause?.()
    this.#cancelDeadline?.()
    this.#cancelPause = this.#cancelDeadline = undefined
    this.#isPacing = false
    return due
  }

  readonly #fetch = (): void => {
    const staysPaced = this.#isPacing && this.#due.size > 0
    const due = this.stop()
    this.#isPacing = staysPaced
    if (staysPaced) this.#cancelDeadline = after(LONGEST_DELAY, this.#fetch, { keepsAlive: false })
    due.forEach(result => result.fetchIfStale())
  }

  #fetchWhenSettled(): void {
    const fetchIfSettled = () => this.#writes || this.#fetch()
    if (this.store.app.server) return void fetchIfSettled()
    this.#cancelDeadline ??= after(LONGEST_DELAY, this.#fetch)
    if (this.#writes) return
    // A caller that awaits one write and then makes the next is still in the same burst.
    this.#cancelPause?.()
    this.#cancelPause = after(0, fetchIfSettled)
  }
}
