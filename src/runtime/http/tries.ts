import { after } from '../base/clock'
import { ActionApiError } from '../base/errors'
import { advised } from './advice'
import type { ActionResponse } from './reply'
import { isStream } from './request'
import type { ActionResolvedApi } from './request'
import { retryDelay } from './retry'

export interface TryOptions {
  /** The store and action, for messages. */
  label: string
  retry: number
  /** Any of these ends the exchange, with its reason. */
  signals: AbortSignal[]
}

/** How an exchange ended. A failure has a `response` if a reply came. */
export type Exchange<TResponse = ActionResponse>
  = | { response: TResponse, error?: undefined }
    | { response?: ActionResponse, error: ActionApiError }

/**
 * One try. It calls `onHeaders` once a reply has come, since a refusal's headers may say when to try again. Anything
 * that it throws, other than an `ActionApiError`, counts as a failed connection.
 */
type Try<TResponse> = (signal: AbortSignal, onHeaders: (headers: Headers) => void) => Promise<TResponse>

/** Races `work` against the signals, since it may not watch its own. Leaves no listener behind. */
async function abortable<TResult>(signals: AbortSignal[], work: Promise<TResult>): Promise<TResult> {
  const done = new AbortController()
  try {
    return await new Promise((resolve, reject) => {
      work.then(resolve, reject)
      for (const signal of signals) {
        if (signal.aborted) reject(signal.reason)
        signal.addEventListener('abort', () => reject(signal.reason), { signal: done.signal })
      }
    })
  }
  finally {
    // Without a reason, each abort would build an exception with a stack.
    done.abort(0)
  }
}

function pause(delay: number, signals: AbortSignal[]): Promise<void> {
  let cancel!: () => void
  const elapsed = new Promise<void>((resolve) => {
    cancel = after(delay, resolve)
  })
  return abortable(signals, elapsed).finally(cancel)
}

async function attempt<TResponse>(
  work: Try<TResponse>, timeout: number | undefined, { label, signals }: TryOptions,
): Promise<Exchange<TResponse>> {
  const controller = new AbortController()
  const cancelTimeout = after(timeout || Infinity, () => {
    const message = advised(`no complete reply came within ${timeout} ms`, 'timeout')
    controller.abort(new ActionApiError(`${label}: ${message}.`, { kind: 'timeout' }))
  })

  let headers: Headers | undefined
  try {
    const reply = work(controller.signal, (received) => {
      headers = received
    })
    return { response: await abortable([...signals, controller.signal], reply) }
  }
  catch (cause) {
    controller.abort()
    signals.forEach(signal => signal.throwIfAborted())
    if (cause instanceof ActionApiError) {
      const { status, data } = cause
      return { error: cause, response: status && headers ? { status, headers, data } : undefined }
    }
    // The cause's message is left out, as it may quote a URL that is the server's alone.
    const message = advised('the connection failed', 'network')
    return { error: new ActionApiError(`${label}: ${message}.`, { kind: 'network', cause }) }
  }
  finally {
    cancelTimeout()
  }
}

/** Tries until there is a reply or no retry is left, with a fresh timeout for each try. Throws only if aborted. */
export async function withTries<TResponse>(
  { body, timeout }: Pick<ActionResolvedApi, 'body' | 'timeout'>, options: TryOptions, work: Try<TResponse>,
): Promise<Exchange<TResponse>> {
  const allowed = isStream(body) ? 0 : options.retry
  for (let retries = 0; ; retries++) {
    options.signals.forEach(signal => signal.throwIfAborted())
    const exchange = await attempt(work, timeout, options)
    if (!exchange.error || retries >= allowed) return exchange
    const delay = retryDelay(exchange.error, exchange.response?.headers, retries)
    if (delay === undefined) return exchange
    await pause(delay, options.signals)
  }
}
