import { ActionApiError, ActionCommitError, errorClasses, isError, messageOf } from '../base/errors'
import { indexKey } from '../base/key'
import { isPlain, own, toArray } from '../base/value'
import type { Fields } from '../base/value'
import type { ActionResolvedApi } from '../http/request'
import type { Change } from '../model/change'
import type { ActionApiCommitContext } from './options'
import type { ApiCall, Commit } from './resolve'
import { fieldOf, fieldsSent, keyInReply, keyInRequest, readKey, unnamed } from './row'
import { decodeValue } from './validate'

/** One commit of one call, and what there is to go on. */
interface Plan {
  call: ApiCall
  commit: Commit
  /** The commit's part of the reply. `undefined` if there was none, or if the write is still optimistic. */
  data: unknown
  /** What the commit's `key` gave. */
  key: unknown
  /** What the caller sent, or wants shown. */
  sent: unknown
  /** Without a reply yet, nothing is checked: the server has the last word. */
  optimistic?: boolean
}

const hasFields = (value: unknown) => !isPlain(value) || Object.keys(value).length > 0

const changeOf = ({ commit: { model, mode, options } }: Plan, value?: unknown, as = mode): Change => model.change(as, own(value), options)

/** The same, for a value that validation has frozen. */
const decodedChange = ({ commit: { model, mode, options } }: Plan, value: unknown): Change => model.change(mode, value, options)

function sentValue({ call, commit, sent, optimistic }: Plan, mode = commit.mode): unknown {
  const value = Array.isArray(sent) ? sent.map(row => fieldsSent(commit, row)) : fieldsSent(commit, sent)
  return optimistic ? value : decodeValue(call, { ...commit, mode }, value, true)
}

function planRemove(plan: Plan): Change {
  const { call, commit, data, key } = plan
  const field = fieldOf(commit)
  const matcherFor = (value: unknown) => value === undefined ? undefined : { [field]: value }
  // Only a transform makes a matcher. A raw reply is trusted for its identifier alone.
  const matcherIn = (item: unknown) => {
    if (!commit.transform) return matcherFor(keyInReply(commit, item))
    const named = matcherFor(isPlain(item) ? keyInReply(commit, item) : readKey(commit, item))
    return named ?? (isPlain(item) ? [decodeValue(call, commit, item)].find(hasFields) : undefined)
  }
  const source = key ?? data
  const matchers = toArray(source).map(item => key == null ? matcherIn(item) : matcherFor(readKey(commit, item))).filter(Boolean)
  if (matchers.length) return changeOf(plan, Array.isArray(source) ? matchers : matchers[0])
  const isEmptyList = Array.isArray(source) && !source.length
  const matcher = key == null && !(isEmptyList && commit.transform) && matcherFor(keyInRequest(call, commit))
  if (!matcher && !isEmptyList) throw unnamed(call, commit)
  return changeOf(plan, matcher || [])
}

function planPatch(plan: Plan): Change | undefined {
  const { call, commit, data, key } = plan
  const field = fieldOf(commit)
  // A transform may name the row with a param, which is text.
  const byParam = commit.transform && isPlain(data) && Object.values<unknown>(call.context.params).includes(data[field])
  const { [field]: param, ...unnamedData } = byParam ? data : {}
  let value = data == null || (!call.read && typeof data !== 'object') ? {} : decodeValue(call, commit, byParam ? unnamedData : data)
  const named = byParam ? readKey(commit, param) : (value as Fields)[field]

  if (!Array.isArray(value)) {
    // What a short reply leaves out has been accepted too, and must not flip back.
    if (!hasFields(value)) value = call.read ? value : sentValue(plan, 'patch')
    else if (call.settings.optimistic && isPlain(plan.sent)) value = { ...fieldsSent(commit, plan.sent), ...value as Fields }
  }
  if (!hasFields(value)) return
  if (commit.model.kind === 'one') return { ...changeOf(plan, value, 'patch'), key: commit.shown }
  if (Array.isArray(value)) {
    if (value.some((row: Fields) => row[field] === undefined)) throw unnamed(call, commit)
    return changeOf(plan, value)
  }
  const meant = key == null ? named ?? keyInRequest(call, commit) ?? (value as Fields)[field] : readKey(commit, key)
  if (meant === undefined) throw unnamed(call, commit)
  return changeOf(plan, { ...value as Fields, [field]: meant })
}

/** `set` and `add`, which need whole rows. */
function planRows(plan: Plan): Change | undefined {
  const { call, commit, data, sent } = plan
  const { model, mode } = commit
  if (call.read) {
    // `null` is how many APIs spell "nothing here".
    if (data !== null) return decodedChange(plan, decodeValue(call, commit, data))
    return model.kind === 'one' ? changeOf(plan, undefined, 'reset') : changeOf(plan, model.kind === 'list' ? [] : {})
  }
  if (data != null && (model.kind === 'record' || hasFields(data))) return decodedChange(plan, decodeValue(call, commit, data))
  if (mode === 'add' || !['PUT', 'PATCH'].includes(call.request.method)) return
  if (model.kind === 'one') return planPatch({ ...plan, data: undefined })
  if (model.kind === 'list' && Array.isArray(sent)) return changeOf(plan, sentValue(plan))
}

function planRecord(plan: Plan): Change | undefined {
  const { call, commit, data, sent, optimistic } = plan
  const { lastSegment } = call
  const inUrl = lastSegment.fixed ? undefined : lastSegment.value
  if (commit.mode === 'remove') {
    const key = plan.key ?? (commit.transform && Object(data) !== data ? data : undefined) ?? lastSegment.value
    return changeOf(plan, String(key))
  }
  const value = data ?? (call.read || (call.request.method === 'POST' && !optimistic) ? undefined : sent)
  if (value === undefined) return
  const decode = (record: unknown) => (data == null && optimistic ? record : decodeValue(call, commit, record, data == null)) as Fields
  if (commit.mode === 'patch') return isPlain(value) || data != null ? changeOf(plan, decode(value)) : undefined
  const isEntry = isPlain(value) && 'value' in value
  const key = plan.key ?? (isEntry ? value.key : inUrl)
  if (key == null) throw unnamed(call, commit)
  return changeOf(plan, { key: String(key), value: decode({ [String(key)]: isEntry ? value.value : value })[String(key)] })
}

function planReset(plan: Plan): Change {
  const { call, commit, key } = plan
  const deletes = commit.model.kind === 'one' && call.request.method === 'DELETE'
  return { ...changeOf(plan), deletes, key: deletes ? indexKey(readKey(commit, key) ?? keyInRequest(call, commit)) ?? commit.shown : undefined }
}

function plan(call: ApiCall, commit: Commit, request: ActionResolvedApi, reply: unknown, sent: unknown, optimistic?: boolean): Change | undefined {
  const context: ActionApiCommitContext = { request, params: call.context.params, view: call.host.view }
  let data = reply
  try {
    // `null` and `undefined` stand for a missing reply, which a transform that unwraps need not expect.
    if (commit.transform && commit.mode !== 'reset' && (!optimistic || commit.mode === 'remove')) data = commit.transform(reply, context)
  }
  catch (error) {
    if (reply != null || !(error instanceof TypeError)) throw error
  }
  const planned: Plan = { call, commit, data, sent, optimistic, key: commit.key?.(context) }
  if (commit.mode === 'reset') return planReset(planned)
  if (commit.mode === 'set') return planRows(planned)
  if (commit.model.kind === 'record') return planRecord(planned)
  return { add: planRows, patch: planPatch, remove: planRemove }[commit.mode](planned)
}

/** What a commit would do if the server accepted the write and said nothing. */
export const planOptimistic = (call: ApiCall, commit: Commit, value: unknown): Change | undefined => plan(call, commit, call.request, undefined, value, true)

/** Turns a reply into one change for each commit, or throws. It writes nothing, so that all land or none does. */
export function planCommits(call: ApiCall, request: ActionResolvedApi, status: number, reply: unknown, sent: unknown) {
  const { label, read, commits, options: { transformer } } = call
  try {
    let data = transformer?.response ? transformer.response(reply) : reply
    if (read && data === undefined && commits.some(({ mode }) => mode === 'set')) {
      if (request.method === 'HEAD') return { data, changes: [] }
      if (status !== 204 && reply === undefined) throw new ActionApiError(`${label}: the reply is empty, where JSON was expected. Check the URL.`, { kind: 'parse', status })
    }
    if (read && reply === undefined && commits.length) data ??= null
    return { data, changes: commits.map(commit => plan(call, commit, request, data, sent)) }
  }
  catch (cause) {
    if (isError(cause, ...Object.values(errorClasses))) throw cause
    throw new ActionCommitError(`${label}: the reply could not be committed: ${messageOf(cause).replace(/\.$/, '')}. Check the transforms against the reply.`, { cause })
  }
}
