import { EVENTS } from '@harlem/core'
import { AbortError, abortedBy, ActionApiError, ActionConcurrentError } from '../base/errors'
import { stableKey } from '../base/key'
import { batch, untracked } from '../base/reactivity'
import type { Results } from '../cache/result'
import { advised } from '../commit/advice'
import { isRead } from '../http/request'
import { refusal } from '../http/send'
import type { CalledAction, CallSite } from './call'
import type { Action, ActionDefinition } from './definition'
import type { ActionHost } from './host'
import { handlerError, prepareApiCall, prepareHandlerCall } from './prepare'
import type { AnyCallOptions } from './prepare'
import { ABANDONED } from './queues'
import type { Ending, PreparedCall, Queues, RunningCall } from './queues'
import { createStatus, trackCall } from './status'

/** One call, as its caller made it. */
interface Caller {
  options: AnyCallOptions
  site: CallSite
  settle: (ending: Ending) => void
}

/** A failure that passes through a handler has been reported already. */
const reported = new WeakSet<Error>()

/** A server's messages go into the page, and may quote a URL that is the server's alone. `cause` and `data` keep it. */
function hideUrls(error: Error): void {
  Reflect.set(error, 'message', error.message.replace(/\bhttps?:\/\/[^\s"')]+/g, '<url>'))
}

/** One action of one app: it applies the concurrency rule and keeps the status. */
export class Runner implements CalledAction {
  readonly label: string
  readonly state: ReturnType<typeof createStatus>
  readonly results: Results
  readonly replays: boolean
  readonly action: Action

  constructor(
    readonly host: ActionHost,
    readonly name: string,
    readonly definition: ActionDefinition,
    private readonly queues: Queues,
  ) {
    this.label = `${host.name}.${name}`
    this.results = { byKey: new Map(), unused: new Set(), all: host.app.cache.results }
    this.replays = (definition.type === 'api' ? definition.request : definition.options).replay !== false
    this.state = createStatus(host.app.page.statusOf?.(host.name, name))
    this.action = Object.assign((options?: object) => this.call(options), this.state, { actionType: definition.type })
  }

  queueOf(key: unknown): string {
    // A route gives an identifier as text, and a row gives it as a number.
    return `${this.name}\0${typeof key === 'string' ? key : stableKey(key)}`
  }

  call(options: AnyCallOptions = {}, site: CallSite = {}): Promise<unknown> {
    return new Promise((resolve, reject) => untracked(() => {
      const call = this.#prepare(options, site)
      site.prepared?.(call)
      this.#admit(call, { options, site, settle: ({ value, error }) => error ? reject(error) : resolve(value) })
    }))
  }

  #prepare(options: AnyCallOptions, site: CallSite): PreparedCall {
    const { definition, label } = this
    const isApi = definition.type === 'api'
    try {
      if (isApi) return prepareApiCall(this, definition, options, site)
      return prepareHandlerCall(this, definition, options, site)
    }
    catch (cause) {
      // A call that cannot be prepared fails like any other, and disturbs none.
      const perform = () => {
        if (!isApi) throw handlerError(label, cause)
        throw cause instanceof ActionApiError ? cause : refusal(label, cause)
      }
      return { label, queue: '', strategy: 'allow', read: isApi && isRead(String(definition.request.method)), perform }
    }
  }

  /** Applies the concurrency rule: the call is refused, joins another, or gets a place of its own. */
  #admit(call: PreparedCall, caller: Caller): void {
    const { strategy, identity } = call
    const { signal } = caller.options
    const others = strategy === 'allow' || strategy === 'queue' ? [] : this.queues.callsIn(call.queue)
    if (signal?.aborted) throw abortedBy(this.label, signal)
    if (strategy === 'block' && others.length) throw this.#block(call, caller, others)

    const isShared = (other: RunningCall) => strategy === 'share' && other.call.identity === identity
    const joined = strategy === 'skip' ? others.at(-1) : others.findLast(isShared)
    const running = joined ?? this.queues.add(call)
    // Synchronous watchers of the status run after the batch, and may end the call.
    batch(() => this.#attach(caller, running, call))
    if (!running.active) return void this.host.app.activity.delete(running.call)
    if (joined) return joined.call.identity === identity ? call.join?.() : undefined

    this.#observe(running, caller.options)
    if (strategy === 'cancel') this.queues.abort('cancelled by a newer one', others)
    if (call.read && this.host.app.isAbandoned) this.queues.abort(ABANDONED, [running])
    if (running.active) call.accept?.(() => running.started && running.start())
    this.queues.advance(running)
  }

  /** A double click loses nothing by being blocked. Any other call must not go unnoticed. */
  #block({ input }: PreparedCall, { options, site }: Caller, others: RunningCall[]): Error {
    const error = new ActionConcurrentError(`${this.label}: ${advised('another call is still running', 'blocked')}.`)
    const repeats = ({ call }: RunningCall) => call.input === input || stableKey(call.input) === stableKey(input)
    if (site.isQuiet && !others.some(repeats)) trackCall(options.bind ?? this.state)(error)
    return error
  }

  /** Counts a caller as waiting, until the call ends or its own signal does. The last caller to leave ends the call. */
  #attach({ options, site, settle }: Caller, running: RunningCall, call: PreparedCall): void {
    const { signal, bind, background } = options
    const endStatus = trackCall(bind ?? this.state, { read: call.read, background })
    const { server } = this.host.app
    function hear(ending: Ending) {
      if (server && ending.error) hideUrls(ending.error)
      signal?.removeEventListener('abort', leave)
      settle(ending)
      endStatus(ending.error instanceof AbortError ? undefined : ending.error ?? null)
      site.ended?.()
    }
    function leave() {
      if (!running.active) return
      const error = abortedBy(call.label, signal!)
      // The call ends before its last caller hears of it, or a watcher of the status would find it still in its way.
      if (running.callers.size === 1) return running.abort(error)
      running.callers.delete(hear)
      hear({ error })
    }
    running.callers.add(hear)
    if (!site.isPrefetch) this.host.app.activity.set(running.call, this.host)
    signal?.addEventListener('abort', leave)
    site.accepted?.()
  }

  /** Tells triggers, plugins and `onError` about a call. */
  #observe(running: RunningCall, options: AnyCallOptions): void {
    const { host, name } = this
    const { app } = host
    const payload = this.definition.type === 'api' ? options : options.payload
    running.onEnd = ({ value, error }) => {
      const wasAwaited = app.activity.delete(running.call)
      app.logger.debug(`${this.label} ${error ? 'failed' : 'succeeded'}.`)
      const isFailure = wasAwaited && error && !(error instanceof AbortError) && !running.call.replayed
      if (isFailure && !reported.has(error)) {
        reported.add(error)
        const context = { store: host.name, action: name }
        app.logger.guard('onError', () => app.run(() => app.config.onError?.(error, context)))
      }
      host.emit(error ? EVENTS.action.error : EVENTS.action.success, name, payload, error ?? value)
      host.emit(EVENTS.action.after, name, payload, value)
    }
    host.emit(EVENTS.action.before, name, payload)
  }
}
