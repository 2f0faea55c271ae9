import { after, tick } from '../base/clock'
import type { Result } from '../cache/result'
import type { Instance } from '../store/instance'

/** Leaves time to send the request within two seconds. */
const PAUSE = 1950

/** Has stale results fetched again: at once after a quiet time, and then once every two seconds. */
export class Pacer {
  /** The results that wait for the pause to end, and when each last went out of date. */
  readonly #waiting = new Map<Result, number>()
  #cancelPause?: () => void

  constructor(private readonly instance: Instance) {}

  outdate(results: readonly Result[]): void {
    if (!results.length) return
    const isInUse = ({ users, reads }: Result) => users.size > 0 || reads.size > 0
    this.instance.revalidation.outdate(results.filter(result => !isInUse(result)))
    results.filter(isInUse).forEach(result => this.#waiting.set(result, tick()))
    if (!this.#cancelPause) this.#flushAndPause()
  }

  /** What is stale stays so after the source has ended. */
  dispose(): void {
    this.#cancelPause?.()
    this.#flush()
  }

  #flush(): boolean {
    // A further page is newer than the pages before it.
    const due = [...this.#waiting].filter(([result, since]) => result.isPaged || result.sent < since)
    this.#waiting.clear()
    this.instance.revalidation.outdate(due.map(([result]) => result))
    return due.length > 0
  }

  #flushAndPause(): void {
    this.#cancelPause = this.#flush() ? after(PAUSE, () => this.#flushAndPause(), { keepsAlive: false }) : undefined
  }
}
