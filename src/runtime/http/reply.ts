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

const LATER = 'Try again later'
const ADVICE: Record<number, string> = { 401: 'Check the credentials', 403: 'Check the permissions', 404: 'Check the URL', 408: LATER, 429: LATER }
const MARKUP = /^\s*</
const PAGE = /^\s*<(?:!doctype )?html/i
const LIKE_JSON = /^\s*(?:[[{]\s*)+"/
/** Some frameworks send this as the body of a reply that has none. */
const STATUS_PHRASE = /^(?:OK|Created|Accepted)\s*$/

/** The whole body, or nothing as soon as it is known to be too large. */
async function readBytes({ body, headers }: Response, maxBytes: number): Promise<Uint8Array<ArrayBuffer> | undefined> {
  if (body && Number(headers.get('content-length')) > maxBytes) return
  const reader = body?.getReader()
  const chunks: Uint8Array[] = []
  let size = 0
  for (let chunk = await reader?.read(); chunk?.value; chunk = await reader!.read()) {
    if ((size += chunk.value.length) > maxBytes) return
    chunks.push(chunk.value)
  }
  if (chunks.length === 1) return chunks[0] as Uint8Array<ArrayBuffer>
  const bytes = new Uint8Array(size)
  chunks.reduce((offset, chunk) => (bytes.set(chunk, offset), offset + chunk.length), 0)
  return bytes
}

/** A byte-order mark beats the declared charset. With `fatal`, bytes that are not text in it throw, rather than turn into U+FFFD. */
function decodeText(bytes: Uint8Array, type: string, fatal: boolean): string {
  const marked = { '239,187': 'utf-8', '255,254': 'utf-16le', '254,255': 'utf-16be' }[String(bytes.subarray(0, 2))]
  return new TextDecoder(marked ?? /charset=["']?([\w-]+)/i.exec(type)?.[1] ?? 'utf-8', { fatal }).decode(bytes)
}

/** A body as JSON, whatever its label. If it is not JSON, `fault` says why, and `data` is its text if it has one. */
function parseBody(bytes: Uint8Array, type: string, fatal: boolean): { data: unknown, fault?: Error } {
  let text: string | undefined
  try {
    text = decodeText(bytes, type, fatal)
    // Not a regular expression: the engine keeps the last text that one has matched.
    return { data: text.trim() ? JSON.parse(text) : undefined }
  }
  catch (fault) {
    return { data: text, fault: fault as Error }
  }
}

function exceedsDepth(value: unknown, depth: number): boolean {
  if (typeof value !== 'object' || !value) return false
  if (!depth) return true
  if (Array.isArray(value)) return value.some(item => exceedsDepth(item, depth - 1))
  for (const key in value) {
    const item = (value as Fields)[key]
    if (typeof item === 'object' && exceedsDepth(item, depth - 1)) return true
  }
  return false
}

const oneLine = (text: string) => text.slice(0, 200).replace(/\s+/g, ' ').trim().replace(/\.$/, '')

/** The text of an error body: `application/problem+json`, h3's, or a plain `message`, `error` or list of `errors`. */
function explanationIn(data: unknown): string {
  if (typeof data === 'string') return MARKUP.test(data) ? '' : oneLine(data)
  if (Array.isArray(data)) return data.slice(0, 3).map(explanationIn).filter(Boolean).join('; ').slice(0, 200)
  const { detail, message, msg, statusMessage, title, error, errors } = Object(data) as Fields
  return [detail, message, msg, statusMessage, title, error, errors].filter(Boolean).map(explanationIn).find(Boolean) ?? ''
}

function describeFault(text: string | undefined, { message }: Error): string {
  if (text === undefined) return 'is not text in its charset. Have the server send UTF-8, or declare the charset'
  if (MARKUP.test(text)) return 'is markup, not JSON. Check the URL, and that no login page or proxy answers in the API\'s place'
  return `is not valid JSON: ${oneLine(message.replace(/ is not valid JSON$/, ''))}. Have the server send strict JSON, and all of it`
}

/** Reads a response, or throws why it is no use. */
export async function readReply(response: Response, { label, needsJson, maxBytes = 2 ** 26, maxDepth = 256 }: ReadOptions): Promise<ActionResponse> {
  const { ok, status, statusText, headers } = response
  const type = headers.get('content-type')?.toLowerCase() ?? ''
  const failure = (kind: ActionApiErrorKind, message: string, details?: { data: unknown, cause?: unknown }) =>
    new ActionApiError(`${label}: ${message}.`, { kind, status, statusText, ...details })

  const bytes = await readBytes(response, maxBytes)
  if (!bytes) throw failure('limit', `the reply is larger than ${maxBytes} bytes. Ask for less, or raise \`maxBytes\``)
  const { data, fault } = parseBody(bytes, type, ok)
  if (exceedsDepth(data, maxDepth)) throw failure('limit', `the reply nests deeper than ${maxDepth} levels. Raise \`maxDepth\` if that is intended`)

  if (!ok) {
    const explanation = explanationIn(data) || statusText
    const advice = ADVICE[status] ?? (status < 500 ? 'Check what was sent' : LATER)
    // Not the response as the cause: a logged error would show its cookies.
    throw failure('http', `the server answered ${status}${explanation && ` (${explanation})`}. ${advice}`, { data, cause: data ?? statusText })
  }
  if (!fault) return { status, headers, data }

  const text = data as string | undefined
  if (STATUS_PHRASE.test(text ?? '')) return { status, headers, data: needsJson ? undefined : text }
  // An action that takes any content still does not take a login page, or broken JSON.
  if (!needsJson && !/json|html/.test(type) && !PAGE.test(text ?? '')) {
    if (text === undefined || !/^$|^text|[/+]xml/.test(type)) return { status, headers, data: new Blob([bytes], { type }) }
    if (!LIKE_JSON.test(text)) return { status, headers, data: text }
  }
  throw failure('parse', `the reply (${type || 'no content type'}) ${describeFault(text, fault)}`, { data, cause: fault })
}
