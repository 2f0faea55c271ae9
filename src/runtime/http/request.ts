import type { ActionApiMethod } from '../base/constants'
import { isPlain } from '../base/value'
import { advised } from './advice'
import { mergeHeaders } from './headers'
import { isEncoded, toJson } from './json'
import type { WireOptions } from './options'
import { encodeQuery } from './query'
import { withQuery } from './url'
import type { QueryOptions } from './url'

/** A request as it is about to be sent. */
export interface ActionResolvedApi {
  /** With its endpoint and params, and without `query`. */
  url: string
  method: ActionApiMethod
  headers: Record<string, string>
  query: Record<string, unknown>
  /** With its fields under their wire names, and not yet encoded. */
  body?: unknown
  /** In milliseconds. */
  timeout?: number
  signal?: AbortSignal
}

export interface EncodeOptions extends QueryOptions, Pick<WireOptions, 'mediaType'> {}

/** The arguments of `fetch`. */
export interface EncodedRequest {
  url: string
  init: RequestInit & { headers: Headers, duplex?: 'half' }
}

export const isRead = (method: string): boolean => method === 'GET' || method === 'HEAD'

/** A stream is used up by the first try, so its request cannot be sent again. */
export const isStream = (body: unknown): body is ReadableStream => body instanceof ReadableStream

function encodeHeaders(given: Record<string, string>, accept: string): Headers {
  const headers = new Headers()
  for (const [name, value] of Object.entries(mergeHeaders({ accept }, mergeHeaders(given)))) {
    try {
      headers.set(name, value)
    }
    catch {
      // The platform's own message quotes the value, which may be a secret.
      throw new TypeError(advised(`the header "${name}" holds characters that HTTP does not allow`, 'header'))
    }
  }
  return headers
}

/** Also sets the content type that the body needs. */
function encodeBody(body: unknown, headers: Headers, mediaType: string): BodyInit | undefined {
  if (body === undefined) return
  if (isStream(body) && body.locked) throw new TypeError(advised('the body is a stream that has been read', 'stream'))
  const type = headers.get('content-type') ?? ''
  if (isEncoded(body)) {
    // A default JSON type is not meant for these, and only `fetch` knows a form's boundary.
    const hasOwnType = body instanceof Blob || body instanceof URLSearchParams
    const isMislabelled = body instanceof FormData || (hasOwnType && /[/+]json/i.test(type))
    if (isMislabelled) headers.delete('content-type')
    return body
  }
  if (!type) headers.set('content-type', mediaType)
  if (typeof body === 'string') return body
  return type.includes('urlencoded') && isPlain(body) ? new URLSearchParams(encodeQuery(body)) : toJson(body)
}

/** Throws if the request cannot be sent. */
export function encodeRequest(request: ActionResolvedApi, options: EncodeOptions = {}): EncodedRequest {
  const { url, method, query } = request
  const { mediaType = 'application/json' } = options
  const headers = encodeHeaders(request.headers, mediaType)
  const body = isRead(method) ? undefined : encodeBody(request.body, headers, mediaType)
  const init: EncodedRequest['init'] = { method, headers, body }
  if (isStream(body)) init.duplex = 'half'
  return { url: withQuery(url, query, options), init }
}
