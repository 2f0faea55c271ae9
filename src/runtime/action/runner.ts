import { EVENTS } from '@harlem/core'
import { AbortError, ActionConcurrentError } from '../base/errors'
import { stableKey } from '../base/key'
import { batch, untracked } from '../base/reactivity'
import { isRead } from '../http/request'
import { refusal } from '../http/send'
import { createApiJob } from './api-job'
import { Cache } from './cache'
import type { Action, ActionDefinition } from './definition'
import { createHandlerJob, handlerError } from './handler-job'
import type { ActionHost } from './host'
import { abortedBy } from './lanes'
import type { Ending, Job, Lanes, Run } from './lanes'
import type { ActionCallOptions } from './options'
import { createStatus, trackCall } from './status'
import type { Via } from './via'

export type AnyCallOptions = ActionCallOptions & { payload?: unknown }

/** One call, as its caller made it. */
interface Caller {
  options: AnyCallOptions
  via: Via
  settle: (ending: Ending) => void
}

/** A failure that passes through a handler has been reported already. */
const reported = new WeakSet<Error>()

/** A server's messages go into the page, and may quote a fetch error or an API that names a URL of its own. `cause` and `data` keep it. */
const hideUrls = (error: Error) => Reflect.set(error, 'message', error.message.replace(/\bhttps?:\/\/[^\s"')]+/g, '<url>'))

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
      const job = this.#jobFor(options, via)
      via.prepared?.(job)
      this.#admit(job, { options, via, settle: ({ value, error }) => error ? reject(error) : resolve(value) })
    }))
  }

  #jobFor(options: AnyCallOptions, via: Via): Job {
    const { definition, label } = this
    const isApi = definition.type === 'api'
    try {
      return isApi ? createApiJob(this, definition, options, via) : createHandlerJob(this, definition, options, via)
    }
    catch (cause) {
      // A call that cannot be prepared fails like any other, and disturbs none.
      const perform = () => {
        throw isApi ? refusal(label, cause) : handlerError(label, cause)
      }
      return { label, lane: '', strategy: 'allow', read: isApi && isRead(String(definition.request.method)), perform }
    }
  }

  /** Applies the concurrency rule: the call is refused, joins a run, or gets one of its own. */
  #admit(job: Job, caller: Caller): void {
    const { strategy } = job
    const others = this.lanes.runsIn(job.lane)
    if (caller.options.signal?.aborted) throw abortedBy(this.label, caller.options.signal)
    if (strategy === 'block' && others.length) {
      throw new ActionConcurrentError(`${this.label}: another call is still running. Wait for it, or set \`concurrent\` or \`concurrentKey\`.`)
    }
    const joined = others.findLast(other => strategy === 'skip' || (strategy === 'share' && other.job.identity === job.identity))
    const run = joined ?? this.lanes.open(job)
    // Synchronous watchers of the status run after the batch, and may end the run.
    batch(() => this.#attach(caller, run, job))
    if (!run.active) return
    if (joined) return joined.job.join?.()

    this.#observe(run, caller.options)
    if (strategy === 'cancel') this.lanes.abort('cancelled by a newer one', others)
    if (run.active) job.accept?.(run)
    this.lanes.advance(run)
  }

  /** Counts a caller as waiting, until the run ends or its own signal does. The last caller to leave ends the run. */
  #attach({ options: { signal, bind, background }, via, settle }: Caller, run: Run, job: Job): void {
    const endStatus = trackCall(bind ?? this.state, !!job.read, background)
    const { server } = this.host.app
    function hear(ending: Ending) {
      if (server && ending.error) hideUrls(ending.error)
      signal?.removeEventListener('abort', leave)
      settle(ending)
      endStatus(ending.error instanceof AbortError ? undefined : ending.error ?? null)
      via.ended?.()
    }
    function leave() {
      if (!run.active) return
      const error = abortedBy(job.label, signal!)
      // The run ends before its last caller hears of it, or a watcher of the status would find it still in its way.
      if (run.callers.size === 1) return run.abort(error)
      run.callers.delete(hear)
      hear({ error })
    }
    run.callers.add(hear)
    signal?.addEventListener('abort', leave)
    via.accepted?.()
  }

  /** Tells triggers, plugins and `onError` about a run. */
  #observe(run: Run, options: AnyCallOptions): void {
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
