import { ActionCommitError } from '../base/errors'
import { indexKey } from '../base/key'
import { equal, getOwn, isPlain, mapValues, own } from '../base/value'
import type { Fields } from '../base/value'
import type { Model } from '../model/model'
import { checkStored, decodeParam, decodeRow, pickKnown } from '../shape/decode'
import { aliasesOf, hasField } from '../shape/inspect'
import { readingsOf } from '../shape/json-forms'
import type { ApiCall, Commit } from './resolve'

/** The field that a commit matches rows by. Its value in a row is that row's key. */
export const fieldOf = ({ model, options }: Commit): string => options.by ?? model.identifier

export const hasIdentifier = ({ model }: Commit): boolean => hasField(model.definition.shape, model.identifier)

/** A row that a pending write has removed still counts. */
const holds = ({ model: { table } }: Commit, key: unknown) => table.find(indexKey(key)).length > 0 || table.pendingKeys.has(indexKey(key))

/** Reads a key that may have passed through a URL, where `"7"` may mean `7`. A reading that the model holds wins. */
export function readKey(commit: Commit, raw: unknown): unknown {
  if (raw == null || raw === '') return
  const readings = decodeParam(commit.model.definition.shape, fieldOf(commit), raw)
  // A temporary identifier need not fit the shape.
  return readings.find(reading => holds(commit, reading)) ?? readingsOf(raw).find(reading => commit.model.table.pendingKeys.has(reading)) ?? readings[0]
}

/** The key in an object that has not been decoded. Its other fields are not looked at. */
export function keyIn(commit: Commit, object: unknown): unknown {
  if (!isPlain(object)) return
  const field = fieldOf(commit)
  const alias = getOwn(aliasesOf(commit.model.definition.shape), field) ?? field
  return readKey(commit, getOwn(object, alias) ?? getOwn(object, field))
}

function keyInUrl({ lastSegment }: ApiCall, commit: Commit): unknown {
  const key = readKey(commit, lastSegment.value)
  // In `DELETE /books`, "books" is a valid string and yet no row. Nor does a segment name one that has no identifier.
  const isDoubtful = (lastSegment.fixed && typeof key === 'string') || !(commit.options.by ?? hasIdentifier(commit))
  return isDoubtful && !holds(commit, key) ? undefined : key
}

/** The key that the request gives: the param or body field that `by` names, else the URL's last segment, else the body's. */
export function keyInRequest(call: ApiCall, commit: Commit): unknown {
  const { params, body } = call.context
  const named = commit.options.by === undefined ? undefined : keyIn(commit, params) ?? keyIn(commit, body)
  return named ?? keyInUrl(call, commit) ?? keyIn(commit, body)
}

/** Stands for a row that the model does not hold. */
const ELSEWHERE = Symbol('elsewhere')

/** Whether a param like `bookId` is named for the model or its store. The last letter may be lost to a plural. */
function isNamedFor(param: string, { identifier, label }: Model): boolean {
  const name = param.toLowerCase().replace('_', '')
  const stem = name.slice(0, -identifier.length - 1)
  return name.endsWith(identifier.toLowerCase()) && !!stem && label.toLowerCase().split('.').some(part => part.startsWith(stem))
}

/** For a single model, whose URL may well end in something else: the row that the last segment plainly names. */
export function rowInUrl({ lastSegment: { param, value }, commits, context }: ApiCall, commit: Commit): unknown {
  const { model } = commit
  const { table, identifier, definition: { shape } } = model
  if (!param || !hasIdentifier(commit)) return
  if (param !== identifier && hasField(shape, param)) {
    // In `/orders/:id/status/:status` the field is being set, and in `/pages/:slug` it names a row.
    const [shown] = identifier in context.params ? [] : table.find(commit.shown)
    return shown && !decodeParam(shape, param, value).some(reading => equal(reading, shown.row![param])) ? ELSEWHERE : undefined
  }
  const namesListRow = commits.some(other => other.model.kind === 'list' && other.model.definition.shape === shape && other.mode === 'patch' && !other.key)
  return param === identifier || namesListRow || isNamedFor(param, model) ? indexKey(readKey(commit, value)) : undefined
}

export function unnamed({ label }: ApiCall, commit: Commit): ActionCommitError {
  const { model, mode } = commit
  const what = model.kind === 'record' ? 'key' : `"${fieldOf(commit)}"`
  return new ActionCommitError(`${label}: cannot tell what to ${mode} in "${model.name}": neither the reply nor the URL's last segment gives its ${what}. Name it with the commit's \`key\`.`)
}

/** The shape's fields in something that the caller passed. A field that is given in its wire form is decoded. */
export function fieldsSent({ model: { definition: { shape } } }: Commit, value: unknown): Fields {
  return own(mapValues(isPlain(value) ? pickKnown(shape, value) : {}, (item, name) => {
    if (checkStored(shape, { [name]: item }, 'deep').success) return item
    const decoded = decodeRow(shape, { [name]: item }, 'deep')
    return decoded.success ? (decoded.data as Fields)[name] : item
  }))
}
