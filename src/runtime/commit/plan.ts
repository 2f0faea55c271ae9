import { $ZodAsyncError } from 'zod/v4/core'
import { ActionApiError, ActionCommitError, errorClasses, isError, messageOf } from '../base/errors'
import type { Fields } from '../base/value'
import type { Reply } from '../http/transport'
import type { Change } from '../model/change'
import { withoutPending } from '../model/rebase'
import { advised } from './advice'
import type { ActionApiCommitContext, Changes, CommitCall, Plan } from './call'
import { decodeOutput } from './output'

/** Runs a function of the user's on a reply. One that unwraps need not expect a reply that is missing. */
function transformed(reply: unknown, transform: (reply: unknown) => unknown): unknown {
  try {
    return transform(reply)
  }
  catch (error) {
    if (reply == null && error instanceof TypeError) return reply
    throw error
  }
}

/** What one commit does with a reply or, while the write is pending, if the server accepted it and said nothing. */
export function planCommit(plan: Omit<Plan, 'key'>, request = plan.call.request): Change | undefined {
  const { call, commit, pending } = plan
  const { model, mode, transform, planner } = commit
  const context: ActionApiCommitContext = { request, params: call.context.params, view: call.host.view }
  // Before there is a reply, a transform can only tell which rows to remove.
  const transforms = transform && (pending ? mode === 'remove' : mode !== 'reset')
  const data = transforms ? transformed(plan.data, value => transform(value, context)) : plan.data
  const change = planner({ ...plan, data, key: commit.key?.(context) })
  // A transform may pass on rows from a view.
  const isPassedOn = (row: Fields) => !!model.rowOf(row)
  const mayHoldPending = transform && !call.optimistic && model.table.pendingRows.size
  return mayHoldPending && change?.rows.some(isPassedOn) ? withoutPending(model, change, isPassedOn) : change
}

/** Runs the user's code on a reply, and reports what it throws as the commit's fault. */
export function committing<TResult>({ host, label }: CommitCall, work: () => TResult): TResult {
  try {
    return host.app.run(work)
  }
  catch (cause) {
    if (isError(cause, ...Object.values(errorClasses))) throw cause
    const why = cause instanceof $ZodAsyncError
      ? advised('the shape has an async check or transform', 'async')
      : advised(messageOf(cause).replace(/\.$/, ''), 'transform')
    throw new ActionCommitError(`${label}: the reply could not be committed: ${why}.`, { cause })
  }
}

/** Turns a reply into a change for each commit, or throws. It writes nothing, so that all land or none does. */
export function planReply(call: CommitCall, given: Reply, sent?: unknown): { data: unknown, changes: Changes } {
  const { label, read, commits, options: { transformer } } = call
  const { request, status, absence, content: { data: reply } = given } = given
  if (absence === 'unchanged') return { data: undefined, changes: [] }
  let data = transformer?.response ? transformed(reply, transformer.response) : reply
  if (!commits.length) return { data: decodeOutput(call, data), changes: [] }
  if (read && reply === undefined && data === undefined) {
    const needsContent = commits.some(({ mode }) => mode === 'set')
    if (needsContent && absence === 'unasked') return { data, changes: [] }
    if (needsContent && absence !== 'none') {
      const why = advised('the reply is empty, where JSON was expected', 'empty')
      throw new ActionApiError(`${label}: ${why}.`, { kind: 'parse', status })
    }
    data = null
  }
  // A function of the user's may keep the rows, or give its own.
  const inPlace = given.isOwned && commits.length === 1 && !commits[0]!.transform && !transformer?.response
  return { data, changes: commits.map(commit => planCommit({ call, commit, data, sent, inPlace }, request)) }
}
