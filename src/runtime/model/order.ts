import type { Fields } from '../base/value'
import type { Origin } from './change'
import type { Row } from './row'
import type { Table } from './table'

const ISO_DATE = /^\d{4}-\d\d-/

/** Text counts as people read it, so `"9"` is before `"10"`. The digits of a date are in order as they stand. */
function isBefore(left: unknown, right: unknown): boolean {
  const areCounters = typeof left === 'string' && typeof right === 'string' && !ISO_DATE.test(left)
  return areCounters ? left.localeCompare(right, 'en', { numeric: true }) < 0 : left! < right!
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
