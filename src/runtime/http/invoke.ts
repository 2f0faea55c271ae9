import { ActionApiError } from '../base/errors'
import { copy } from '../base/value'
import type { Fields } from '../base/value'
import { advised } from './advice'
import { bodyOfError, fieldsOfPostgrest } from './client-errors'
import { isContainer } from './json'
import { refusedError } from './refused'
import { MAX_DEPTH, readReply } from './reply'
import type { ActionResponse, ReadOptions } from './reply'
import { headersOf, isResponse, isResult, plainOf, statusOf } from './result'
import { withoutSecrets } from './secrets'
import { withTries } from './tries'
import type { Exchange, TryOptions } from './tries'

/** What a source's function is called with. */
export interface SourceCall<TParams = Fields, TQuery = Fields, TBody = unknown> {
  params: TParams
  query: TQuery
  /** With its aliases and codecs applied, and not turned into JSON. */
  body: TBody
  headers: Record<string, string>
  /** Aborted when the call is, or when its time is up. */
  signal: AbortSignal
}

export interface Invocation extends Omit<SourceCall, 'signal' | 'body'> {
  body?: unknown
  /** In milliseconds, for each try. `0` is none. */
  timeout?: number
}

export interface InvokeOptions extends TryOptions, ReadOptions {
  /** Runs a callback at once, in the app's context. */
  run: <TResult>(callback: () => TResult) => TResult
  /** The shape of the reply's rows, which tells a row from a `{ data, error }`. It is `shape` unless given. */
  replyShape?: ReadOptions['shape']
}

export interface SourceResponse extends ActionResponse {
  /** All that the function gave, for `meta` and `next`. It differs from `data` for a `{ data, error }`. */
  whole: unknown
}

/** Node and Chromium give up on a silent server after five minutes, and nothing else would end a silent function. */
const DEFAULT_TIMEOUT = 300_000
const NO_CONTENT = 204

/** Instances are not entered: they are not copied either, and an SDK's may refer to the whole client. */
function nestsDeeper(value: unknown, levels: number): boolean {
  return isContainer(value) && (levels < 1 || Object.values(value).some(item => nestsDeeper(item, levels - 1)))
}

/** The store's copy of a function's value, so that the client's own objects are never frozen or changed. */
function ownCopy<TValue>(value: TValue, { label, maxDepth = MAX_DEPTH }: InvokeOptions): TValue {
  let copied
  try {
    copied = copy(value)
  }
  catch (cause) {
    const message = advised('the function\'s result is circular or cannot be read', 'circular')
    throw new ActionApiError(`${label}: ${message}.`, { kind: 'limit', cause })
  }
  if (!nestsDeeper(copied, maxDepth)) return copied
  const message = advised(`the function's result nests deeper than ${maxDepth} levels`, 'depth')
  throw new ActionApiError(`${label}: ${message}.`, { kind: 'limit' })
}

/** Only the name of an error is quoted, since its message may hold the client's secrets. */
function describe(cause: unknown): string {
  if (!(cause instanceof Error)) return 'a value that is no Error'
  return /^\w{1,40}$/.test(cause.name) ? cause.name : 'Error'
}

/** The error for what a function threw, or for the `error` of its `result`. */
function failureOf(cause: unknown, sent: unknown, options: InvokeOptions, result?: Fields): ActionApiError {
  // A result's status is the reply's own, whereas its error may be a body with a `status` of another meaning.
  const status = statusOf(result) ?? statusOf(cause)
  if (!status) {
    const what = result ? 'gave an error with no status' : `failed with ${describe(cause)}`
    const message = advised(`the function ${what}`, 'thrown')
    return new ActionApiError(`${options.label}: ${message}.`, { kind: 'network', cause })
  }
  const { response, statusText = response?.statusText } = Object(result ?? cause)
  const data = withoutSecrets(bodyOfError(cause, result), options.shape)
  const fieldErrors = (body: unknown) => options.fieldErrors?.(body) ?? fieldsOfPostgrest(body)
  const phrase = /^[\w '-]{1,40}$/.test(statusText ?? '') ? String(statusText) : ''
  return refusedError({ status, statusText: phrase, data, sent, cause }, { ...options, fieldErrors })
}

function responseOfResult(result: Fields, options: InvokeOptions): SourceResponse {
  const whole = ownCopy(result, options)
  const status = statusOf({ ...result, data: undefined }) ?? 200
  // For a reply with no body, Supabase gives `null` and hey-api gives `{}`.
  const data = status === NO_CONTENT ? undefined : whole.data ?? undefined
  return { status, headers: headersOf(result), data, whole }
}

/** Calls a function in place of a request, with the retries, timeout and errors of `send`. Throws only if aborted. */
export function invoke(
  source: (call: SourceCall) => unknown, invocation: Invocation, options: InvokeOptions,
): Promise<Exchange<SourceResponse>> {
  const { params, query, body, headers, timeout = DEFAULT_TIMEOUT } = invocation
  const { run, shape, replyShape = shape } = options

  return withTries({ body, timeout }, options, async (signal, onHeaders) => {
    function failure(cause: unknown, result?: Fields): ActionApiError {
      onHeaders(headersOf(result ?? cause))
      return failureOf(cause, body, options, result)
    }

    let value: unknown
    try {
      // The function may change what it gets, so each try has its own.
      value = await run(() => source(copy({ params, query, body, headers, signal })))
    }
    catch (thrown) {
      throw failure(thrown)
    }

    // Some clients return their errors.
    if (value instanceof Error) throw failure(value)
    if (isResponse(value)) {
      onHeaders(value.headers)
      const response = await readReply(value, options, body)
      return { ...response, whole: response.data }
    }
    const result = plainOf(value)
    if (isResult(result, replyShape)) {
      // openapi-fetch has no `error` for a refusal with no body.
      const hasFailed = result.error || (isResponse(result.response) && result.response.status >= 400)
      if (hasFailed) throw failure(result.error, result)
      return responseOfResult(result, options)
    }
    const data = ownCopy(value, options)
    return { status: data === undefined ? NO_CONTENT : 200, headers: new Headers(), data, whole: data }
  })
}
