import { AbortError, ActionApiError, isError } from '../base/errors'
import { copy } from '../base/value'
import { mergeHeaders } from '../http/headers'
import type { HeadersInput } from '../http/headers'
import type { ActionResponse } from '../http/reply'
import { isStream } from '../http/request'
import type { ActionResolvedApi } from '../http/request'
import { refusal, send } from '../http/send'
import type { Exchange, SendOptions } from '../http/send'
import type { ApiCall } from './call'
import { abortedBy } from './queues'

const READ_RETRIES = 2

function retriesOf({ host: { app }, options, settings, read }: ApiCall): number {
  const asked = options.retry ?? settings.retry
  // The module option is not taken as asking to repeat a write.
  if (asked !== undefined || !read) return Number(asked ?? 0)
  return Number(app.options.action?.retry ?? (app.server ? 0 : READ_RETRIES))
}

function needsJson({ options, commits }: ApiCall): boolean {
  if (options.transformer?.response) return false
  return commits.some(({ mode, transform }) => !transform && mode !== 'reset' && mode !== 'remove')
}

/** A `fieldErrors` that throws is logged, so that the refusal still reaches the caller. */
function customFieldErrors({ host: { app }, label, settings }: ApiCall, data: unknown) {
  try {
    return settings.fieldErrors?.(data)
  }
  catch (thrown) {
    app.logger.error(`${label}: fieldErrors threw.`, thrown)
  }
}

function sendOptionsOf(call: ApiCall, signals: AbortSignal[]): SendOptions {
  const { maxBytes, maxDepth, queryFormat, mediaType, csrf, endpoint } = call.settings
  return {
    label: call.label,
    fetch: call.host.app.fetch,
    retry: retriesOf(call),
    needsJson: needsJson(call),
    csrf: csrf && !call.read ? { ...csrf, endpoint } : undefined,
    search: call.search,
    shape: call.definition.wireShape ?? call.commits[0]?.model.definition.shape,
    fieldErrors: data => customFieldErrors(call, data),
    signals,
    maxBytes,
    maxDepth,
    queryFormat,
    mediaType,
  }
}

/** Completes the request, and sends it between its hooks. Before sending, only what user code gives is awaited. */
async function sendOnce(call: ApiCall, signal: AbortSignal): Promise<Exchange & { request: ActionResolvedApi }> {
  const { host: { app }, label, options: { transformer }, settings: { hooks } } = call
  let request: ActionResolvedApi = { ...copy(call.request), signal }
  try {
    const { headers } = app.config
    const { url, method } = request
    const given = typeof headers === 'function' ? app.run(() => headers({ url, method })) : headers
    const configured = given instanceof Promise ? await given : given as HeadersInput
    request.headers = mergeHeaders(app.options.action?.headers, configured, ...call.headers)
    if (transformer?.request) request = app.run(() => transformer.request!(request)) ?? request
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
    const exchange = await send(request, sendOptionsOf(call, [...new Set([signal, requestSignal])]))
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
export async function renew({ app }: ApiCall['host'], error: ActionApiError): Promise<boolean> {
  let renewed = false
  await app.logger.guard('The refresh function', async () => {
    renewed = await app.run(() => app.config.refresh!(error)) !== false
  })
  return renewed
}

/** Gets the reply to a call. After a 401 it refreshes the credentials and sends the request once more. */
export async function exchange(
  call: ApiCall, signal: AbortSignal,
): Promise<{ request: ActionResolvedApi, response: ActionResponse }> {
  const { app } = call.host
  const refreshed = app.refresher()
  let result = await sendOnce(call, signal)
  const { error, request } = result
  const needsRefresh = error?.status === 401 && app.config.refresh && !signal.aborted
  // A stream is not sent again, but the caller's next one has the new credentials.
  if (needsRefresh && await refreshed(() => renew(call.host, error)) && !isStream(request.body)) {
    signal.throwIfAborted()
    result = await sendOnce(call, signal)
  }
  if (result.error) throw result.error
  return result
}
