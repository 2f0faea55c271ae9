import { ActionCommitError } from '../base/errors'
import { indexKey } from '../base/key'
import { equal, getOwn, isPlain } from '../base/value'
import { paramsOf } from '../http/url'
import { paramsDiffer } from '../model/membership'
import type { Model } from '../model/model'
import { decodeParam } from '../shape/decode'
import { aliasesOf, hasField } from '../shape/inspect'
import { readingsOf } from '../shape/json-forms'
import { addressOf } from './address'
import { advised } from './advice'
import type { Commit, CommitCall, Plan } from './call'

/** Stands for a row that the model does not hold. */
export const ELSEWHERE = Symbol('elsewhere')

/** The field that a commit matches rows by. Its value in a row is that row's key. */
export const fieldOf = ({ model, options }: Commit): string => options.by ?? model.identifier

export const hasIdentifier = ({ model }: Commit): boolean => hasField(model.definition.shape, model.identifier)

/** A row that a pending write creates or has removed counts. */
export function holds({ model }: Commit, key: unknown): boolean {
  return model.table.find(indexKey(key)).some(row => row.confirmed ?? row.shown ?? model.table.creations.has(row))
}

/** Reads a key that may have passed through a URL, where `"7"` may mean `7`. A reading that the model holds wins. */
export function readKey(commit: Commit, raw: unknown): unknown {
  if (raw == null || raw === '') return
  const isIdentifier = fieldOf(commit) === commit.model.identifier
  const held = isIdentifier ? readingsOf(raw).find(reading => holds(commit, reading)) : undefined
  if (held !== undefined) return held
  const readings = decodeParam(commit.model.definition.shape, fieldOf(commit), raw)
  return readings.find(reading => holds(commit, reading)) ?? readings[0]
}

/** The key in an object that has not been decoded. Its other fields are not looked at. */
export function keyIn(commit: Commit, object: unknown): unknown {
  if (!isPlain(object)) return
  const field = fieldOf(commit)
  const alias = getOwn(aliasesOf(commit.model.definition.shape), field) ?? field
  return readKey(commit, getOwn(object, alias) ?? getOwn(object, field))
}

function keyInLastSegment({ lastSegment }: CommitCall, commit: Commit): unknown {
  const key = readKey(commit, lastSegment.value)
  // In `DELETE /books`, "books" is a valid string and yet no row. Nor does a segment name one that has no identifier.
  const isDoubtful = (lastSegment.fixed && typeof key === 'string') || !(commit.options.by ?? hasIdentifier(commit))
  return isDoubtful && !holds(commit, key) ? undefined : key
}

/** The key that the request gives: in what `by` names, else in the URL's last segment, else in the body. */
export function keyInRequest(call: CommitCall, commit: Commit): unknown {
  if (commit.row) return commit.row.key(call, commit)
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
  const { param } = call.lastSegment
  if (call.request.method !== 'PATCH' && call.request.method !== 'PUT') return
  if (commit.row) return commit.row.isOwnUrl ? commit.row.key(call, commit) : undefined
  const key = keyInLastSegment(call, commit)
  if (param) return param === commit.options.by || namesRow(param, commit.model) ? key : undefined
  if (holds(commit, key)) return key
  // A URL like `/profile` is the own URL of the row that it has brought, unless it now answers with another known one.
  const isFixed = call.lastSegment.fixed && key === undefined && !paramsOf(call.template).length
  return isFixed && !holds(commit, inReply) ? commit.shown : undefined
}

/** For a single model, whose URL may well end in something else: the row that it plainly names, if any. */
export function rowInUrl(call: CommitCall, commit: Commit): unknown {
  const { model } = commit
  const { definition: { shape }, list: { address } } = model
  const { lastSegment: { param }, context: { params } } = call
  if (commit.row) return commit.row.key(call, commit) ?? ELSEWHERE
  if (!hasIdentifier(commit)) return address && paramsDiffer(address, addressOf(call)) ? ELSEWHERE : undefined

  const patchesList = call.commits.some(other =>
    other.model.kind === 'list' && other.model.definition.shape === shape && other.mode === 'patch' && !other.key)
  const endsInRow = param && (namesRow(param, model) || (patchesList && !hasField(shape, param)))
  if (endsInRow) return readKey(commit, params[param])

  const names = paramsOf(call.template)
  if (address && names.some(name => name in address.params)) {
    return paramsDiffer(address, addressOf(call)) ? ELSEWHERE : undefined
  }
  // In `/orders/:id/status/:status` the field is being set, and in `/pages/:slug` it names a row.
  const name = names.findLast(other => namesRow(other, model)) ?? names.find(other => hasField(shape, other))
  if (name === undefined) return
  if (namesRow(name, model)) return readKey(commit, params[name])
  const shown = model.table.find(commit.shown)[0]?.shown
  const isShown = !shown || decodeParam(shape, name, params[name]).some(value => equal(value, shown[name]))
  return isShown ? undefined : ELSEWHERE
}

/** Throws that a commit names no row, unless the reply may yet, or the commit has declared a row that is not known. */
export function unnamed({ call: { label }, commit, pending }: Plan): undefined {
  const { model, mode, row } = commit
  if (row || (pending && model.kind === 'list')) return
  const what = model.kind === 'record' ? 'key' : `"${fieldOf(commit)}"`
  const why = `neither the reply nor the URL's last segment gives its ${what}`
  throw new ActionCommitError(`${label}: cannot tell what to ${mode} in "${model.name}": ${advised(why, 'key')}.`)
}
