import { after, tick } from '../base/clock'
import type { Cache } from './cache'
import type { Result } from './result'
import { isOutdatedBy } from './staleness'
import type { Written } from './staleness'

/** How long writes that never pause can put off a refetch. */
const LONGEST_DELAY = 2000

interface RevalidatingApp {
  readonly server: boolean
  readonly cache: Cache
  /** False where replies are scripted. */
  readonly revalidates: boolean
}

/** Fetches again what the writes of one store have put out of date, once for a whole burst of them. */
export class Revalidation {
  /** Whether the server's data has changed since the page was rendered. */
  hasWritten = false
  /** How many of the running writes add or remove rows, and so shift pages. */
  shiftingWrites = 0

  #writes = 0
  readonly #due = new Set<Result>()
  #cancelPause?: () => void
  #cancelDeadline?: () => void

  constructor(private readonly app: RevalidatingApp) {}

  /** Counts a write as running. The returned function ends it, with what it did unless it was refused. */
  begin({ shifts = false } = {}): (written?: Written) => void {
    this.#writes++
    if (shifts) this.shiftingWrites++
    return (written) => {
      this.#writes--
      if (shifts) this.shiftingWrites--
      this.hasWritten ||= !!written
      this.outdate(written ? [...this.app.cache.results].filter(result => isOutdatedBy(result, written)) : [])
    }
  }

  /** Those that a query shows are fetched when the writes have settled, and the rest on their next use. */
  outdate(results: readonly Result[]): void {
    if (!this.app.revalidates) return
    for (const result of results) {
      result.outdated = tick()
      result.mayBeEmpty = true
      if (!result.users.size || result.gone.value) continue
      this.#due.add(result)
      result.due.value = true
    }
    if (this.#due.size) this.#schedule()
  }

  isWaiting(result: Result): boolean {
    return this.#due.has(result)
  }

  /** Forgets what is due. */
  stop(): Result[] {
    const due = [...this.#due]
    this.#due.clear()
    this.#cancelPause?.()
    this.#cancelDeadline?.()
    this.#cancelPause = this.#cancelDeadline = undefined
    return due
  }

  #schedule(): void {
    const flush = () => this.stop().forEach(result => result.refetch())
    const flushIfSettled = () => this.#writes || flush()
    if (this.app.server) return void flushIfSettled()
    this.#cancelDeadline ??= after(LONGEST_DELAY, flush)
    if (this.#writes) return
    // A caller that awaits one write and then makes the next is still in the same burst.
    this.#cancelPause?.()
    this.#cancelPause = after(0, flushIfSettled)
  }
}
