import type { ApiCall } from '../action/call'
import { indexKey } from '../base/key'
import { getOwn } from '../base/value'
import { scopeOf } from '../commit/address'
import type { Commit, CommitCall, ParamValue } from '../commit/call'
import { holds, readKey } from '../commit/naming'
import { buildUrl } from '../http/url'
import { isUnder } from '../model/membership'
import type { Row } from '../model/row'
import { matching } from '../model/edit'
import { changeOf } from '../model/describe'
import { decodeParam } from '../shape/decode'
import { hasField } from '../shape/inspect'

/** The row that a param names by another field than the identifier, or by a nickname that a read has resolved. */
function rowByOtherName(call: CommitCall, { model }: Commit, param: string): Row | undefined {
  const { shape } = model.definition
  if (param !== model.identifier && hasField(shape, param)) {
    const change = { ...changeOf(model, 'reset', undefined, { by: param }), scope: scopeOf(call, model) }
    return matching(model, { [param]: decodeParam(shape, param, call.context.params[param])[0] }, change)[0]
  }
  const path = call.request.url.split('?')[0]!
  const { results } = (call as ApiCall).host.modelOf('current')
  return [...results].find(list => list.address && isUnder(path, list.address.path) && list.rows().length)?.rows()[0]
}

/**
 * The identifier of the row that a call's `param` names. It is unknown for a nickname that nothing has resolved. A
 * detail may hold a row that the list does not, so each of the call's models is asked.
 */
export function rowKey(call: CommitCall, commit: Commit, param: string): unknown {
  const { identifier } = commit.model
  const isOtherField = param !== identifier && call.commits.some(({ model }) => hasField(model.definition.shape, param))
  const key = isOtherField ? undefined : readKey(commit, getOwn(call.context.params, param))
  if (call.commits.some(other => holds(other, key))) return key
  const row = call.commits.map(other => rowByOtherName(call, other, param)).find(found => found)
  return (row?.confirmed ?? row?.shown)?.[identifier] ?? key
}

function rowsOf(call: ApiCall, key: unknown): Row[] {
  return call.commits.flatMap(({ model }) => model.table.find(indexKey(key), scopeOf(call, model)).slice(0, 1))
}

/** The row that a call is about, and its detail, as far as they are held. */
export const rowsMeant = (call: ApiCall, param: string): Row[] => rowsOf(call, rowKey(call, call.commits[0]!, param))

/** One queue for a row, before and after it gets its real identifier. */
export function rowQueue(call: ApiCall, key: unknown): string {
  const { model } = call.commits[0]!
  const first = model.table.firstKeys.get(rowsOf(call, key)[0]!)
  return `\0row ${scopeOf(call, model)} ${String(first ?? indexKey(key))}`
}

/** A write may wait behind one that renames its row. It is then sent to the row's new URL. */
export function followRename(call: ApiCall, param: string): () => void {
  const { identifier, definition: { shape } } = call.commits[0]!.model
  const field = hasField(shape, param) ? param : identifier
  const before = String(call.context.params[param])
  const nameOf = (row: Row) => row.confirmed?.[field] as ParamValue | undefined
  const rows = rowsMeant(call, param).filter(row => String(nameOf(row)) === before)
  return () => {
    const now = rows.map(nameOf).find(name => name !== undefined && String(name) !== before)
    if (now === undefined) return
    const params = { ...call.context.params, [param]: now }
    call.context = { ...call.context, params }
    const url = buildUrl(call.settings.endpoint, call.template, params)
    call.request = { ...call.request, url, body: call.definition.encodeBody!(call.context, call.host) }
  }
}
