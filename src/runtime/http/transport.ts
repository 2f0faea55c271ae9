import { AbortError, abortedBy, ActionApiError, isError } from '../base/errors'
import type { Logger } from '../base/logger'
import { copy } from '../base/value'
import type { ObjectSchema } from '../shape/inspect'
import type { Client } from './client'
import type { ActionHooks, Awaitable } from './config'
import { credentialsFor } from './credentials'
import type { ConfiguredApp } from './credentials'
import { renewingCsrf, STALE_TOKEN } from './csrf-renewal'
import { mergeHeaders } from './headers'
import type { HeadersInput } from './headers'
import type { WireOptions } from './options'
import type { createRefresher } from './refresh'
import type { ActionResponse, ReplyLimits } from './reply'
import { isStream } from './request'
import type { ActionResolvedApi } from './request'
import { refusal, send } from './send'
import type { Exchange, Fetch, SendOptions } from './send'

/** What a transport brings back. */
export interface Reply extends ActionResponse {
  /** As it was sent. */
  request: ActionResolvedApi
  /** Why there is no `data`: there is none to have, it has not changed, or the call did not ask for it. */
  absence?: 'none' | 'unchanged' | 'unasked'
  /** No one else holds `data` or will read it, so its rows may be frozen and stored as they are. */
  isOwned?: boolean
  /** What is committed, where that is not all of `data`, as in a client's `{ data, error }`. */
  content?: { data: unknown }
}

/** What a transport needs of its app. */
export interface TransportApp extends ConfiguredApp {
  readonly server: boolean
  readonly options: { action?: { endpoint?: string, headers?: Record<string, string>, retry?: number | false } }
  readonly logger: Logger
  readonly fetch: Fetch
  readonly refresher: ReturnType<typeof createRefresher>
}

/** What a transport needs of a call. */
export interface SentCall {
  host: { app: TransportApp }
  label: string
  read: boolean
  request: ActionResolvedApi
  /** The definition's and the call's headers. */
  headers: HeadersInput[]
  /** A next page's query, which is sent as it is written. */
  search?: string
  settings: WireOptions & ReplyLimits
    & { endpoint?: string, retry?: number | false, hooks?: ActionHooks, client?: Client }
  options: {
    retry?: number | false
    transformer?: { request?: (request: ActionResolvedApi) => Awaitable<ActionResolvedApi>, response?: unknown }
    onUploadProgress?: SendOptions['onUploadProgress']
    keepalive?: boolean
  }
  definition: { wireShape?: ObjectSchema, references?: { shapeOf: (shape: ObjectSchema) => ObjectSchema } }
  commits: { mode: string, transform?: unknown, model: { definition: { shape: ObjectSchema } } }[]
}

const READ_RETRIES = 2

function retriesOf({ host: { app }, options, settings, read }: SentCall): number {
  const asked = options.retry ?? settings.retry
  // The module option is not taken as asking to repeat a write.
  if (asked !== undefined || !read) return Number(asked ?? 0)
  return Number(app.options.action?.retry ?? (app.server ? 0 : READ_RETRIES))
}

function needsJson({ options, commits }: SentCall): boolean {
  if (options.transformer?.response) return false
  return commits.some(({ mode, transform }) => !transform && mode !== 'reset' && mode !== 'remove')
}

/** A `fieldErrors` that throws is logged, so that the refusal still reaches the caller. */
function customFieldErrors({ host: { app }, label, settings }: SentCall, data: unknown) {
  try {
    return settings.fieldErrors?.(data)
  }
  catch (thrown) {
    app.logger.error(`${label}: fieldErrors threw.`, thrown)
  }
}

function sendOptionsOf(call: SentCall, signals: AbortSignal[]): SendOptions {
  const { app } = call.host
  const { maxBytes, maxDepth, queryFormat, mediaType, csrf, endpoint, client = app.config.client } = call.settings
  const { wireShape: shape = call.commits[0]?.model.definition.shape, references } = call.definition
  return {
    label: call.label,
    fetch: csrf?.url && !call.read ? renewingCsrf(app.fetch, csrf.url) : app.fetch,
    hiddenHost: app.endpoints?.hiddenHost,
    run: work => app.run(work),
    onUploadProgress: call.options.onUploadProgress,
    keepalive: call.options.keepalive,
    retry: retriesOf(call),
    needsJson: needsJson(call),
    csrf: csrf && !call.read ? { ...csrf, endpoint } : undefined,
    search: call.search,
    shape: shape && references && !call.read ? references.shapeOf(shape) : shape,
    fieldErrors: data => customFieldErrors(call, data),
    signals,
    client,
    maxBytes,
    maxDepth,
    queryFormat,
    mediaType,
  }
}

/** Takes a complete request to the server, as `send` does. */
export type Carrier = typeof send

/** Completes the request, and sends it between its hooks. Before sending, only what user code gives is awaited. */
async function sendOnce(
  call: SentCall, signal: AbortSignal, carry: Carrier,
): Promise<Exchange & { request: ActionResolvedApi }> {
  const { host: { app }, label, options: { transformer }, settings: { hooks } } = call
  let request: ActionResolvedApi = { ...copy(call.request), signal }
  try {
    const { headers } = credentialsFor(app, call.settings, request)
    const configured = headers instanceof Promise ? await headers : headers
    request.headers = mergeHeaders(app.options.action?.headers, configured, ...call.headers)
    const changed = transformer?.request && app.run(() => transformer.request!(request))
    request = (changed instanceof Promise ? await changed : changed) ?? request
  }
  catch (cause) {
    throw refusal(label, cause)
  }

  // Hooks get copies, since they only observe.
  const observe = (name: string, hook: () => unknown) =>
    app.logger.guard(`${label}: the ${name} hook`, () => app.run(hook))
  const post = (error?: Error, response?: ActionResponse) => hooks?.post && observe('post', () =>
    hooks.post!({ request: { ...copy(request), ...!response && { error } }, response: copy(response) }))
  if (hooks?.pre) await observe('pre', () => hooks.pre!({ request: copy(request) }))

  const requestSignal = request.signal ?? signal
  try {
    const exchange = await carry(request, sendOptionsOf(call, [...new Set([signal, requestSignal])]))
    await post(exchange.error, exchange.response)
    return { ...exchange, request }
  }
  catch (thrown) {
    // Anything else is the reason of a signal that `transformer.request` has set.
    const error = isError(thrown, AbortError, ActionApiError) ? thrown : abortedBy(label, requestSignal)
    await post(error)
    throw error
  }
}

/** Runs the app's `refresh`, and tells whether it has renewed the credentials. */
export async function renew(app: TransportApp, error: ActionApiError): Promise<boolean> {
  let renewed = false
  await app.logger.guard('The refresh function', async () => {
    renewed = await app.run(() => app.config.refresh!(error)) !== false
  })
  return renewed
}

function absenceOf({ method }: ActionResolvedApi, { status }: ActionResponse): Reply['absence'] {
  if (status === 304) return 'unchanged'
  if (method === 'HEAD') return 'unasked'
  return status === 204 ? 'none' : undefined
}

/** A call's round trip, by any carrier. After a 401 or a 419 it renews the credentials and sends it once more. */
export async function roundTrip(call: SentCall, signal: AbortSignal, carry: Carrier): Promise<Reply> {
  const { app } = call.host
  const refreshed = app.refresher()
  let result = await sendOnce(call, signal, carry)
  const { error, request } = result
  const needsRefresh = (error?.status === 401 || error?.status === STALE_TOKEN) && app.config.refresh && !signal.aborted
  const isRefreshed = needsRefresh && await refreshed(() => renew(app, error))
  const hasNewToken = error?.status === STALE_TOKEN && call.settings.csrf?.url && !call.read
  // A stream is not sent again, but the caller's next one has the new credentials.
  if ((isRefreshed || hasNewToken) && !isStream(request.body)) {
    signal.throwIfAborted()
    result = await sendOnce(call, signal, carry)
  }
  if (result.error) throw result.error
  return { ...result.response, request: result.request, absence: absenceOf(result.request, result.response) }
}

/** The HTTP transport. It owns what it has parsed, unless a client has seen that. Hooks only get copies. */
export async function overHttp(call: SentCall, signal: AbortSignal): Promise<Reply> {
  let isOwned = false
  const reply = await roundTrip(call, signal, (request, options) => {
    isOwned = !options.client
    return send(request, options)
  })
  return { ...reply, isOwned }
}
