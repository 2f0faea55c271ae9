import { EVENTS } from '@harlem/core'
import { AbortError, ActionConcurrentError, ActionHandlerError, toError } from '../base/errors'
import { stableKey } from '../base/key'
import { untracked } from '../base/reactivity'
import { isRead } from '../http/request'
import { refusal } from '../http/send'
import { createApiJob } from './api-job'
import { Cache } from './cache'
import type { Action, ActionDefinition } from './definition'
import { createHandlerJob } from './handler-job'
import type { ActionHost } from './host'
import { abortError } from './lanes'
import type { Ending, Job, Lanes, Run } from './lanes'
import type { ActionCallOptions } from './options'
import { createStatus, trackCall } from './status'
import type { Via } from './via'

export type AnyCallOptions = ActionCallOptions & { payload?: unknown }

/** A failure that passes through a handler has been reported already. */
const reported = new WeakSet<Error>()

/** One action of one app: it applies the concurrency rule and keeps the status. */
export class Runner {
  readonly label: string
  readonly state: ReturnType<typeof createStatus>
  readonly cache: Cache
  readonly action: Action

  constructor(readonly host: ActionHost, readonly name: string, readonly definition: ActionDefinition, private readonly lanes: Lanes) {
    this.label = `${host.name}.${name}`
    this.cache = new Cache(host.app.tagged)
    this.state = createStatus(host.app.page.statusOf?.(host.name, name))
    this.action = Object.assign((options?: object) => this.call(options), this.state, { actionType: definition.type })
  }

  /** Whether the action's results travel in the server's page. */
  get replays(): boolean {
    return (this.definition.type === 'api' ? this.definition.request : this.definition.options).replay !== false
  }

  /** The lane for a call with this `concurrentKey`. */
  laneOf(key: unknown): string {
    // A route gives an identifier as text, and a row gives it as a number.
    return `${this.name}\0${typeof key === 'string' ? key : stableKey(key)}`
  }

  call(options: AnyCallOptions = {}, via: Via = {}): Promise<unknown> {
    return new Promise((resolve, reject) => untracked(() => {
      const { signal, bind, background } = options
      const aborted = () => abortError(this.label, 'aborted by its signal', signal!.reason)
      const job = this.jobFor(options, via)
      via.prepared?.(job)
      if (signal?.aborted) return reject(aborted())

      const others = this.lanes.runsIn(job.lane)
      if (job.strategy === 'block' && others.length) {
        return reject(new ActionConcurrentError(`${this.label}: another call is still running. Wait for it, or set \`concurrent\` or \`concurrentKey\`.`))
      }
      const joined = others.findLast(other => job.strategy === 'skip' || (job.strategy === 'share' && other.job.identity === job.identity))
      const run = joined ?? this.lanes.open(job)

      const leave = () => {
        if (!run.active) return
        run.callers.delete(hear)
        hear({ error: aborted() })
        if (!run.callers.size) run.abort(aborted())
      }
      let endCall: ReturnType<typeof trackCall> | undefined = undefined
      function hear({ value, error }: Ending) {
        signal?.removeEventListener('abort', leave)
        endCall?.(error instanceof AbortError ? undefined : error ?? null)
        via.ended?.()
        if (error) reject(error)
        else resolve(value)
      }
      run.callers.add(hear)
      signal?.addEventListener('abort', leave)
      via.accepted?.()
      endCall = trackCall(bind ?? this.state, !!job.read, background)
      // A synchronous watcher of the status may have ended the run already.
      if (!run.active) return endCall()
      if (joined) return joined.job.join?.()

      this.observe(run, options)
      if (job.strategy === 'cancel') this.lanes.abort('cancelled by a newer one', others)
      if (run.active) job.accept?.(run)
      this.lanes.advance(run)
    }))
  }

  private jobFor(options: AnyCallOptions, via: Via): Job {
    const { definition } = this
    try {
      return definition.type === 'api' ? createApiJob(this, definition, options, via) : createHandlerJob(this, definition, options, via)
    }
    catch (thrown) {
      // A call that cannot be prepared fails like any other, and disturbs none.
      const read = definition.type === 'api' && isRead(String(definition.request.method))
      const perform = () => {
        throw definition.type === 'api' ? refusal(this.label, thrown) : toError(thrown, ActionHandlerError)
      }
      return { label: this.label, lane: '', strategy: 'allow', read, perform }
    }
  }

  /** Tells triggers, plugins and `onError` about a run. */
  private observe(run: Run, options: AnyCallOptions): void {
    const { host, name } = this
    const { app } = host
    const payload = this.definition.type === 'api' ? options : options.payload
    run.onEnd = ({ value, error }) => {
      app.logger.debug(`${this.label} ${error ? 'failed' : 'succeeded'}.`)
      if (error && !(error instanceof AbortError) && !reported.has(error) && !run.job.replayed) {
        reported.add(error)
        app.logger.guard('onError', () => app.run(() => app.config.onError?.(error, { store: host.name, action: name })))
      }
      host.emit(error ? EVENTS.action.error : EVENTS.action.success, name, payload, error ?? value)
      host.emit(EVENTS.action.after, name, payload, value)
    }
    host.emit(EVENTS.action.before, name, payload)
  }
}
