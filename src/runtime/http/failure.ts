import { AbortError, ActionApiError } from '../base/errors'
import { isPlain } from '../base/value'
import type { Fields } from '../base/value'

/** What a failed call tells: it had no effect, what it is about does not exist, or it may have had its effect. */
export type Failure = 'refused' | 'missing' | 'unknown'

export function failureOf(error: unknown): Failure {
  if (!(error instanceof ActionApiError)) return error instanceof AbortError ? 'unknown' : 'refused'
  if (error.kind !== 'http') return error.kind === 'request' ? 'refused' : 'unknown'
  // A gateway only knows that it got no reply.
  if (error.status === 502 || error.status === 504) return 'unknown'
  return error.status === 404 ? 'missing' : 'refused'
}

const PAGE_NUMBER = /^(?:p|page(?:\W?_?(?:n|no|num|number|index)\W?)?)$/i
const POSITION = /offset|skip|start|cursor|after|before|token/i

/** Whether a query or params ask for a page past the first. Some servers answer one past the end with 404. */
export function isLaterPage(given: Fields, prefix = ''): boolean {
  return Object.entries(given).some(([key, value]) => {
    if (isPlain(value)) return isLaterPage(value, key)
    if (PAGE_NUMBER.test(prefix + key)) return Number(value) > 1
    return POSITION.test(key) && !!value && value !== '0'
  })
}
