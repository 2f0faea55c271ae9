import type { ActionConcurrent } from '../base/constants'
import { AbortError, toError } from '../base/errors'

/** How a run ended. */
export type Ending = { value: unknown, error?: undefined } | { error: Error, value?: undefined }

/** Commits, and returns the call's result. It runs in one tick with the end of the call, and never after an abort. */
export type Land = () => unknown

/** The work behind a call. */
export interface Job {
  label: string
  /** Calls in one lane are subject to each other's strategy. */
  lane: string
  /** `share` joins a run with the same identity, and otherwise runs beside the others. */
  strategy: ActionConcurrent | 'share'
  identity?: string
  read?: boolean
  /** The server made this call, and the job only hands over its ending. */
  replayed?: boolean
  /** Runs once the job has a run of its own, which may still be queued. */
  accept?: (run: Run) => void
  /** Runs when another call joins the run. */
  join?: () => void
  perform: (signal: AbortSignal) => Land | Promise<Land>
  /** Runs once, however the run ends, before its callers hear of it. */
  end?: (ending: Ending) => void
}

export const abortedBy = (label: string, { reason }: AbortSignal) => new AbortError(`${label}: the call was aborted by its signal.`, { cause: reason })

/** One execution of a job, for one or more callers. */
export class Run {
  readonly callers = new Set<(ending: Ending) => void>()
  /** Runs when the callers have heard of the ending. */
  onEnd?: (ending: Ending) => void
  #attempt?: AbortController
  #ended = false

  constructor(readonly job: Job, private readonly leave: (run: Run) => void) {}

  get started(): boolean {
    return !!this.#attempt
  }

  /** Starts the job, or starts it over. */
  start(): void {
    if (this.#ended) return
    this.#attempt?.abort()
    const { signal } = this.#attempt = new AbortController()
    const fail = (error: unknown) => signal.aborted || this.#finish({ error: toError(error) })
    const land = (commit: Land) => {
      if (signal.aborted) return
      // From here on the call has happened: nothing that the commit sets off can cancel or join it.
      this.#ended = true
      let ending: Ending
      try {
        ending = { value: commit() }
      }
      catch (error) {
        ending = { error: toError(error) }
      }
      this.#finish(ending)
    }
    try {
      const performed = this.job.perform(signal)
      if (performed instanceof Promise) performed.then(land, fail)
      else land(performed)
    }
    catch (error) {
      fail(error)
    }
  }

  get active(): boolean {
    return !this.#ended
  }

  abort(error: Error): void {
    if (this.#ended) return
    this.#ended = true
    this.#attempt?.abort(error)
    this.#finish({ error })
  }

  #finish(ending: Ending): void {
    this.#ended = true
    this.job.end?.(ending)
    this.callers.forEach(caller => caller(ending))
    this.onEnd?.(ending)
    this.leave(this)
  }
}

/** The running and queued calls of one store. */
export class Lanes {
  readonly #lanes = new Map<string, Run[]>()

  /** The runs in a lane that have not ended, oldest first. */
  runsIn(lane: string): Run[] {
    return this.#lanes.get(lane)?.filter(run => run.active) ?? []
  }

  /** Adds a run for the job. The caller starts it, unless it is queued. */
  open(job: Job): Run {
    const run = new Run(job, ended => this.#leave(ended))
    this.#lanes.set(job.lane, [...this.#lanes.get(job.lane) ?? [], run])
    return run
  }

  /** Starts a run if nothing that it has to wait for is left. */
  advance(run: Run): void {
    if (!run.started && (run.job.strategy !== 'queue' || this.#lanes.get(run.job.lane)?.[0] === run)) run.start()
  }

  /** Aborts runs from the last to the first, so that none that is queued gets to start. */
  abort(why: string, runs = [...this.#lanes.values()].flat()): void {
    for (const run of [...runs].reverse()) run.abort(new AbortError(`${run.job.label}: the call was ${why}.`))
  }

  #leave(run: Run): void {
    const { lane } = run.job
    const rest = this.#lanes.get(lane)!.filter(other => other !== run)
    if (!rest.length) return void this.#lanes.delete(lane)
    this.#lanes.set(lane, rest)
    if (rest[0]!.job.strategy === 'queue') this.advance(rest[0]!)
  }
}
