import type { PendingPlanner } from '../commit/call'
import { planCommit } from '../commit/plan'
import { earlyFields, planStandIns } from '../commit/stand-ins'

/** Shows what each commit would do if the server accepted the write and said nothing. */
export const guessPending: PendingPlanner = (call, expected, temporaryId) => call.commits.map((commit) => {
  const { model: { kind, definition }, mode } = commit
  const createsOne = kind === 'one' && mode === 'set' && call.request.method === 'POST'
  if (createsOne || (kind === 'list' && mode === 'add')) {
    // What is sent is a row of the first commit's shape. A total beside it, say, has to wait for the reply.
    const isSentShape = definition.shape === call.commits[0]!.model.definition.shape
    return isSentShape ? planStandIns(call, commit, expected, temporaryId) : undefined
  }
  const early = (row: unknown) => kind === 'record' ? row : earlyFields(call, commit, row)
  const sent = Array.isArray(expected) ? expected.map(early) : early(expected)
  return planCommit({ call, commit, sent, data: undefined, pending: true })
})
