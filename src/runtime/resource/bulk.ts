import { isPlain, toArray } from '../base/value'
import type { Commit, CommitCall, PendingPlanner, Planner } from '../commit/call'
import { keyIn, readKey } from '../commit/keys'
import { change } from '../commit/values'
import { watchEnvelope } from './warnings'
import { fitsAs, inOwnForm, patchOf, planAdd, planPatches, unsure } from './replies'
import { expectedFields } from './sent'

/** The patches that `optimistic` has given. A model of one row takes the one for the row that it shows. */
function planExpected(call: CommitCall, commit: Commit, expected: unknown) {
  const { identifier, kind, table } = commit.model
  const patches = toArray(expected).filter(isPlain)
    .map(patch => ({ ...expectedFields(call, commit, patch), [identifier]: readKey(commit, patch[identifier]) }))
    .filter(patch => patch[identifier] !== undefined)
  if (kind === 'list') return patches.length ? change({ commit }, patches, 'patch') : undefined
  const shown = patches.find(patch => table.keyOf(patch) === commit.shown)
  return shown && patchOf(commit, shown[identifier], shown)
}

export const planPendingBulk: PendingPlanner = (call, expected) =>
  call.commits.map(commit => planExpected(call, commit, expected))

/** A write on the collection may have changed any row, whichever it answers with. */
export function bulkPlanner({ adds }: { adds: boolean }): Planner {
  return (plan) => {
    const { call, commit, data, sent } = plan
    if (import.meta.dev) watchEnvelope(plan)
    const rows = toArray(inOwnForm(call, commit, data)).filter(row => keyIn(commit, row) !== undefined)
    // An empty list says that no row has changed. Any other reply without rows accepts what has been shown.
    if (!rows.length) return Array.isArray(data) && !data.length ? undefined : unsure(planExpected(call, commit, sent))
    const areWhole = rows.every(row => fitsAs('whole', commit, row))
    return unsure(adds && areWhole ? planAdd({ ...plan, data: rows }) : planPatches(plan, rows))
  }
}
