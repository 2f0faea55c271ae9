import type { ActionConcurrent } from '../base/constants'
import { AbortError, toError } from '../base/errors'

/** How a call ended. */
export type Ending = { value: unknown, error?: undefined } | { error: Error, value?: undefined }

/** Commits, and returns the call's result. It runs in one tick with the end of the call, and never after an abort. */
export type Land = () => unknown

/** A call that is ready to run. */
export interface PreparedCall {
  label: string
  /** Calls in one queue are subject to each other's strategy. */
  queue: string
  /** `share` joins a call with the same identity, and otherwise runs beside the others. */
  strategy: ActionConcurrent | 'share'
  identity?: string
  /** What its caller passed. */
  input?: unknown
  read?: boolean
  /** The server made this call, and this one only hands over its ending. */
  replayed?: boolean
  /** Runs in place of the rest if the call joins an identical one. */
  join?: () => void
  /** Runs once the call has a place in its queue. `restart` starts it over, if it has started. */
  accept?: (restart: () => void) => void
  perform: (signal: AbortSignal) => Land | Promise<Land>
  /** Runs once, however the call ends, before its callers hear of it. */
  end?: (ending: Ending) => void
}

export const ABANDONED = 'aborted, because the visitor has left'

/** A call in its queue, for one or more callers. */
export class RunningCall {
  readonly callers = new Set<(ending: Ending) => void>()
  /** Runs when the callers have heard of the ending. */
  onEnd?: (ending: Ending) => void
  active = true
  #attempt?: AbortController

  constructor(readonly call: PreparedCall, private readonly leave: () => void) {}

  get started(): boolean {
    return !!this.#attempt
  }

  /** Starts the call, or starts it over. */
  start(): void {
    if (!this.active) return
    this.#attempt?.abort()
    this.#attempt = new AbortController()
    const { signal } = this.#attempt
    const fail = (error: unknown) => signal.aborted || this.#finish({ error: toError(error) })
    const land = (commit: Land) => signal.aborted || this.#land(commit)
    try {
      const performed = this.call.perform(signal)
      if (performed instanceof Promise) performed.then(land, fail)
      else land(performed)
    }
    catch (error) {
      fail(error)
    }
  }

  abort(error: Error): void {
    if (!this.active) return
    this.active = false
    this.#attempt?.abort(error)
    this.#finish({ error })
  }

  #land(commit: Land): void {
    // From here on the call has happened: nothing that the commit sets off can cancel or join it.
    this.active = false
    let ending: Ending
    try {
      ending = { value: commit() }
    }
    catch (error) {
      ending = { error: toError(error) }
    }
    this.#finish(ending)
  }

  #finish(ending: Ending): void {
    this.active = false
    this.call.end?.(ending)
    this.callers.forEach(caller => caller(ending))
    this.onEnd?.(ending)
    this.leave()
  }
}

/** The running and waiting calls of one store. */
export class Queues {
  readonly #queues = new Map<string, Set<RunningCall>>()

  all(): RunningCall[] {
    return [...this.#queues.values()].flatMap(queue => [...queue])
  }

  /** The calls in a queue that have not ended, oldest first. */
  callsIn(name: string): RunningCall[] {
    return [...this.#queues.get(name) ?? []].filter(running => running.active)
  }

  /** Gives a call a place. It starts with `advance`. */
  add(call: PreparedCall): RunningCall {
    const queue = this.#queues.get(call.queue) ?? new Set()
    const running = new RunningCall(call, () => {
      queue.delete(running)
      const [next] = queue
      if (!next) this.#queues.delete(call.queue)
      else if (next.call.strategy === 'queue') this.advance(next)
    })
    this.#queues.set(call.queue, queue.add(running))
    return running
  }

  /** Starts a call if nothing that it has to wait for is left. */
  advance(running: RunningCall): void {
    const [first] = this.#queues.get(running.call.queue) ?? []
    if (!running.started && (running.call.strategy !== 'queue' || first === running)) running.start()
  }

  /** Aborts calls from the last to the first, so that none that waits gets to start. */
  abort(why: string, calls = this.all()): void {
    for (const running of calls.reverse()) running.abort(new AbortError(`${running.call.label}: the call was ${why}.`))
  }
}
