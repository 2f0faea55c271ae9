import type { ActionApiMethod } from '../base/constants'
import { isPlain } from '../base/value'
import type { Fields } from '../base/value'
import { mergeHeaders } from './headers'
import { replaceForJson, toSearchParams, withQuery } from './url'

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

const isEncoded = (body: unknown): body is BodyInit =>
  ArrayBuffer.isView(body) || [FormData, Blob, URLSearchParams, ArrayBuffer, ReadableStream].some(Class => body instanceof Class)

function encodeBody(body: unknown, headers: Headers): BodyInit | undefined {
  const type = headers.get('content-type') ?? ''
  if (body === undefined) return
  if (isEncoded(body)) {
    // A default JSON type is not meant for these, and only `fetch` knows a form's boundary.
    const hasOwnType = body instanceof Blob || body instanceof URLSearchParams
    if (body instanceof FormData || (hasOwnType && /[/+]json/i.test(type))) headers.delete('content-type')
    return body
  }
  if (!type) headers.set('content-type', 'application/json')
  if (typeof body === 'string') return body
  return type.includes('urlencoded') && isPlain(body) ? toSearchParams(body as Fields) : JSON.stringify(body, replaceForJson)
}

/** Turns a request into the arguments of `fetch`, or throws why it cannot be sent. */
export function encodeRequest({ url, method, query, ...request }: ActionResolvedApi) {
  const headers = new Headers({ accept: 'application/json' })
  for (const [name, value] of Object.entries(mergeHeaders(request.headers))) {
    try {
      headers.set(name, value)
    }
    catch {
      // The platform's own message quotes the value, which may be a secret.
      throw new TypeError(`the header "${name}" holds characters that HTTP does not allow. Encode its value`)
    }
  }
  return { url: withQuery(url, query), init: { method, headers, body: isRead(method) ? undefined : encodeBody(request.body, headers) } }
}

export const isRead = (method: string): boolean => method === 'GET' || method === 'HEAD'
