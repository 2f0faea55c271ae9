import { tick } from '../base/clock'
import { stableKey } from '../base/key'
import { scopeOf } from '../commit/address'
import { lastSegmentOf } from '../http/url'
import { inScope } from '../model/change'
import type { Address, Change } from '../model/change'
import { keysOf } from '../model/edit'
import { belongs, contradicts, isOtherParent, isParamSegment, isUnder, paramsDiffer } from '../model/membership'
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

/** One commit of a result, and one change to its rows. */
interface Meeting {
  result: Result
  model: Model
  list?: RowList
  written: Written
  change?: Change
}

/** Whether a list holds a row with this identifier, in any scope. */
const holds = (list: RowList, key: unknown) => list.table.find(key).some(row => row.confirmed && list.has(row))

function holdsChanged({ model, list, change }: Pick<Meeting, 'model' | 'list' | 'change'>): boolean {
  return !!list && !!change && keysOf(model, change).some(key => holds(list, key))
}

const hasQuery = ({ query }: Address) => Object.keys(query).length > 0

/** A plain result is the whole collection, so it can be updated without asking the server. */
function isPlain({ result: { call, address, isPaged }, written }: Meeting): boolean {
  const { commits, definition, revalidate } = call!
  const isWhole = address!.isCollection || isUnder(written.address.path, address!.path)
  const holdsRowsAlone = commits.length === 1 && commits[0]!.mode === 'set' && !definition.meta
  return isWhole && holdsRowsAlone && !isPaged && !revalidate && !hasQuery(address!)
}

/** Whether a plain list has come out of a change as the server's has. */
function agrees(model: Model, list: RowList, change: Change): boolean {
  const address = list.address!
  if (change.kind === 'set' && Array.isArray(change.value)) return change.model === model.name && list === model.source
  // Where parents share their rows, a row that is removed from one may still be under the other.
  if (change.kind === 'remove') return !(isOtherParent(address, change) && inScope(address.scope, change.scope))
  return change.rows.every((fields) => {
    const key = model.table.keyOf(fields)
    if (holds(list, key)) return !contradicts(model, address, fields)
    // A row that has left the parent that it was written under may have come to this one.
    if (change.origin && contradicts(model, change.origin.address, fields)) return false
    const verdict = belongs(model, address, fields, change)
    // A row that belongs in the list should be there, which cannot be told if it has no identifier.
    return verdict === undefined ? change.kind === 'patch' : !verdict || key === undefined
  })
}

function outdatesList(meeting: Meeting): boolean {
  const { result, model, list, written, change } = meeting
  if (!change || !written.isExact || !isPlain(meeting)) return true
  if (list) return !agrees(model, list, change)
  // A first reply that is on its way gets the change when it lands, but no row from another model.
  return !result.reads.size || (change.model !== model.name && change.kind !== 'patch')
}

function outdatesValue(meeting: Meeting): boolean {
  const { result, model, list, written, change } = meeting
  if (!change || result.call!.revalidate) return true
  // A reply to another query may hold other fields, or another language.
  const address = result.address!
  const isOtherQuery = hasQuery(address) && stableKey(address.query) !== stableKey(written.address.query)
  const isDoubtful = !written.isExact || isOtherQuery
  // A value with no identifier has only been changed in the result that is on show.
  if (!keysOf(model, change).length) return isDoubtful || (!!list && list !== model.source)
  const isReplaced = change.model === model.name && (change.kind === 'set' || change.kind === 'clear')
  if (isReplaced && !result.namesRow && !holdsChanged(meeting)) return true
  return isDoubtful && (!list || holdsChanged(meeting) || address.path === written.address.path)
}

function outdates(meeting: Meeting): boolean {
  const { result, model, written, change } = meeting
  // Where identifiers are global, the row of another scope is the same row, and has not been changed.
  const isOtherScope = !!change && scopeOf(result.call!, model) !== change.scope
  if (isOtherScope && (result.reads.size > 0 || holdsChanged(meeting))) return true
  return written.moves && (model.kind === 'list' ? outdatesList(meeting) : outdatesValue(meeting))
}

/** Notes whether the row that a result's URL names has ceased or come to exist. Returns whether it has come. */
function followRow(result: Result, written: Written): boolean {
  const { commits } = result.call!
  const { path, scope } = result.address!
  const own = commits[0]?.model
  if (commits.length > 1 || (own && own.kind !== 'one')) return false
  const { change } = written.commits.find(({ model }) => model.table === own?.table) ?? {}
  if (change && !inScope(scope, change.scope)) return false

  const isOwnUrl = path === written.address.path
  const deletes = written.deletes && !(change?.kind === 'set' && change.model === own?.name)
  const isWrittenAgain = isOwnUrl && !deletes && result.gone.value > 0 && written.address.since > result.gone.value
  if (isWrittenAgain) {
    result.gone.value = 0
    return true
  }
  if (result.hasLostRow || (deletes && isOwnUrl)) result.empty()

  const name = String(lastSegmentOf(path, {}).value)
  const isNamed = (key: unknown) => String(key) === name
  if (!own || !change || !keysOf(own, change).some(isNamed)) return false

  const exists = change.kind !== 'remove' && change.rows.some(row => isNamed(own.table.keyOf(row) ?? name))
  const wasMissing = !!result.gone.value || (!result.outcome.value && !result.reads.size)
  result.gone.value = exists ? 0 : tick()
  return exists && wasMissing
}

/** Whether a write may be about a result's rows, though it was for another model, or for none. */
function mayConcern({ commits, address }: Written, result: Result, model: Model, list?: RowList): boolean {
  const isList = model.kind !== 'one'
  if (!commits.length) return isList || (result.namesRow && !paramsDiffer(result.address!, address))
  return commits.some(({ model: other, change }) => {
    // The same model of another local instance.
    if (other.name === model.name) return true
    if (other.definition.shape !== model.definition.shape) return false
    return isList || holdsChanged({ model, list, change })
  })
}

/** Whether a result tells of what was written, as `/tasks/count` and `/tasks/1/history` do of `/tasks/1`. */
function reportsOn(result: Address, written: Address): boolean {
  const segments = written.path.split('/')
  const firstParam = segments.findIndex(segment => isParamSegment(written, segment))
  const collection = firstParam < 0 ? written.path : segments.slice(0, firstParam).join('/')
  const hasSameParams = Object.keys(result.params).every(name => name in written.params)
  return isUnder(result.path, collection) && hasSameParams && !paramsDiffer(result, written)
}

/** Whether the server may now answer a result's request with something else than it shows. */
export function isOutdatedBy(result: Result, written: Written): boolean {
  const { call, address, lists } = result
  if (call?.host.storeName !== written.storeName) return false
  if (followRow(result, written)) return true
  if (call.revalidate === false) return false

  const meetings = call.commits.flatMap(({ model }, index) => written.commits
    .filter(commit => commit.model.table === model.table)
    .map(({ change }): Meeting => ({ result, model, list: lists[index], written, change })))
  if (meetings.length) return meetings.some(outdates)

  // No change has reached it.
  const isConcerned = call.commits.some(({ model }, index) => mayConcern(written, result, model, lists[index]))
  const isRelated = isUnder(written.address.path, address!.path) || reportsOn(address!, written.address)
  return written.moves && (isConcerned || isRelated)
}
