import { indexKey, urlKey } from '../base/key'
import { getOwn } from '../base/value'
import type { Commit, CommitCall } from '../commit/call'
import { readKey } from '../commit/keys'
import { paramsOf } from '../http/url'
import type { Model } from '../model/model'
import type { Target } from '../model/operation'
import type { Row } from '../model/row'
import { hasField } from '../shape/inspect'
import { methodOf } from './actions'
import type { Spelled, Speller } from './actions'
import { keyInRequest, rowInUrl } from './naming'
import { lastSegmentIn, placeOf } from './operation'

/** An action that reads one row, and the model that it sets. */
interface Reader {
  name: string
  definition: Spelled
  model: Model
}

const BODIES = { PATCH: 'changes', PUT: 'row', DELETE: 'none' } as const

/** What a write's body is, and whether the write is about one row that exists. Nothing for a read. */
export function guessWrite(store: Speller, action: Spelled) {
  const method = methodOf(store, action)
  if (method === 'GET' || method === 'HEAD') return undefined
  const body = getOwn(BODIES, method) ?? 'input' as const
  return { body, isOnRow: method !== 'POST' || action.commits[0]?.mode === 'patch' }
}

/** The read of a write's row: the GET of the same URL, else one of the same shape at a URL above it. */
export function guessReader<TReader extends Reader>(
  store: Speller, { request: { url } }: Spelled, candidates: TReader[], written?: Model,
): TReader | undefined {
  const gets = candidates.filter(({ definition }) => methodOf(store, definition) === 'GET')
  const readers = [...gets.filter(({ name }) => name === 'get'), ...gets]
  const isAlike = ({ model }: Reader) => model.definition.shape === written?.definition.shape
  function isAbove({ name, definition: { request } }: Reader): boolean {
    if (typeof url !== 'string' || typeof request.url !== 'string') return name === 'get'
    return placeOf(url, {}).within.includes(placeOf(request.url, {}).subject)
  }
  const ofSameUrl = readers.find(({ definition }) => definition.request.url === url)
  return ofSameUrl ?? readers.find(reader => isAlike(reader) && isAbove(reader))
}

const exists = (row: Row) => !!(row.confirmed ?? row.shown)

/** The field that a call names its row by, and its value there. */
function nameOf(call: CommitCall, commit: Commit): [field: string, key: unknown] {
  const { request, context: { params }, host: { view } } = call
  const { param } = lastSegmentIn(call)
  const { identifier, kind, definition: { shape } } = commit.model
  const { by = identifier } = commit.options
  if (commit.key) return [by, readKey(commit, commit.key({ request, params, view }))]
  if (kind === 'one') return [identifier, rowInUrl(call, commit)]
  const isOtherField = !!param && param !== by && paramsOf(call.template).length === 1 && hasField(shape, param)
  return isOtherField ? [param, params[param]] : [by, keyInRequest(call, commit)]
}

/** Where a URL like `/profile` names no row, the model's own is meant, unless it was read from elsewhere. */
function shownRow(call: CommitCall, { model }: Commit, reader?: Reader): Row | undefined {
  const read = model.list.operation
  const isMeant = read?.subject ? call.operation.within.includes(read.subject) : !paramsOf(call.template).length
  return model.kind === 'one' && (isMeant || !reader) ? model.row : undefined
}

function rowOfCommit(call: CommitCall, commit: Commit, reader?: Reader): Row | undefined {
  const [field, key] = nameOf(call, commit)
  if (key === undefined) return shownRow(call, commit, reader)
  // Only the reader's shape holds a row whole.
  const isWhole = !reader || reader.model.definition.shape === commit.model.definition.shape
  const { table, identifier } = isWhole ? commit.model : reader.model
  if (field === identifier) return table.find(indexKey(key), commit.scope).find(exists)
  return table.findBy(field, urlKey(key), commit.scope).find(exists)
}

/** The row that a write would change, if the store holds it whole. */
export function guessRow(call: CommitCall, reader?: Reader): Row | undefined {
  const commits = call.commits.filter(({ model }, index) =>
    !index || model.definition.shape === reader?.model.definition.shape)
  return commits.map(commit => rowOfCommit(call, commit, reader)).find(row => row && exists(row))
}

/** The param that may spell one of a row's fields. */
export function guessParam(call: CommitCall, reader?: Reader): Target['param'] {
  const url = reader?.definition.request.url
  return paramsOf(typeof url === 'string' ? url : call.template).at(-1)
}
