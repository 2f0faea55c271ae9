import { ActionCommitError } from '../base/errors'
import { equal } from '../base/value'
import { advised } from '../commit/advice'
import type { Commit, CommitCall, Plan } from '../commit/call'
import { fieldOf, hasIdentifier, keyIn, readKey, tableHasKey } from '../commit/keys'
import { paramsOf } from '../http/url'
import type { Model } from '../model/model'
import { disagree } from '../model/operation'
import { decodeParam } from '../shape/decode'
import { hasField } from '../shape/inspect'
import { lastSegmentIn } from './operation'

/** Stands for a row that the model does not hold. */
export const ELSEWHERE = Symbol('elsewhere')

function keyInLastSegment(call: CommitCall, commit: Commit): unknown {
  const lastSegment = lastSegmentIn(call)
  const key = readKey(commit, lastSegment.value)
  // In `DELETE /books`, "books" is a valid string and yet no row. Nor does a segment name one that has no identifier.
  const isDoubtful = (lastSegment.fixed && typeof key === 'string') || !(commit.options.by ?? hasIdentifier(commit))
  return isDoubtful && !tableHasKey(commit, key) ? undefined : key
}

/** The key that the request gives: in what `by` names, else in the URL's last segment, else in the body. */
export function keyInRequest(call: CommitCall, commit: Commit): unknown {
  const { params, body } = call.context
  const named = commit.options.by === undefined ? undefined : keyIn(commit, params) ?? keyIn(commit, body)
  return named ?? keyInLastSegment(call, commit) ?? keyIn(commit, body)
}

/** Whether a param is the identifier, or like `bookId` is named for the model or its store. */
function namesRow(param: string, { identifier, label }: Model): boolean {
  const name = param.toLowerCase().replace('_', '')
  // The last letter may be lost to a plural.
  const stem = name.slice(0, -identifier.length - 1)
  const isOwnStem = !!stem && label.toLowerCase().split('.').some(part => part.startsWith(stem))
  return param === identifier || (name.endsWith(identifier.toLowerCase()) && isOwnStem)
}

/** The row that a PATCH or PUT of its own URL is for. Only that row can be renamed by the reply. */
export function rowEdited(call: CommitCall, commit: Commit, inReply: unknown): unknown {
  const { param, fixed } = lastSegmentIn(call)
  if (call.request.method !== 'PATCH' && call.request.method !== 'PUT') return
  const key = keyInLastSegment(call, commit)
  if (param) return param === commit.options.by || namesRow(param, commit.model) ? key : undefined
  if (tableHasKey(commit, key)) return key
  // A URL like `/profile` is the own URL of the row that it has brought, unless it now answers with another known one.
  const isFixed = fixed && key === undefined && !paramsOf(call.template).length
  return isFixed && !tableHasKey(commit, inReply) ? commit.shown : undefined
}

/** For a single model, whose URL may well end in something else: the row that it plainly names, if any. */
export function rowInUrl(call: CommitCall, commit: Commit): unknown {
  const { model } = commit
  const { definition: { shape }, list: { operation: read } } = model
  const { params } = call.context
  const { param, value: ending, fixed } = lastSegmentIn(call)
  const underParent = () => read && disagree(read.params, params) ? ELSEWHERE : undefined
  if (!hasIdentifier(commit)) return underParent()

  const patchesList = call.commits.some(other =>
    other.model.kind === 'list' && other.model.definition.shape === shape && other.mode === 'patch' && !other.key)
  const endsInRow = param && (namesRow(param, model) || (patchesList && !hasField(shape, param)))
  if (endsInRow) return readKey(commit, params[param])

  const names = paramsOf(call.template)
  if (read && names.some(name => name in read.params)) return underParent()
  // `/users/:userId/settings` is about what `/settings` has brought, whatever the store is called.
  if (fixed && read?.subject.endsWith(`/${ending}`)) return
  // In `/orders/:id/status/:status` the field is being set, and in `/pages/:slug` it names a row.
  const name = names.findLast(other => namesRow(other, model)) ?? names.find(other => hasField(shape, other))
  if (name === undefined) return
  if (namesRow(name, model)) return readKey(commit, params[name])
  const shown = model.table.find(commit.shown)[0]?.shown
  const isShown = !shown || decodeParam(shape, name, params[name]).some(value => equal(value, shown[name]))
  return isShown ? undefined : ELSEWHERE
}

/** Throws that a commit names no row, unless the reply may yet. */
export function unnamed({ call: { label }, commit, pending }: Plan): undefined {
  const { model, mode } = commit
  if (pending && model.kind === 'list') return
  const what = model.kind === 'record' ? 'key' : `"${fieldOf(commit)}"`
  const why = `neither the reply nor the URL's last segment gives its ${what}`
  throw new ActionCommitError(`${label}: cannot tell what to ${mode} in "${model.name}": ${advised(why, 'key')}.`)
}
