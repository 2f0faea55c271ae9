import { ActionApiError, messageOf } from '../base/errors'
import { fetchThrough } from './client'
import type { ClientOptions } from './client'
import type { FetchInit, NativeFetch } from './fetch'
import { MAX_BYTES, readReply } from './reply'
import { encodeRequest } from './request'
import type { ActionResolvedApi, EncodedRequest, EncodeOptions } from './request'
import { withTries } from './tries'
import type { Exchange, TryOptions } from './tries'
import type { UploadProgress } from './upload'

export type { Fetch, FetchInit } from './fetch'
export type { Exchange } from './tries'

export interface SendOptions extends EncodeOptions, ClientOptions, TryOptions {
  csrf?: FetchInit['csrf']
  /** The request goes on when its page closes, if its body is small text. */
  keepalive?: boolean
  /** Called as the body goes out. A retry starts from zero again. */
  onUploadProgress?: (progress: UploadProgress) => void
}

/** A browser fails a `keepalive` request that takes those in flight over 64 kB. Half is left to the app's own. */
let keepaliveRoom = 32_000

/** Marks an error as thrown before anything was sent. */
export function refusal(label: string, cause: unknown): ActionApiError {
  const reason = messageOf(cause).replace(/\.$/, '')
  return new ActionApiError(`${label}: nothing was sent: ${reason}.`, { kind: 'request', cause })
}

function uploaderFor({ onUploadProgress, maxBytes = MAX_BYTES }: SendOptions): NativeFetch | undefined {
  if (!onUploadProgress || !globalThis.XMLHttpRequest) return
  return async (url, init) => (await import('./upload')).upload(url, init, { onUploadProgress, maxBytes })
}

/** Sends a request, with a fresh timeout for each try. Throws only if it cannot be encoded or is aborted. */
export async function send(request: ActionResolvedApi, options: SendOptions): Promise<Exchange> {
  let encoded: EncodedRequest
  try {
    encoded = encodeRequest(request, options)
  }
  catch (cause) {
    throw refusal(options.label, cause)
  }
  const { body } = encoded.init
  const size = options.keepalive && typeof body === 'string' ? new Blob([body]).size : 0
  const reserved = size <= keepaliveRoom ? size : 0
  if (reserved) encoded.init.keepalive = true
  keepaliveRoom -= reserved
  return withTries(request, options, async (signal, onHeaders) => {
    // The app's fetch may add to the headers, so each try has its own.
    const headers = new Headers(encoded.init.headers)
    const init = { ...encoded.init, headers, signal, csrf: options.csrf, via: uploaderFor(options) }
    const response = await fetchThrough(encoded.url, init, options, request.body)
    onHeaders(response.headers)
    return readReply(response, options, request.body)
  }).finally(() => keepaliveRoom += reserved)
}
