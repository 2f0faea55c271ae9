import { ActionCommitError } from '../base/errors'
import { indexKey } from '../base/key'
import { getOwn, isPlain, mapValues, own } from '../base/value'
import type { Fields } from '../base/value'
import { checkStored, decodeParam, decodeRow, pickKnown } from '../shape/decode'
import { aliasesOf } from '../shape/inspect'
import type { ApiCall, Commit } from './resolve'

/** The field that a commit matches rows by. */
export const fieldOf = ({ model, options }: Commit): string => options.by ?? model.identifier

/** Reads text from a URL or a param as a value of the commit's field, preferring one that the model holds. */
export function readKey(commit: Commit, raw: unknown): unknown {
  if (raw == null || raw === '') return
  const readings = decodeParam(commit.model.definition.shape, fieldOf(commit), raw)
  return readings.find(reading => commit.model.table.find(indexKey(reading)).length) ?? readings[0]
}

/** The commit's field in a raw reply, whose other fields are not looked at. */
export function keyInReply(commit: Commit, reply: unknown): unknown {
  const field = fieldOf(commit)
  return isPlain(reply) ? readKey(commit, getOwn(reply, getOwn(aliasesOf(commit.model.definition.shape), field) ?? field) ?? getOwn(reply, field)) : undefined
}

/** The row that the request names: by the param or body field that `by` names, else by the URL's last segment. */
export function keyInRequest({ context: { params, body }, lastSegment }: ApiCall, commit: Commit): unknown {
  const field = fieldOf(commit)
  const inBody = isPlain(body) ? getOwn(body, field) : undefined
  const inUrl = readKey(commit, lastSegment.value)
  if (commit.options.by !== undefined) return readKey(commit, getOwn(params, field) ?? inBody) ?? inUrl
  if (!lastSegment.fixed) return inUrl
  // In `DELETE /books`, "books" is a valid string and yet no row.
  return commit.model.table.find(indexKey(inUrl)).length ? inUrl : readKey(commit, inBody)
}

export function unnamed({ label }: ApiCall, commit: Commit): ActionCommitError {
  return new ActionCommitError(`${label}: cannot tell which row of "${commit.model.name}" to ${commit.mode}: neither the reply nor the URL's last segment gives its "${fieldOf(commit)}". Name it with the commit's \`key\`.`)
}

/** The shape's fields in something that the caller passed. A field that is given in its wire form is decoded. */
export function fieldsSent({ model: { definition: { shape } } }: Commit, value: unknown): Fields {
  return own(mapValues(isPlain(value) ? pickKnown(shape, value) : {}, (item, name) => {
    if (checkStored(shape, { [name]: item }, 'deep').success) return item
    const decoded = decodeRow(shape, { [name]: item }, 'deep')
    return decoded.success ? (decoded.data as Fields)[name] : item
  }))
}
