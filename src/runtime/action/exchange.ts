import { AbortError, ActionApiError, isError } from '../base/errors'
import { copy } from '../base/value'
import { mergeHeaders } from '../http/headers'
import type { HeadersInput } from '../http/headers'
import type { ActionResponse } from '../http/reply'
import type { ActionResolvedApi } from '../http/request'
import { refusal, send } from '../http/send'
import type { Exchange } from '../http/send'
import { abortedBy } from './lanes'
import type { ApiCall } from './resolve'

const READ_RETRIES = 2

function retriesOf({ host: { app }, options, settings, read }: ApiCall): number {
  // The module option is not taken as asking to repeat a write.
  return +(options.retry ?? settings.retry ?? (read && (app.options.action?.retry ?? (app.server ? 0 : READ_RETRIES))))
}

/** Completes the request, and sends it between its hooks. Nothing is awaited before sending unless user code asks for it. */
async function sendOnce(call: ApiCall, signal: AbortSignal): Promise<Exchange & { request: ActionResolvedApi }> {
  const { host: { app }, label, options: { transformer }, settings: { hooks, maxBytes, maxDepth, endpoint } } = call
  let request: ActionResolvedApi = { ...copy(call.request), signal }
  try {
    const { headers } = app.config
    const configured = typeof headers === 'function' ? app.run(() => headers({ url: request.url, method: request.method })) : headers
    request.headers = mergeHeaders(app.options.action?.headers, configured instanceof Promise ? await configured : configured as HeadersInput, ...call.headers)
    if (transformer?.request) request = app.run(() => transformer.request!(request)) ?? request
  }
  catch (cause) {
    throw refusal(label, cause)
  }

  // Hooks get copies, since they only observe.
  const observe = (name: string, hook: () => unknown) => app.logger.guard(`${label}: the ${name} hook`, () => app.run(hook))
  if (hooks?.pre) await observe('pre', () => hooks.pre!({ request: copy(request) }))
  const post = (error?: Error, response?: ActionResponse) =>
    hooks?.post && observe('post', () => hooks.post!({ request: { ...copy(request), ...(!response && { error }) }, response: copy(response) }))

  const signals = [...new Set([signal, request.signal ?? signal])]
  const needsJson = !transformer?.response && call.commits.some(({ mode, transform }) => !transform && mode !== 'reset' && mode !== 'remove')
  const csrf = call.settings.csrf && !call.read ? { ...call.settings.csrf, endpoint } : undefined
  try {
    const exchange = await send(request, { label, csrf, signals, needsJson, maxBytes, maxDepth, fetch: app.fetch, retry: retriesOf(call) })
    await post(exchange.error, exchange.response)
    return { ...exchange, request }
  }
  catch (thrown) {
    // Anything else is the reason of a signal that `transformer.request` has set.
    const error = isError(thrown, AbortError, ActionApiError) ? thrown : abortedBy(label, request.signal ?? signal)
    await post(error)
    throw error
  }
}

/** Gets the reply to a call. After a 401 it refreshes the credentials and sends the request once more. */
export async function exchange(call: ApiCall, signal: AbortSignal): Promise<{ request: ActionResolvedApi, response: ActionResponse }> {
  const { app } = call.host
  const mayResend = app.refresher()
  let result = await sendOnce(call, signal)
  const { error } = result
  const { refresh } = app.config
  const renew = async () => {
    let renewed = false
    await app.logger.guard('The refresh function', async () => renewed = await app.run(() => refresh!(error!)) !== false)
    return renewed
  }
  if (error?.status === 401 && refresh && !signal.aborted && await mayResend(renew)) {
    signal.throwIfAborted()
    result = await sendOnce(call, signal)
  }
  if (result.error) throw result.error
  return result
}
