import { stableKey } from '../base/key'
import type { Fields } from '../base/value'
import { addressOf } from '../commit/address'
import { lastSegmentOf } from '../http/url'
import { inScope } from '../model/change'
import type { Address, Change } from '../model/change'
import { belongs, contradicts, isOtherParent, isUnder } from '../model/membership'
import type { Model } from '../model/model'
import type { RowList } from '../model/row-list'
import type { Result } from './result'

/** What a write or a push has done, once it has been applied. */
export interface Written {
  storeName: string
  address: Address
  /** Each model that it was meant for, with the change if that is known. */
  commits: { model: Model, change?: Change }[]
  /** Whether the changes are all that happened on the server. */
  isExact: boolean
  /** Whether it may have moved a row into, out of or within a list. */
  moves: boolean
  deletes?: boolean
}

const keysOf = ({ table }: Model, change: Change): unknown[] =>
  [...change.rows.map(row => table.keyOf(row)), 'key' in change ? change.key : undefined].filter(key => key !== undefined)

/** The row that a list holds under an identifier, in any scope. */
const heldBy = (list: RowList, key: unknown) => list.table.find(key).find(row => row.confirmed && list.has(row))

/** A plain result is the whole collection, so it can be updated without asking the server. */
function isPlain({ call, isPaged }: Result, address: Address, written: Address): boolean {
  const { commits, definition, revalidate } = call!
  const isWhole = address.isCollection || isUnder(written.path, address.path)
  const holdsRowsAlone = commits.length === 1 && commits[0]!.mode === 'set' && !definition.meta
  return isWhole && holdsRowsAlone && !isPaged && !revalidate && !Object.keys(address.query).length
}

/** Whether a plain list has come out of a change as the server's has. */
function agrees(model: Model, list: RowList, change: Change): boolean {
  const address = list.address!
  if (change.kind === 'set' && change.model === model.name && list === model.source) return true
  if (change.kind === 'set' && Array.isArray(change.value)) return false
  // Where parents share their rows, a row that is removed from one may still be under the other.
  if (change.kind === 'remove') return !(isOtherParent(address, change) && inScope(address.scope, change.scope))
  return change.rows.every((fields: Fields) => {
    if (heldBy(list, model.table.keyOf(fields))) return !contradicts(model, address, fields)
    const verdict = belongs(model, address, fields, change)
    if (model.table.keyOf(fields) === undefined) return change.kind === 'patch' || verdict !== undefined
    return verdict === false || (verdict === undefined && change.kind === 'patch')
  })
}

function outdatesList(result: Result, index: number, written: Written, change: Change | undefined): boolean {
  const { model } = result.call!.commits[index]!
  const list = result.lists[index]
  const address = addressOf(result.call!, model)
  if (!written.moves) return false
  if (!change || !written.isExact || !isPlain(result, address, written.address)) return true
  // A first reply that is on its way gets the change when it lands, but no row from another model.
  if (!list) return !result.reads.size || !(change.model === model.name || change.kind === 'patch')
  return !agrees(model, list, change)
}

function outdatesValue(result: Result, index: number, written: Written, change: Change | undefined): boolean {
  const { model } = result.call!.commits[index]!
  const list = result.lists[index]
  const { query } = addressOf(result.call!)
  const keys = change ? keysOf(model, change) : []
  if (!written.moves) return false
  if (result.call!.revalidate) return true
  // A reply to another query may hold other fields, or another language.
  const isOtherQuery = Object.keys(query).length > 0 && stableKey(query) !== stableKey(written.address.query)
  if (!keys.length) return !change || !written.isExact || isOtherQuery || (!!list && list !== model.source)
  if (!list) return !written.isExact
  return (!written.isExact || isOtherQuery) && keys.some(key => heldBy(list, key))
}

/** Where identifiers are global, a row of another scope is the same row, and has not been changed. */
function holdsNamesake(result: Result, index: number, change: Change | undefined): boolean {
  const { model } = result.call!.commits[index]!
  const list = result.lists[index]
  if (!change || inScope(addressOf(result.call!, model).scope, change.scope)) return false
  return result.reads.size > 0 || (!!list && keysOf(model, change).some(key => heldBy(list, key)))
}

/** Notes whether the row that a result's URL names has ceased or come to exist. Returns whether it has come. */
function followRow(result: Result, written: Written): boolean {
  const call = result.call!
  const { path } = addressOf(call)
  const [list] = result.lists
  if (call.commits.length > 1 || call.commits[0]?.model.kind === 'list') return false
  const segment = String(lastSegmentOf(path, {}).value)
  const wasEmptied = result.outcome.value?.steps[0]?.mode === 'set' && !!list && !list.values('confirmed').length
  let isNew = false
  if (wasEmptied || (written.deletes && written.isExact && path === written.address.path)) result.gone.value = true

  for (const { model, change } of written.commits) {
    if (!change || model.table !== call.commits[0]?.model.table) continue
    if (!inScope(addressOf(call, model).scope, change.scope)) continue
    const exists = change.kind !== 'remove' && change.rows.some(row => String(model.table.keyOf(row)) === segment)
    if (exists) isNew ||= result.gone.value || !(result.outcome.value || result.reads.size)
    if (keysOf(model, change).some(key => String(key) === segment)) result.gone.value = !exists
  }
  return isNew
}

/** Whether the server may now answer a result's request with something else than it shows. */
export function isOutdatedBy(result: Result, written: Written): boolean {
  const { call } = result
  if (call?.host.storeName !== written.storeName) return false
  if (followRow(result, written)) return true
  if (call.revalidate === false) return false

  const pairs = call.commits.flatMap(({ model }, index) =>
    written.commits.filter(commit => commit.model.table === model.table).map(({ change }) => ({ model, index, change })))
  if (!pairs.length) {
    // Another model's read of the same URL, or another instance of the store.
    const sharesName = call.commits.some(({ model }) => written.commits.some(commit => commit.model.name === model.name))
    return written.moves && (sharesName || isUnder(written.address.path, addressOf(call).path))
  }
  return pairs.some(({ model, index, change }) => holdsNamesake(result, index, change)
    || (model.kind === 'list' ? outdatesList : outdatesValue)(result, index, written, change))
}
