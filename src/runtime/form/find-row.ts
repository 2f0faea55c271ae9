import type { ApiCall } from '../action/call'
import { indexKey, urlKey } from '../base/key'
import { getOwn } from '../base/value'
import { addressOf, scopeOf } from '../commit/address'
import type { Commit } from '../commit/call'
import { keyInRequest, readKey, rowInUrl } from '../commit/naming'
import { paramsOf } from '../http/url'
import { inScope } from '../model/change'
import { isUnder } from '../model/membership'
import type { Row } from '../model/row'
import { hasField } from '../shape/inspect'
import type { Reader } from './subject'

const exists = (row: Row) => !!(row.confirmed ?? row.shown)

/** The field that a call names its row by, and its value there. */
function nameOf(call: ApiCall, commit: Commit): [field: string, key: unknown] {
  const { request, context: { params }, host: { view }, lastSegment: { param } } = call
  const { identifier, kind, definition: { shape } } = commit.model
  if (commit.row) return [identifier, commit.row.key(call, commit)]
  const { by = identifier } = commit.options
  if (commit.key) return [by, readKey(commit, commit.key({ request, params, view }))]
  if (kind === 'one') return [identifier, rowInUrl(call, commit)]
  const isOtherField = !!param && param !== by && paramsOf(call.template).length === 1 && hasField(shape, param)
  return isOtherField ? [param, params[param]] : [by, keyInRequest(call, commit)]
}

/** Where a URL like `/profile` names no row, the model's own is meant, unless it was read from elsewhere. */
function shownRow(call: ApiCall, { model }: Commit, reader?: Reader): Row | undefined {
  const { address } = model.list
  const isMeant = address ? isUnder(addressOf(call).path, address.path) : !paramsOf(call.template).length
  return model.kind === 'one' && (isMeant || !reader) ? model.row : undefined
}

function rowOfCommit(call: ApiCall, commit: Commit, reader?: Reader): Row | undefined {
  const [field, key] = nameOf(call, commit)
  if (key === undefined) return commit.row ? undefined : shownRow(call, commit, reader)
  // Only the reader's shape holds a row whole.
  const isWhole = !reader || reader.model.definition.shape === commit.model.definition.shape
  const model = isWhole ? commit.model : reader.model
  const scope = scopeOf(call, model)
  if (field === model.identifier) return model.table.find(indexKey(key), scope).find(exists)
  return model.table.indexBy(field).get(urlKey(key)).find(row => exists(row) && inScope(row.scope, scope))
}

/** The row that a write would change, if the store holds it whole. */
export function findRow(call: ApiCall, reader?: Reader): Row | undefined {
  const commits = call.commits.filter(({ model }, index) =>
    !index || model.definition.shape === reader?.model.definition.shape)
  return commits.map(commit => rowOfCommit(call, commit, reader)).find(row => row && exists(row))
}

/** The param that spells one of a row's fields, so that it has to change when that field does. */
export function namingOf(call: ApiCall, row: Row, { model, url }: Pick<Reader, 'model' | 'url'>) {
  const { identifier, definition: { shape } } = model
  const param = paramsOf(typeof url === 'string' ? url : call.template).at(-1) ?? ''
  const field = hasField(shape, param) ? param : identifier
  const given = getOwn(call.context.params, param)
  const spellsField = given !== undefined && urlKey(given) === urlKey((row.confirmed ?? row.shown)?.[field])
  return spellsField ? { param, field } : undefined
}
