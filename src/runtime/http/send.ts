import { createFetch } from 'ofetch'
import { after } from '../base/clock'
import { ActionApiError, messageOf } from '../base/errors'
import type { CsrfOptions } from './options'
import { readReply } from './reply'
import type { ActionResponse, ReadOptions } from './reply'
import { encodeRequest } from './request'
import type { ActionResolvedApi } from './request'

export interface FetchInit extends RequestInit {
  headers: Headers
  /** Set on writes only. The app's fetch copies the cookie, since only it knows the app's cookies and origin. */
  csrf?: CsrfOptions & { endpoint?: string }
}

export type Fetch = (url: string, init: FetchInit) => Promise<Response>

export interface SendOptions extends ReadOptions {
  fetch: Fetch
  retry: number
  csrf?: FetchInit['csrf']
  /** Any of these ends the exchange, with its reason. */
  signals: AbortSignal[]
}

/** How an exchange ended. A failure has a `response` if a reply came. */
export type Exchange = { response: ActionResponse, error?: undefined } | { response?: ActionResponse, error: ActionApiError }

const RETRIED = [408, 425, 429, 500, 502, 503, 504]
const FIRST_WAIT = 200
const LONGEST_WAIT = 30_000

/** Marks an error as thrown before anything was sent. */
export const refusal = (label: string, cause: unknown) => new ActionApiError(`${label}: nothing was sent: ${messageOf(cause).replace(/\.$/, '')}.`, { kind: 'request', cause })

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
    done.abort(0)
  }
}

async function attempt({ url, init }: ReturnType<typeof encodeRequest>, timeout: number | undefined, options: SendOptions): Promise<Exchange> {
  const { label, signals } = options
  const controller = new AbortController()
  const cancelTimeout = after(timeout || Infinity, () =>
    controller.abort(new ActionApiError(`${label}: no complete reply came within ${timeout} ms. Try again, or raise \`timeout\`.`, { kind: 'timeout' })))
  let response: Response | undefined
  const exchange = async () => {
    const { fetch, csrf } = options
    const sent = { ...init, signal: controller.signal, ...csrf && { csrf } }
    // ofetch's own timeout, retry and parsing are off: its timeout yields to a signal and misses the body.
    response = await createFetch({ fetch: fetch as typeof globalThis.fetch })
      .raw(url, { ...sent, retry: false, ignoreResponseError: true, responseType: 'stream' })
    return readReply(response, options)
  }
  try {
    return { response: await abortable([...signals, controller.signal], exchange()) }
  }
  catch (cause) {
    controller.abort()
    signals.forEach(signal => signal.throwIfAborted())
    // The cause's message is left out, as it quotes a URL that may be the server's alone.
    const error = cause instanceof ActionApiError
      ? cause
      : new ActionApiError(`${label}: the connection failed. Check the network and the endpoint.`, { kind: 'network', cause })
    return { error, response: error.status && response ? { status: error.status, headers: response.headers, data: error.data } : undefined }
  }
  finally {
    cancelTimeout()
  }
}

/** The wait that `Retry-After` asks for. A date is measured against the server's clock where it is known, since the browser's may be off. */
function askedDelay(headers: Headers): number {
  const asked = headers.get('retry-after') ?? '0'
  return Number.isNaN(+asked) ? Date.parse(asked) - (Date.parse(headers.get('date')!) || Date.now()) : +asked * 1000
}

/** How long to wait before the next try, or `Infinity` if there should be none. */
function delayAfter({ error, response }: Exchange, tries: number): number {
  const mayPass = error?.kind === 'http' ? RETRIED.includes(error.status!) : error?.kind === 'network' || error?.kind === 'timeout'
  if (!mayPass) return Infinity
  const backoff = Math.min(FIRST_WAIT * 2 ** tries * (1 + Math.random() / 2), LONGEST_WAIT)
  return Math.max(backoff, (response && askedDelay(response.headers)) || 0)
}

/** Sends a request, with a fresh timeout for each try. Throws only if it cannot be sent or is aborted. */
export async function send(request: ActionResolvedApi, options: SendOptions): Promise<Exchange> {
  let encoded
  try {
    encoded = encodeRequest(request)
  }
  catch (cause) {
    throw refusal(options.label, cause)
  }
  for (let tries = 0; ; tries++) {
    options.signals.forEach(signal => signal.throwIfAborted())
    const exchange = await attempt(encoded, request.timeout, options)
    const delay = delayAfter(exchange, tries)
    if (tries >= options.retry || delay > LONGEST_WAIT) return exchange
    let cancel!: () => void
    await abortable(options.signals, new Promise<void>(resolve => cancel = after(delay, resolve))).finally(cancel)
  }
}
