import type { Fields } from '../base/value'
import { checkStored, pickKnown } from './decode'
import type { ObjectSchema } from './inspect'
import { membersOf } from './members'

/** Whether a patch makes a row another member of its union, and does not give all the fields of that one. */
export function leavesGaps(schema: ObjectSchema, row: Fields | undefined, patch: Fields): boolean {
  if (!row || membersOf(schema).length < 2) return false
  return !checkStored(schema, pickKnown(schema, { ...row, ...patch }), 'whole').success
}
