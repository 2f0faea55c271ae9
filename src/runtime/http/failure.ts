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

const PAGE_NUMBER = /^(?:p|(?:current)?page(?:no|num|number)?)$/
const OFFSET = /^(?:pageindex|(?:page)?offset|skip|start)$/
const CURSOR = /^(?:(?:page|next)?cursor|pagetoken)$/

/**
 * Whether a query or params ask for a page past the first, by the names that backends give those. Some answer a page
 * past the end with 404. Under a name that is not known here, that stays an error.
 */
export function isLaterPage(given: Fields, { prefix = '', cursors = true } = {}): boolean {
  return Object.entries(given).some(([key, value]) => {
    if (isPlain(value)) return isLaterPage(value, { prefix: key, cursors })
    const name = (prefix + key).toLowerCase().replace(/[^a-z]/g, '')
    if (PAGE_NUMBER.test(name)) return Number(value) > 1
    return OFFSET.test(name) ? Number(value) > 0 : cursors && CURSOR.test(name) && !!value
  })
}
