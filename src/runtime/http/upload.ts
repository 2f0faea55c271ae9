// This file is loaded on first use. It imports only types, so that it takes no other file out of the main chunk.
import type { FetchInit } from './fetch'

/** How much of a request's body has been sent, in bytes. */
export interface UploadProgress {
  loaded: number
  total: number
}

interface UploadOptions {
  onUploadProgress: (progress: UploadProgress) => void
  maxBytes: number
}

const BODILESS = [204, 205, 304]

function responseOf(xhr: XMLHttpRequest, body: BodyInit): Response {
  const { status, statusText } = xhr
  const lines = xhr.getAllResponseHeaders().matchAll(/^(.+?): (.*)/gm)
  const headers = Array.from(lines, ([, name, value]): [string, string] => [name!, value!])
  return new Response(BODILESS.includes(status) ? null : body, { status, statusText, headers })
}

/** Whether a redirect was followed that `fetch` would have refused. XMLHttpRequest tells only afterwards. */
function hasStrayed({ responseURL }: XMLHttpRequest, target: URL, { mode, redirect }: RequestInit): boolean {
  if (redirect === 'error') return responseURL !== target.href
  return mode === 'same-origin' && new URL(responseURL).origin !== target.origin
}

/** `fetch` by XMLHttpRequest, which alone reports the progress of a body. */
export async function upload(url: string, init: FetchInit, options: UploadOptions): Promise<Response> {
  const { method, headers, body, signal, credentials } = init
  const { onUploadProgress, maxBytes } = options
  const target = new URL(url, globalThis.document?.baseURI)
  // XMLHttpRequest cannot send a stream, nor keep the page's own cookies back.
  const wouldSendCookies = credentials === 'omit' && target.origin === location.origin
  if (!body || body instanceof ReadableStream || wouldSendCookies) return fetch(url, init)
  // The call may have ended while this file was loading.
  signal?.throwIfAborted()

  const xhr = new XMLHttpRequest()
  xhr.open(method!, url)
  xhr.responseType = 'arraybuffer'
  xhr.withCredentials = credentials === 'include'
  headers.forEach((value, name) => xhr.setRequestHeader(name, value))
  xhr.upload.onprogress = ({ loaded, total }) => onUploadProgress({ loaded, total })
  signal?.addEventListener('abort', () => xhr.abort())

  const size = await new Promise<number>((resolve, reject) => {
    xhr.onload = () => resolve(0)
    xhr.onprogress = ({ loaded }) => loaded > maxBytes && resolve(loaded)
    xhr.onerror = () => reject(new TypeError('The upload failed.'))
    xhr.onabort = () => reject(signal?.reason)
    xhr.send(body)
  })
  if (hasStrayed(xhr, target, init)) throw new TypeError('The upload was redirected.')
  const response = responseOf(xhr, xhr.response ?? '')
  // A reply that has grown too large is refused by this length, which also aborts the rest of it.
  if (size) response.headers.set('content-length', `${size}`)
  return response
}
