import type { ApiCall } from '../action/call'
import { indexKey } from '../base/key'
import { equal, getOwn } from '../base/value'
import { scopeOf } from '../commit/address'
import type { Commit, CommitCall } from '../commit/call'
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

/** The identifier of the row that a call's `param` names. It is unknown for a nickname that nothing has resolved. */
export function rowKey(call: CommitCall, commit: Commit, param: string): unknown {
  const { identifier, definition: { shape } } = commit.model
  const isOtherField = param !== identifier && hasField(shape, param)
  const key = isOtherField ? undefined : readKey(commit, getOwn(call.context.params, param))
  if (holds(commit, key)) return key
  const row = rowByOtherName(call, commit, param)
  return (row?.confirmed ?? row?.shown)?.[identifier] ?? key
}

const rowOf = (call: ApiCall, key: unknown): Row | undefined => {
  return call.commits.flatMap(({ model }) => model.table.find(indexKey(key), scopeOf(call, model)))[0]
}

/** One queue for a row, before and after it gets its real identifier. */
export function rowQueue(call: ApiCall, key: unknown): string {
  const { model } = call.commits[0]!
  const first = model.table.firstKeys.get(rowOf(call, key)!)
  return `\0row ${scopeOf(call, model)} ${String(first ?? indexKey(key))}`
}

/** A write may wait behind one that renames its row. It is then sent to the row's new URL. */
export function followRename(call: ApiCall, param: string): (() => void) | undefined {
  const commit = call.commits[0]!
  const { identifier, definition: { shape } } = commit.model
  const field = hasField(shape, param) ? param : identifier
  const row = rowOf(call, rowKey(call, commit, param))
  const before = row?.confirmed?.[field]
  if (String(before) !== String(call.context.params[param])) return undefined
  return () => {
    const now = row?.confirmed?.[field]
    if (now === undefined || equal(now, before)) return
    const params = { ...call.context.params, [param]: now as string }
    call.context = { ...call.context, params }
    call.request = { ...call.request, url: buildUrl(call.settings.endpoint, call.template, params) }
  }
}
