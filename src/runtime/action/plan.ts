import { $ZodAsyncError } from 'zod/v4/core'
import { ActionApiError, ActionCommitError, errorClasses, isError, messageOf } from '../base/errors'
import type { Fields } from '../base/value'
import type { ActionResolvedApi } from '../http/request'
import type { Change } from '../model/change'
import { rebase } from '../model/rebase'
import type { ActionApiCommitContext } from './options'
import { planners } from './planners'
import type { ApiCall, Commit } from './resolve'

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

function plan(call: ApiCall, commit: Commit, request: ActionResolvedApi, reply: unknown, sent: unknown, optimistic?: boolean): Change | undefined {
  const { model, mode, transform } = commit
  const context: ActionApiCommitContext = { request, params: call.context.params, view: call.host.view }
  // Before there is a reply, a transform can only tell which rows to remove.
  const transforms = transform && (optimistic ? mode === 'remove' : mode !== 'reset')
  const data = transforms ? transformed(reply, value => transform(value, context)) : reply
  const change = planners[model.kind][mode]!({ call, commit, data, sent, optimistic, key: commit.key?.(context) })
  // A transform may pass on rows from a view.
  const owns = (row: Fields) => model.table.keyOf(row) !== undefined && model.owns(row)
  return transform && !call.settings.optimistic && model.ledger.pending.length && change?.rows.some(owns) ? rebase(change, owns) : change
}

/** What a commit would do if the server accepted the write and said nothing. */
export const planOptimistic = (call: ApiCall, commit: Commit, value: unknown): Change | undefined => plan(call, commit, call.request, undefined, value, true)

function planReply(call: ApiCall, request: ActionResolvedApi, status: number, reply: unknown, sent: unknown) {
  const { label, read, commits, options: { transformer } } = call
  let data = transformer?.response ? transformed(reply, transformer.response) : reply
  if (read && commits.length && reply === undefined && data === undefined) {
    // A HEAD tells nothing of the content, a 204 says that there is none, and an empty 200 is a fault.
    if (commits.some(({ mode }) => mode === 'set')) {
      if (request.method === 'HEAD') return { data, changes: [] }
      if (status !== 204) throw new ActionApiError(`${label}: the reply is empty, where JSON was expected. Check the URL.`, { kind: 'parse', status })
    }
    data = null
  }
  return { data, changes: commits.map(commit => plan(call, commit, request, data, sent)) }
}

/** Turns a reply into one change for each commit, or throws. It writes nothing, so that all land or none does. */
export function planCommits(call: ApiCall, request: ActionResolvedApi, status: number, reply: unknown, sent: unknown) {
  try {
    return call.host.app.run(() => planReply(call, request, status, reply, sent))
  }
  catch (cause) {
    if (isError(cause, ...Object.values(errorClasses))) throw cause
    const why = cause instanceof $ZodAsyncError
      ? 'the shape has an async check or transform. Make it synchronous'
      : `${messageOf(cause).replace(/\.$/, '')}. Check the transforms against the reply`
    throw new ActionCommitError(`${call.label}: the reply could not be committed: ${why}.`, { cause })
  }
}
