import type { $ZodIssue, $ZodType } from 'zod/v4/core'
import type { FieldErrors } from '../base/errors'
import { getOwn, isPlain } from '../base/value'
import { messagesIn, messagesOfBody } from './error-formats'
import type { Message } from './error-formats'
import { fieldAt, shapePath } from './field-names'
import type { WireOptions } from './options'

export interface FieldErrorOptions extends Pick<WireOptions, 'fieldErrors'> {
  /** The shape of what was sent. Its names are the keys of `error.fields`. */
  shape?: $ZodType
}

interface Refusal {
  status: number
  data: unknown
  /** The request's body. */
  sent: unknown
}

const MOST_MESSAGES = 10_000

function grouped(messages: Message[]): FieldErrors {
  const fields = new Map<string, string[]>()
  for (const [path, text] of messages) {
    if (!fields.has(path)) fields.set(path, [])
    fields.get(path)!.push(text)
  }
  // This defines `__proto__` as a key like any other.
  return Object.fromEntries(fields)
}

/** Zod's issues in the form of `error.fields`. */
export function fieldErrorsOf(issues: readonly Pick<$ZodIssue, 'path' | 'message'>[]): FieldErrors {
  return grouped(issues.map(({ path, message }) => [path.map(String).join('.'), message]))
}

/** Takes off the key that a body was wrapped in, or that the server has put around its errors. */
function unwrapped(path: string, sent: unknown, shape: $ZodType): string {
  const [key = '', ...below] = path.split('.')
  // An index, or a part of the request other than its body, is no wrapper.
  if (/^(?:\d+|query|path|header|cookie)$/.test(key) || fieldAt(shape, path)) return path
  const body = isPlain(sent) ? sent : {}
  const content = getOwn(body, key)
  // Beside other keys it is a field that the shape lacks, such as a sign-up's `company`.
  if (content !== undefined && Object.keys(body).length > 1) return path
  const inner = below.join('.')
  const paths = isPlain(content) ? [inner, ...Object.keys(content)] : [inner]
  return paths.some(candidate => fieldAt(shape, candidate)) ? inner : path
}

function messagesOf({ status, data, sent }: Refusal, { fieldErrors, shape }: FieldErrorOptions): Iterable<Message> {
  if (status >= 500 || data === undefined) return []
  const custom = fieldErrors?.(data)
  if (custom) return messagesIn(custom)
  return status === 400 || status === 422 ? messagesOfBody(data, sent, shape) : []
}

/** The field errors in the body of a refusal, whatever it holds. */
export function readFieldErrors(refusal: Refusal, options: FieldErrorOptions): FieldErrors {
  const { shape } = options
  const messages: Message[] = []
  for (const [path, text] of messagesOf(refusal, options)) {
    messages.push([shapePath(shape ? unwrapped(path, refusal.sent, shape) : path, shape), text])
    if (messages.length === MOST_MESSAGES) break
  }
  return grouped(messages)
}
