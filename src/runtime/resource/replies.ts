import { indexKey } from '../base/key'
import { equal, isPlain, own, toArray } from '../base/value'
import type { Fields } from '../base/value'
import type { Commit, CommitCall, PendingPlanner, Plan, Planner } from '../commit/call'
import { keyIn } from '../commit/keys'
import { decodeValue } from '../commit/validate'
import { change, isEmpty, takeRows } from '../commit/values'
import type { Change } from '../model/change'
import { SOLE } from '../model/table'
import { decodeRow } from '../shape/decode'
import type { Extent } from '../shape/decode'
import { hasField } from '../shape/inspect'
import { leavesGaps } from '../shape/kinds'
import { withoutMisfits } from '../shape/misfits'
import { sharedFields } from '../shape/shared-fields'
import { onlyRow } from './envelopes'
import { isByNickname, targetKey } from './operation'
import { expectedFields } from './sent'
import { watchEnvelope } from './warnings'

export function fitsAs(extent: Extent, { model }: Commit, data: unknown): data is Fields {
  return isPlain(data) && decodeRow(model.definition.shape, data, extent).success
}

/** A write may be answered with a row or with its detail. A field that is in the other one's form is left out. */
export function inOwnForm(call: CommitCall, commit: Commit, data: unknown): unknown {
  const other = call.commits.find(({ model }) => model !== commit.model)?.model.definition.shape
  if (!other) return data
  if (Array.isArray(data)) return data.map(row => inOwnForm(call, commit, row))
  const { shape } = commit.model.definition
  const shared = sharedFields(shape, other)
  return withoutMisfits(shape, data, name => hasField(other, name) && !shared.includes(name))
}

export const unsure = (planned: Change | undefined): Change | undefined => planned && { ...planned, assumed: true }

export function planAdd(plan: Plan): Change | undefined {
  const options = { ...plan.commit.options, upsert: true }
  return takeRows({ ...plan, commit: { ...plan.commit, mode: 'add', options } })
}

/** A patch of the row with `key`. Its fields may give that row another identifier. A detail is never made by one. */
export function patchOf(commit: Commit, key: unknown, fields: Fields): Change | undefined {
  if (key === undefined) return undefined
  const { [SOLE]: _, ...value } = { [commit.model.identifier]: key, ...fields }
  return { ...change({ commit }, value, 'patch'), kind: 'patch', key: indexKey(key), heldOnly: true }
}

/** Patches the rows that a reply names. */
export function planPatches({ call, commit }: Plan, rows: unknown[]): Change {
  return change({ commit }, decodeValue(call, { ...commit, mode: 'patch' }, rows), 'patch')
}

/** What shows while a write of one row waits. */
export const planPendingRow: PendingPlanner = (call, expected) => call.commits.map((commit) => {
  if (call.operation.kind === 'remove') return planRemoval({ call, commit, data: undefined })
  const fields = expectedFields(call, commit, expected)
  return isEmpty(fields) ? undefined : patchOf(commit, targetKey(call), fields)
})

/** Patches the call's row with what was sent and, over that, with the reply. If they leave a doubt, it is asked for. */
function planOwnRow({ call, commit, data, sent }: Plan): Change | undefined {
  const { identifier, table, definition: { shape } } = commit.model
  const { operation, context: { body } } = call
  // A nested object that omits fields cannot take the held one's place.
  const hasThinParts = !fitsAs('partial', commit, data) && fitsAs('deep', commit, data)
  const reply = hasThinParts ? withoutMisfits(shape, data) : data
  const told = typeof reply === 'object' && reply ? decodeValue(call, commit, reply) as Fields : {}
  const fields = { ...expectedFields(call, commit, sent), ...told }
  if (isEmpty(fields)) return undefined

  // Only an update renames its row. Its reply may also name the row behind a nickname.
  const meant = targetKey(call)
  const mayRename = operation.kind === 'update' && !isByNickname(call)
  const key = mayRename ? meant ?? told[identifier] : told[identifier] ?? meant
  const hasMoved = isByNickname(call) && !equal(told[identifier], meant)
  const patch = patchOf(commit, key, told[identifier] === undefined ? { ...fields, [identifier]: key } : fields)
  const isSilent = Object.keys(told).every(name => name === identifier || !hasField(shape, name))
  const isUntold = ([name, value]: [string, unknown]) =>
    value !== undefined && hasField(shape, name) && !Object.hasOwn(fields, name)
  const given = [body, sent].filter(isPlain).flatMap(Object.entries)
  const hasGaps = leavesGaps(shape, table.find(indexKey(key), commit.scope)[0]?.confirmed, fields)
  const isThin = isSilent || hasThinParts || hasGaps || given.some(isUntold)
  const echoed = Object.keys(fields).filter(name => !Object.hasOwn(told, name))
  return patch && { ...patch, assumed: isThin || hasMoved, echoed }
}

/** An update's reply is its row. A command on a row may also be answered with another row, or with no row. */
export const planRowWrite: Planner = (given) => {
  const { call, commit } = given
  const data = inOwnForm(call, commit, onlyRow(given.data))
  const plan = { ...given, data }
  if (import.meta.dev) watchEnvelope(plan)
  const isUpdate = call.operation.kind === 'update'
  const areRows = Array.isArray(data) && (isUpdate || data.every(row => fitsAs('whole', commit, row)))
  if (areRows && data.length) return unsure(planPatches(plan, data))
  if (isUpdate && !areRows) return planOwnRow(plan)

  const named = indexKey(keyIn(commit, data))
  const meant = indexKey(targetKey(call))
  const isAnother = named !== undefined && meant !== undefined && named !== meant
  const isAdded = isAnother && commit.model.kind === 'list' && fitsAs('whole', commit, data)
  // What has become of the row itself is not known.
  if (isAdded) return unsure(planAdd(plan))
  const isOwn = !isAnother && (named !== undefined || fitsAs('deep', commit, data))
  return planOwnRow(isOwn ? plan : { ...plan, data: undefined })
}

/** Removes the call's target, or what the reply names. A list that lacks the target holds the rows that are left. */
export function planRemoval(plan: Pick<Plan, 'call' | 'commit' | 'data'>): Change | undefined {
  const { call, commit, data } = plan
  const meant = targetKey(call)
  const matcherOf = (key: unknown) => ({ [commit.model.identifier]: key })
  const named = toArray(data).map(row => keyIn(commit, row)).filter(key => key !== undefined)
  const listsRemoved = Array.isArray(data) && (meant === undefined || named.some(key => equal(key, meant)))
  // A reply may be about something else, such as a job, so it only tells which row an unknown name has meant.
  const key = Array.isArray(data) || call.operation.target?.spelled ? meant : named[0] ?? meant
  const value = own(listsRemoved ? named.map(matcherOf) : matcherOf(key))
  const isNamed = listsRemoved || key !== undefined
  if (!isNamed) return undefined
  // An empty list may say that no row is left, or that none was removed.
  const assumed = !named.length && (isByNickname(call) || Array.isArray(data))
  return { ...change(plan, value), kind: 'remove', value, rows: toArray<Fields>(value), assumed }
}
