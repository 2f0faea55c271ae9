// After a write, these results of its store are exact, and every other is stale:
//
// | The result                 | Is exact if                                                                |
// |----------------------------|----------------------------------------------------------------------------|
// | A plain list of those rows | the reply told all, and the list has taken it                              |
// | A list with `insert`       | the write is known, and no row has crossed one of its filters              |
// | One of those rows          | the write is about other rows, or it is this one and the reply told all    |
// | Other data                 | it is about another parent or row, or is a list of another collection      |
//
// Doubt means asking: a background request is cheaper than one more rule.
import { stableKey } from '../base/key'
import type { Fields } from '../base/value'
import type { Commit } from '../commit/call'
import type { Change } from '../model/change'
import { keysOf } from '../model/edit'
import { belongs, contradicts, isOtherParent } from '../model/membership'
import type { Model } from '../model/model'
import { disagree, hasFilters, isWithin, OWN_ROWS } from '../model/operation'
import type { RowList } from '../model/row-list'
import { inScope } from '../model/scope'
import type { Result } from './result'
import type { Written, WrittenModel } from './written'

/** One commit of a result, and what a write has done to a model with the same kind of rows. */
interface Meeting extends WrittenModel {
  result: Result
  commit: Commit
  list?: RowList
  written: Written
}

/** In any scope. */
const listHasKey = (list: RowList, key: unknown) => list.table.find(key).some(row => row.confirmed && list.has(row))

/** Whether a plain list has come out of a change as the server's has. */
function hasTaken(model: Model, list: RowList, change: Change): boolean {
  const read = list.operation!
  if (change.kind === 'set' && Array.isArray(change.value)) return change.model === model.name && list === model.source
  // Where parents share their rows, a row that is removed from one may still be under the other.
  if (change.kind === 'remove') return !(isOtherParent(read, change) && inScope(read.scope, change.scope))
  return change.rows.every((fields) => {
    const key = model.table.keyOf(fields)
    if (listHasKey(list, key)) return !contradicts(model, read, fields)
    // A row that has left the parent that it was written under may have come to this one.
    if (change.origin && contradicts(model, change.origin.operation, fields)) return false
    switch (belongs(model, read, fields, change)) {
      case false: return true
      // It should be in the list, which cannot be told if it has no identifier.
      case true: return key === undefined
      default: return change.kind === 'patch'
    }
  })
}

/** A plain list is the whole collection and nothing else, so a write can update it without asking. */
function isPlain({ result: { call, isPaged, revalidate }, written }: Meeting): boolean {
  const { commits, operation } = call!
  const holdsRowsAlone = commits.length === 1 && commits[0]!.mode === 'set'
  const isWhole = !operation.isCut && !revalidate && !isPaged && !hasFilters(operation)
  return holdsRowsAlone && isWhole && isWithin(written.operation, operation)
}

/** A list with `insert` takes new rows at one end, and keeps the others where they are. */
function hasInserted({ result, commit: { model }, list, change, isExact, written }: Meeting): boolean {
  const { kind } = written.operation
  // A command may have done anything, and a push may say that it does not tell all.
  const isKnown = isExact || (change?.origin?.kind === 'write' && kind !== 'command')
  if (!change || change.kind === 'set' || (!list && !result.reads.size)) return false
  const read = result.call!.operation
  if (!list || change.kind === 'remove' || isOtherParent(read, change)) return !!isKnown || !!list
  const passes = (row: Fields) => !contradicts(model, read, row)
  return change.rows.every((fields) => {
    if (listHasKey(list, model.table.keyOf(fields))) return isKnown && passes(fields)
    // A filter such as `status=all` is no test of a field, which shows in the rows that the server has given for it.
    if (change.kind === 'add') return isKnown && (passes(fields) || list.values('confirmed').some(passes))
    // A row that is not held matters only if the patch may have brought it into a filter.
    const mayEnter = Object.keys(read.filters).some(name => name in fields) && passes(fields)
    return !mayEnter && (isKnown || kind !== 'command')
  })
}

function isListExact(meeting: Meeting): boolean {
  const { result, commit: { model }, list, change } = meeting
  if (result.insertion && meeting.model.table === model.table) return hasInserted(meeting)
  if (!change || !meeting.isExact || meeting.model.table !== model.table || !isPlain(meeting)) return false
  if (list) return hasTaken(model, list, change)
  // A first reply that is on its way gets the change when it lands, but no row from another model.
  return result.reads.size > 0 && (change.model === model.name || change.kind === 'patch')
}

/** The identifiers of the rows that a write was about, or none if it may have been about any. */
function keysWritten({ model, change, isExact, written: { operation } }: Meeting): unknown[] {
  const { kind, target } = operation
  const keys = [...change ? keysOf(model, change) : [], ...target?.key === undefined ? [] : [target.key]]
  const mayBeNickname = (key: unknown) => typeof key === 'string' && !model.table.find(key).length
  const mayBeAny = kind === 'command' ? !target : keys.some(mayBeNickname)
  return mayBeAny && !isExact ? [] : keys
}

function isRowExact(meeting: Meeting): boolean {
  const { result, commit: { model }, list, change, written: { operation: write } } = meeting
  const read = result.call!.operation
  if (result.revalidate) return false
  // A reply to another query may hold other fields, or another language.
  const isSameQuery = !hasFilters(read) || stableKey(read.filters) === stableKey(write.filters)
  const isTold = !!meeting.isExact && isSameQuery && meeting.model.table === model.table
  const keys = keysWritten(meeting)
  // A value with no identifier has only been changed in the result that is on show.
  if (!keys.length) return isTold && (!list || list === model.source)
  if (!list) return isTold
  if (keys.some(key => listHasKey(list, key))) return isTold
  if (read.subject === write.subject) return isTold && change?.kind === 'remove'
  // A call like `/cart` names no row, so a write that replaces the model's row may have been about it.
  const replaces = change?.model === model.name && (change.kind === 'set' || change.kind === 'clear')
  return !!read.target || (!!meeting.isExact && !replaces)
}

/** Where identifiers are global, the row of another scope is the same row, and has not been changed. */
function missesOtherScope({ result, commit, list, model, change }: Meeting): boolean {
  if (!change || commit.scope === change.scope) return false
  // Each room of a chat may count its own messages.
  if (result.insertion && change.kind === 'add') return false
  return result.reads.size > 0 || (!!list && keysOf(model, change).some(key => listHasKey(list, key)))
}

function isExact(meeting: Meeting): boolean {
  if (missesOtherScope(meeting)) return false
  if (!meeting.written.moves) return true
  return meeting.commit.model.kind === 'list' ? isListExact(meeting) : isRowExact(meeting)
}

/** For a result with none of the written rows, such as a count, a row's history, or a list of something else. */
function isOtherDataExact({ call }: Result, { operation: write, models }: Written): boolean {
  const { operation: read, commits } = call!
  if (!models.length) {
    // Nothing is known of a write with no commit, except whom it names.
    const isOneValue = commits.every(({ model }) => model.kind === 'one')
    return isOneValue && disagree(read.params, write.params)
  }
  if (write.within.includes(read.subject)) return false
  const isAboutOlderRow = write.kind === 'create' && models[0]!.model.identifier in read.params
  if (isAboutOlderRow || disagree(read.params, write.params)) return true
  return read.kind === 'list' && write.collection !== OWN_ROWS && !read.within.includes(write.collection)
}

/** Whether the server may now answer a result's request with something else than it shows. */
export function isStaleAfter(result: Result, written: Written): boolean {
  const { commits, settings } = result.call!
  // One call's `false` does not bind whoever uses the result next.
  if (result.revalidate === false && (settings.revalidate === false || result.users.size)) return false
  const meetings = commits.flatMap((commit, index) => {
    const { table, name, definition } = commit.model
    const sharing = written.models.filter(({ model }) => model.table === table)
    // A model of the same name is in another local instance.
    const isAlike = ({ model }: WrittenModel) => model.name === name || model.definition.shape === definition.shape
    const met = sharing.length ? sharing : written.models.filter(isAlike)
    return met.map(one => ({ ...one, result, commit, list: result.lists[index], written }))
  })
  return meetings.length ? !meetings.every(isExact) : written.moves && !isOtherDataExact(result, written)
}
