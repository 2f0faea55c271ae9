import { $ZodAsyncError } from 'zod/v4/core'
import { ActionApiError, ActionCommitError, errorClasses, isError, messageOf } from '../base/errors'
import type { Fields } from '../base/value'
import type { ActionResponse } from '../http/reply'
import type { ActionResolvedApi } from '../http/request'
import type { Change } from '../model/change'
import { withoutPending } from '../model/rebase'
import { advised } from './advice'
import type { ActionApiCommitContext, Changes, CommitCall, Plan } from './call'
import { planners } from './planners'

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
  const { model, mode, transform, planner = planners[model.kind][mode]! } = commit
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
export function planReply(
  call: CommitCall, request: ActionResolvedApi, { status, data: reply }: ActionResponse, sent?: unknown,
): { data: unknown, changes: Changes } {
  const { label, read, commits, options: { transformer } } = call
  if (status === 304) return { data: undefined, changes: [] }
  let data = transformer?.response ? transformed(reply, transformer.response) : reply
  if (read && commits.length && reply === undefined && data === undefined) {
    // A HEAD tells nothing of the content, a 204 says that there is none, and an empty 200 is a fault.
    const needsContent = commits.some(({ mode }) => mode === 'set')
    if (needsContent && request.method === 'HEAD') return { data, changes: [] }
    if (needsContent && status !== 204) {
      const why = advised('the reply is empty, where JSON was expected', 'empty')
      throw new ActionApiError(`${label}: ${why}.`, { kind: 'parse', status })
    }
    data = null
  }
  return { data, changes: commits.map(commit => planCommit({ call, commit, data, sent }, request)) }
}
