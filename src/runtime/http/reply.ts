import { ActionApiError } from '../base/errors'
import { advised } from './advice'
import { exceedsDepth } from './depth'
import { isMarkup, oneLine } from './explanation'
import { refusedError } from './refused'
import type { RefusalOptions } from './refused'
import { decodeText } from './text'

/** A reply that has been read. `data` is `undefined` if it had no body, as a 304 has none. */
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

export interface ReadOptions extends ReplyLimits, RefusalOptions {
  /** Whether the body must be JSON. Otherwise text comes back as a string, and anything else but HTML as a `Blob`. */
  needsJson: boolean
}

type Bytes = Uint8Array<ArrayBuffer>

/** A body that has been read. If it is not JSON, `fault` says why, and `data` is its text. */
interface Content {
  data: unknown
  text?: string
  fault?: { cause: Error, bytes: Bytes, type: string }
}

/** A response that may have come through a client. */
export interface ReadResponse extends Response {
  /** The body, if it has been read for the client's interceptors. */
  content?: Content
  /** What the client threw at a refusal. */
  thrown?: unknown
}

export const MAX_BYTES = 2 ** 26
export const MAX_DEPTH = 256

const NOT_MODIFIED = 304
const PAGE = /^\s*<(?:!doctype )?html/i
const LIKE_JSON = /^\s*[[{][\s[{]*"/
const TEXT_TYPE = /^$|^text|[/+]xml/
/** Some frameworks send this as the body of a reply that has none. */
const STATUS_PHRASE = /^(?:OK|Created|Accepted)\s*$/

function joinChunks(chunks: Bytes[], size: number): Bytes {
  if (chunks.length === 1) return chunks[0]!
  const bytes = new Uint8Array(size)
  let offset = 0
  for (const chunk of chunks) {
    bytes.set(chunk, offset)
    offset += chunk.length
  }
  return bytes
}

/** The whole body, or nothing as soon as it is known to be too large. */
async function readBytes({ body, headers }: Response, maxBytes: number): Promise<Bytes | undefined> {
  if (!body) return new Uint8Array()
  if (Number(headers.get('content-length')) > maxBytes) return
  const reader = body.getReader()
  const chunks: Bytes[] = []
  let size = 0
  while (size <= maxBytes) {
    const { done, value } = await reader.read()
    if (done) return joinChunks(chunks, size)
    chunks.push(value)
    size += value.length
  }
}

/** A body as JSON, whatever its label. Throws if it is not JSON. */
function parseJson(text: string | undefined): unknown {
  if (text === undefined) throw new TypeError('The body is not text in its charset.')
  // Not a regular expression: the engine keeps the last text that one has matched.
  return text.trim() ? JSON.parse(text) : undefined
}

function describeFault(text: string | undefined, { message }: Error): string {
  if (text === undefined) return advised('is not text in its charset', 'charset')
  if (isMarkup(text)) return advised('is markup, not JSON', 'markup')
  return advised(`is not valid JSON: ${oneLine(message.replace(/ is not valid JSON$/, ''))}`, 'json')
}

/** What an action that takes any content gets. Even that does not take a login page, or broken JSON. */
function otherContent(bytes: Bytes, text: string | undefined, type: string): string | Blob | undefined {
  if (/json|html/.test(type) || PAGE.test(text ?? '')) return
  if (text === undefined || !TEXT_TYPE.test(type)) return new Blob([bytes], { type })
  return LIKE_JSON.test(text) ? undefined : text
}

/** Reads a response's body, or throws that it is beyond the limits. */
export async function readContent(response: Response, options: ReadOptions): Promise<Content> {
  const { label, maxBytes = MAX_BYTES, maxDepth = MAX_DEPTH } = options
  const { ok, status, statusText, headers } = response
  const beyondLimit = (message: string) =>
    new ActionApiError(`${label}: the reply ${message}.`, { kind: 'limit', status, statusText })

  const bytes = await readBytes(response, maxBytes)
  if (!bytes) throw beyondLimit(advised(`is larger than ${maxBytes} bytes`, 'size'))
  const type = headers.get('content-type')?.toLowerCase() ?? ''
  // A refusal with a damaged character still says more than none.
  const text = decodeText(bytes, type) ?? (ok ? undefined : new TextDecoder().decode(bytes))
  let data
  try {
    data = parseJson(text)
  }
  catch (cause) {
    return { data: text, text, fault: { cause: cause as Error, bytes, type } }
  }
  if (exceedsDepth(data, maxDepth)) throw beyondLimit(advised(`nests deeper than ${maxDepth} levels`, 'depth'))
  return { data, text }
}

/** Reads a response, or throws why it is no use. `sent` is the request's body, which field errors refer to. */
export async function readReply(response: ReadResponse, options: ReadOptions, sent?: unknown): Promise<ActionResponse> {
  const { label, needsJson } = options
  const { ok, status, statusText, headers, thrown } = response
  const reply = (data?: unknown) => ({ status, headers, data })
  if (status === NOT_MODIFIED) return reply()

  const { data, text, fault } = response.content ?? await readContent(response, options)
  // Not the response as the cause: a logged error would show its cookies.
  if (!ok) throw refusedError({ status, statusText, data, sent, cause: thrown ?? data ?? statusText }, options)
  if (!fault) return reply(data)
  if (STATUS_PHRASE.test(text ?? '')) return reply(needsJson ? undefined : text)

  const { cause, bytes, type } = fault
  const other = !needsJson && otherContent(bytes, text, type)
  if (other) return reply(other)
  const message = `${label}: the reply (${type || 'no content type'}) ${describeFault(text, cause)}.`
  throw new ActionApiError(message, { kind: 'parse', status, statusText, data, cause })
}
