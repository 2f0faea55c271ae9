import { indexKey } from '../base/key'
import { isPlain, toArray } from '../base/value'
import type { Fields } from '../base/value'
import type { Commit, CommitCall, Plan, Planner } from '../commit/call'
import { keyIn } from '../commit/naming'
import { planners } from '../commit/planners'
import type { Change } from '../model/change'
import { decodeRow } from '../shape/decode'
import type { Extent } from '../shape/decode'
import { hasField } from '../shape/inspect'
import { leavesGaps } from '../shape/kinds'
import { onlyRow } from './envelopes'
import { withoutMisfits } from './misfits'
import { sentFor } from './sent'
import { sharedFields } from '../shape/shared-fields'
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

const unsure = (change: Change | undefined): Change | undefined => change && { ...change, assumed: true }

function planAs(mode: 'add' | 'patch', plan: Plan): Change | undefined {
  const options = { ...plan.commit.options, upsert: mode === 'add' }
  return planners.list[mode]!({ ...plan, commit: { ...plan.commit, mode, options } })
}

/** Whether the server has changed more of a row than a patch of it tells. */
function tellsTooLittle({ call, commit }: Plan, { rows: [patch = {}], scope }: Change): boolean {
  const { table, definition: { shape } } = commit.model
  const { body } = call.context
  const [held] = table.find(indexKey(commit.row!.key(call, commit)), scope)
  const isUntold = ([name, value]: [string, unknown]) =>
    value !== undefined && hasField(shape, name) && !Object.hasOwn(patch, name)
  return (isPlain(body) && Object.entries(body).some(isUntold)) || leavesGaps(shape, held?.confirmed, patch)
}

/** Where the reply and what was sent are not enough, the row has to be asked for. */
function planOwnRow(plan: Plan): Change | undefined {
  const { commit, data } = plan
  const { shape } = commit.model.definition
  // A nested object that omits fields cannot take the held one's place.
  const hasThinParts = !fitsAs('partial', commit, data) && fitsAs('deep', commit, data)
  if (hasThinParts) return unsure(planAs('patch', { ...plan, data: withoutMisfits(shape, data) }))
  const change = planAs('patch', plan)
  return change && !plan.pending && tellsTooLittle(plan, change) ? unsure(change) : change
}

/** An update's reply is its row. Any other write on a row may also be answered with another row, or with no row. */
export function rowWritePlanner({ isUpdate }: { isUpdate: boolean }): Planner {
  return (given) => {
    const { call, commit } = given
    const data = inOwnForm(call, commit, onlyRow(given.data))
    const plan = { ...given, data, sent: sentFor(given) }
    if (import.meta.dev) watchEnvelope(plan)
    if (isUpdate || plan.pending) return planOwnRow(plan)

    const named = indexKey(keyIn(commit, data))
    const meant = indexKey(commit.row!.key(call, commit))
    const isAnother = named !== undefined && meant !== undefined && named !== meant
    const isAdded = isAnother && commit.model.kind === 'list' && fitsAs('whole', commit, data)
    // What has become of the row itself is not known.
    if (isAdded) return unsure(planAs('add', plan))
    const areRows = Array.isArray(data) && data.length > 0 && data.every(row => fitsAs('whole', commit, row))
    if (areRows) return unsure(planAs('patch', plan))
    const isOwn = !isAnother && (named !== undefined || fitsAs('deep', commit, data))
    return planOwnRow(isOwn ? plan : { ...plan, data: undefined })
  }
}

/** A write on the collection may have changed any row, whichever it answers with. */
export const planRows: Planner = (plan) => {
  const { call, commit } = plan
  if (import.meta.dev) watchEnvelope(plan)
  const rows = toArray(inOwnForm(call, commit, plan.data)).filter(row => keyIn(commit, row) !== undefined)
  if (!rows.length) return undefined
  // A DELETE may answer with the rows that it has removed.
  const adds = call.request.method !== 'DELETE' && rows.every(row => fitsAs('whole', commit, row))
  return unsure(planAs(adds ? 'add' : 'patch', { ...plan, data: rows }))
}
