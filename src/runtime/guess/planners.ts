import { indexKey } from '../base/key'
import { equal, isPlain } from '../base/value'
import type { Plan, Planner } from '../commit/call'
import { hasIdentifier, keyIn, tableHasKey } from '../commit/keys'
import { accepted, change, isSilent, takeRow, takeRows } from '../commit/values'
import type { Mode, ModelKind } from '../model/definition'
import { decodeRow, hasKnownField } from '../shape/decode'
import { rowEdited } from './naming'
import { patchList, patchOne } from './patch'
import { addToRecord, removeFromRecord, writeRecord } from './record'
import { removeFromList, resetOne } from './remove'

/** Whether a reply has fields of a row, but lacks an identifier that the shape requires. */
function isPartOfRow({ commit, data }: Plan): boolean {
  const { shape } = commit.model.definition
  const lacksKey = isPlain(data) && hasIdentifier(commit) && keyIn(commit, data) === undefined
  return lacksKey && hasKnownField(shape, data) && !decodeRow(shape, data, 'whole').success
}

const setOne: Planner = (plan) => {
  const { call, commit, data } = plan
  const edits = ['PUT', 'PATCH'].includes(call.request.method)
  if (isSilent(plan)) return edits ? patchOne({ ...plan, data: undefined }) : undefined
  if (edits && isPartOfRow(plan)) return patchOne({ ...plan, commit: { ...commit, mode: 'patch' } })

  const set = takeRow(plan)
  if (call.read || data === null) return set
  const named = commit.model.table.keyOf(set.rows[0])
  const edited = indexKey(rowEdited(call, commit, named))
  if (tableHasKey(commit, edited) && !equal(edited, named)) return { ...set, kind: 'patch', key: edited }
  return { ...set, kind: 'set', key: named === commit.shown ? named : undefined }
}

const setList: Planner = (plan) => {
  if (!isSilent(plan)) return takeRows(plan)
  const isReplaced = plan.call.request.method === 'PUT' && Array.isArray(plan.sent)
  return isReplaced ? { ...change(plan, accepted(plan)), assumed: true } : undefined
}

/** The modes that a commit can have, by the kind of its model. */
export const planners: Record<ModelKind, Partial<Record<Mode, Planner>>> = {
  one: { set: setOne, patch: patchOne, reset: resetOne },
  list: { set: setList, add: takeRows, patch: patchList, remove: removeFromList, reset: change },
  record: { set: writeRecord, add: addToRecord, patch: writeRecord, remove: removeFromRecord, reset: change },
}
