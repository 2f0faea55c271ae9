import type { FieldErrors } from '../base/errors'
import type { Fields } from '../base/value'

const LONGEST = 200
const LONGEST_SERVER_MESSAGE = 1000
const DEEPEST = 8

export const isMarkup = (text: string): boolean => text.trimStart().startsWith('<')

/** Someone else's text, cut to fit into a message. */
export const oneLine = (text: string): string => text.slice(0, LONGEST).replace(/\s+/g, ' ').trim().replace(/\.$/, '')

/** The text of an error body: `application/problem+json`, h3's, or a plain `message`, `error` or list of `errors`. */
export function explanationIn(data: unknown, depth = 0): string {
  if (typeof data === 'string') return isMarkup(data) ? '' : data.slice(0, LONGEST_SERVER_MESSAGE).trim()
  if (!data || depth > DEEPEST) return ''
  const textsIn = (values: unknown[]) => values.map(value => explanationIn(value, depth + 1)).filter(Boolean)
  if (Array.isArray(data)) return textsIn(data.slice(0, 3)).join('; ').replaceAll('.; ', '; ')
  const { detail, message, msg, statusMessage, title, error, errors } = data as Fields
  return textsIn([detail, message, msg, statusMessage, title, error, errors])[0] ?? ''
}

/** The first field error with its path, or `''` if there is none. */
export function firstFieldError(fields: FieldErrors): string {
  const [path] = Object.keys(fields)
  if (path === undefined) return ''
  const message = fields[path]![0]!
  return oneLine(path ? `${path}: ${message}` : message)
}
