import { ActionApiError } from '../base/errors'
import type { ActionApiErrorKind } from '../base/errors'
import type { Fields } from '../base/value'

/** A reply that has been read. `data` is `undefined` if it had no body. */
export interface ActionResponse {
  status: number
  headers: Headers
  data: unknown
}

export interface ReplyLimits {
  /**
   * The largest reply that is read, in bytes after decompression.
   *
   * @default 67_108_864 (64 MB)
   */
  maxBytes?: number
  /**
   * How deeply a reply's JSON may nest.
   *
   * @default 256
   */
  maxDepth?: number
}

export interface ReadOptions extends ReplyLimits {
  /** The store and action, for messages. */
  label: string
  /** Whether the body must be JSON. Otherwise text comes back as a string, and anything else but HTML as a `Blob`. */
  needsJson: boolean
}

const ADVICE: Record<number, string> = { 401: 'Check the credentials', 403: 'Check the permissions', 404: 'Check the URL' }

async function readBytes({ body }: Response, maxBytes: number): Promise<Uint8Array<ArrayBuffer> | undefined> {
  const reader = body?.getReader()
  const chunks: Uint8Array[] = []
  let size = 0
  for (let chunk = await reader?.read(); chunk?.value; chunk = await reader!.read()) {
    if ((size += chunk.value.length) > maxBytes) return
    chunks.push(chunk.value)
  }
  const bytes = new Uint8Array(size)
  chunks.reduce((offset, chunk) => (bytes.set(chunk, offset), offset + chunk.length), 0)
  return bytes
}

/** A byte-order mark beats the declared charset. Bytes that are not text in it throw, rather than turn into U+FFFD. */
function decodeText(bytes: Uint8Array, type: string, fatal: boolean): string {
  const marked = { '239,187': 'utf-8', '255,254': 'utf-16le', '254,255': 'utf-16be' }[String(bytes.subarray(0, 2))]
  return new TextDecoder(marked ?? /charset="?([\w-]+)/i.exec(type)?.[1] ?? 'utf-8', { fatal }).decode(bytes)
}

function exceedsDepth(value: unknown, depth: number): boolean {
  if (typeof value !== 'object' || !value) return false
  if (!depth) return true
  if (Array.isArray(value)) return value.some(item => exceedsDepth(item, depth - 1))
  for (const key in value) {
    if (exceedsDepth((value as Fields)[key], depth - 1)) return true
  }
  return false
}

/** The text of an error body: `application/problem+json`, h3's, or a plain `message` or `error`. */
function explanationIn(data: unknown): string | undefined {
  if (typeof data === 'string') return data.trimStart().startsWith('<') ? undefined : data.trim().slice(0, 200)
  const { detail, message, statusMessage, title, error } = Object(data) as Fields
  return [detail, message, statusMessage, title, error].filter(Boolean).map(part => explanationIn(Array.isArray(part) ? part.join(', ') : part)).find(Boolean)
}

/** Reads a response, or throws why it is no use. */
export async function readReply(response: Response, { label, needsJson, maxBytes = 2 ** 26, maxDepth = 256 }: ReadOptions): Promise<ActionResponse> {
  const { ok, status, statusText, headers } = response
  const type = headers.get('content-type') ?? ''
  const failure = (kind: ActionApiErrorKind, message: string, details?: { data: unknown, cause?: unknown }) =>
    new ActionApiError(`${label}: ${message}.`, { kind, status, statusText, ...details })

  const bytes = response.body && Number(headers.get('content-length')) > maxBytes ? undefined : await readBytes(response, maxBytes)
  if (!bytes) throw failure('limit', `the reply is larger than ${maxBytes} bytes. Ask for less, or raise \`maxBytes\``)

  let data: unknown
  try {
    data = decodeText(bytes, type, ok)
    // Some frameworks send the status phrase as the body of a reply that has none.
    data = /^\s*(?:(?:OK|Created|Accepted)\s*)?$/.test(String(data).slice(0, 64)) && bytes.length <= 64 ? undefined : JSON.parse(data as string)
  }
  catch (cause) {
    if (ok && (needsJson || /json|html/.test(type))) {
      const fault = data === undefined ? 'not text in its charset' : 'not valid JSON'
      throw failure('parse', `the reply (${type || 'no content type'}) is ${fault}. Check the URL, and that no login page or proxy answers in the API's place`, { data, cause })
    }
    if (ok && !/^text|xml/.test(type || 'text')) data = new Blob([bytes], { type })
  }
  if (exceedsDepth(data, maxDepth)) throw failure('limit', `the reply nests deeper than ${maxDepth} levels. Raise \`maxDepth\` if that is intended`)
  if (ok) return { status, headers, data }

  const explanation = explanationIn(data)?.replace(/\.$/, '')
  const advice = ADVICE[status] ?? (status < 500 && status !== 429 ? 'Check what was sent' : 'Try again later')
  throw failure('http', `the server answered ${status}${explanation || statusText ? ` (${explanation || statusText})` : ''}. ${advice}`, { data })
}
