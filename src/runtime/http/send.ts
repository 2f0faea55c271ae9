import { after } from '../base/clock'
import { ActionApiError, messageOf } from '../base/errors'
import { advised } from './advice'
import type { CsrfOptions } from './options'
import { readReply } from './reply'
import type { ActionResponse, ReadOptions } from './reply'
import { encodeRequest, isStream } from './request'
import type { ActionResolvedApi, EncodedRequest, EncodeOptions } from './request'
import { retryDelay } from './retry'

export interface FetchInit extends RequestInit {
  headers: Headers
  /** Set on writes only. The app's fetch copies the cookie, since only it knows the app's cookies and origin. */
  csrf?: CsrfOptions & { endpoint?: string }
}

export type Fetch = (url: string, init: FetchInit) => Promise<Response>

export interface SendOptions extends EncodeOptions, ReadOptions {
  fetch: Fetch
  retry: number
  csrf?: FetchInit['csrf']
  /** Any of these ends the exchange, with its reason. */
  signals: AbortSignal[]
}

/** How an exchange ended. A failure has a `response` if a reply came. */
export type Exchange
  = | { response: ActionResponse, error?: undefined }
    | { response?: ActionResponse, error: ActionApiError }

/** Marks an error as thrown before anything was sent. */
export function refusal(label: string, cause: unknown): ActionApiError {
  const reason = messageOf(cause).replace(/\.$/, '')
  return new ActionApiError(`${label}: nothing was sent: ${reason}.`, { kind: 'request', cause })
}

/** Races `work` against the signals, since an in-process request does not watch its own. Leaves no listener behind. */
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

async function attempt(request: ActionResolvedApi, encoded: EncodedRequest, options: SendOptions): Promise<Exchange> {
  const { label, signals, fetch, csrf } = options
  const { timeout } = request
  const controller = new AbortController()
  const cancelTimeout = after(timeout || Infinity, () => {
    const message = advised(`no complete reply came within ${timeout} ms`, 'timeout')
    controller.abort(new ActionApiError(`${label}: ${message}.`, { kind: 'timeout' }))
  })

  let response: Response | undefined
  async function exchange(): Promise<ActionResponse> {
    // The app's fetch may add to the headers, so each try has its own.
    const headers = new Headers(encoded.init.headers)
    response = await fetch(encoded.url, { ...encoded.init, headers, signal: controller.signal, ...csrf && { csrf } })
    return readReply(response, options, request.body)
  }

  try {
    return { response: await abortable([...signals, controller.signal], exchange()) }
  }
  catch (cause) {
    controller.abort()
    signals.forEach(signal => signal.throwIfAborted())
    if (cause instanceof ActionApiError) {
      const { status, data } = cause
      return { error: cause, response: status && response ? { status, headers: response.headers, data } : undefined }
    }
    // The cause's message is left out, as it may quote a URL that is the server's alone.
    const message = advised('the connection failed', 'network')
    return { error: new ActionApiError(`${label}: ${message}.`, { kind: 'network', cause }) }
  }
  finally {
    cancelTimeout()
  }
}

/** Sends a request, with a fresh timeout for each try. Throws only if it cannot be sent or is aborted. */
export async function send(request: ActionResolvedApi, options: SendOptions): Promise<Exchange> {
  let encoded
  try {
    encoded = encodeRequest(request, options)
  }
  catch (cause) {
    throw refusal(options.label, cause)
  }
  const allowed = isStream(encoded.init.body) ? 0 : options.retry
  for (let retries = 0; ; retries++) {
    options.signals.forEach(signal => signal.throwIfAborted())
    const exchange = await attempt(request, encoded, options)
    if (!exchange.error || retries >= allowed) return exchange
    const delay = retryDelay(exchange.error, exchange.response?.headers, retries)
    if (delay === undefined) return exchange
    await pause(delay, options.signals)
  }
}
