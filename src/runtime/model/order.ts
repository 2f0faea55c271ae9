import type { Fields } from '../base/value'
import type { Origin } from './change'
import type { Row } from './row'
import type { Table } from './table'

const ISO_DATE = /^\d{4}-\d\d-/
/** A count, perhaps behind some letters, as in `v10`. */
const COUNT = /^([a-z-]*)(\d+(?:\.\d+)?)$/i

/** Versions that are text compare as what they spell: an instant, a count, or else as text. */
function isBefore(left: unknown, right: unknown): boolean {
  if (typeof left !== 'string' || typeof right !== 'string') return left! < right!
  const [mine, theirs] = [COUNT.exec(left), COUNT.exec(right)]
  const areCounts = mine && theirs && mine[1] === theirs[1]
  const byInstant = ISO_DATE.test(left) ? Date.parse(left) - Date.parse(right) : 0
  const difference = areCounts ? +mine[2]! - +theirs[2]! : byInstant
  // Text still tells apart what a number or a `Date` rounds.
  return difference ? difference < 0 : left < right
}

/** Whether the model's `version` field says that a value is older than another. */
export function hasOlderVersion({ options: { version } }: Table, value?: Fields, other?: Fields): boolean {
  if (version === undefined) return false
  const [given, known] = [value?.[version], other?.[version]]
  return given != null && known != null && isBefore(given, known)
}

/**
 * Whether a row holds something newer than the value that a fact gives it. A reply that nothing has overtaken is the
 * truth, whatever its version: the row may have been made anew. A push cannot tell what has overtaken it.
 */
export function isOutranked(table: Table, row: Row, value: Fields | undefined, { kind, sentAt }: Origin): boolean {
  if (kind === 'read' && sentAt < row.readAt) return true
  const mayBeOvertaken = kind === 'push' || row.changedAt > sentAt
  return mayBeOvertaken && hasOlderVersion(table, value, row.confirmed)
}
