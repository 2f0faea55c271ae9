import { getOwn, toArray } from '../base/value'
import type { Fields } from '../base/value'
import { aliasesOf } from '../shape/inspect'
import { isServerWrite } from './change'
import type { Change } from './change'
import type { Model } from './model'
import { disagree, hasFilters, isWithin, OWN_ROWS } from './operation'
import type { Operation } from './operation'
import type { RowList } from './row-list'
import { inScope } from './scope'

/** Whether a change is for another parent than the one that an operation reads. */
export function isOtherParent(read: Operation | undefined, { scope, origin }: Change): boolean {
  return !!read && (!inScope(read.scope, scope) || (!!origin && disagree(read.params, origin.operation.params)))
}

/** Whether a write is for the same collection under another parent. Two collections may both call a param `id`. */
export function isSiblingWrite(read: Operation | undefined, change: Change): boolean {
  const isSameCollection = read?.collection === change.origin?.operation.collection
  return isServerWrite(change) && isSameCollection && isOtherParent(read, change)
}

/** For each filter, whether the row passes it. `undefined` means that it names no scalar field. */
function verdicts({ definition }: Model, row: Fields, filters: Fields): (boolean | undefined)[] {
  const fields = new Map(Object.entries(aliasesOf(definition.shape)).map(([field, alias]) => [alias, field]))
  return Object.entries(filters).map(([name, wanted]) => {
    const value = getOwn(row, fields.get(name) ?? name)
    if (value === undefined || Object(value) === value) return undefined
    return toArray(wanted).some(option => String(option) === String(value))
  })
}

/** Whether a row's own fields put it under another parent, or outside a filter. */
export function contradicts(model: Model, { params, filters }: Operation, row: Fields): boolean {
  // In `/projects/:id/tasks`, `id` is not the task's.
  const { [model.identifier]: _, ...parents } = params
  return verdicts(model, row, { ...parents, ...filters }).includes(false)
}

/**
 * Whether a written row belongs in the answer to a read. It is a first guess, since a result that is not plain is
 * asked for again. `undefined` means that only the server knows.
 */
export function belongs(model: Model, read: Operation, row: Fields, change: Change): boolean | undefined {
  if (isOtherParent(read, change)) return false
  const write = change.origin?.operation
  // A write under this very parent needs no proof, and a field with the param's name may hold something else.
  const unproven = Object.entries(read.params).filter(([name]) => write?.params[name] === undefined)
  if (contradicts(model, { ...read, params: Object.fromEntries(unproven) }, row)) return false
  if (!write) return undefined
  if (read.insertion) return read.insertion.isOpen
  const isParentKnown = read.subject !== OWN_ROWS || unproven.every(([name]) => name in row)
  if (isWithin(write, read) && isParentKnown && verdicts(model, row, read.filters).every(Boolean)) return true
  // What was first asked for after the write, such as a new search, does not get the benefit of the doubt.
  return write.since < read.since ? false : undefined
}

/** The result that stands behind a list. */
const answerOf = (model: Model, list: RowList) => list === model.list ? model.source ?? list : list

/** Whether an added row goes to the start of a list. */
export function goesFirst(model: Model, list: RowList, { origin, options }: Change): boolean | undefined {
  return (origin && answerOf(model, list).operation?.insertion?.prepend) ?? options.prepend
}

/** A row from a push or a bulk write may be an old one from another page, so it only joins a list that must have it. */
function surelyHas(model: Model, list: RowList, row: Fields, change: Change): boolean {
  const answer = answerOf(model, list)
  const read = answer.operation
  if (!read) return true
  // With no result behind the list, nothing would ask the server again.
  const isLastChance = answer === model.list && !hasFilters(read)
  if (isLastChance) return !isOtherParent(read, change) && !contradicts(model, read, row)
  return !read.isCut && !!belongs(model, read, row, change)
}

/** Whether an added row joins a list: the model's own, or a result. In doubt, a new one joins the result on show. */
export function joins(model: Model, list: RowList, row: Fields, change: Change): boolean {
  const { origin } = change
  const isBulk = origin?.operation.kind === 'command' && !origin.operation.target
  const read = answerOf(model, list).operation
  if (origin && read?.insertion && !isBulk) return !!belongs(model, read, row, change)
  if (isBulk || origin?.kind === 'push') return surelyHas(model, list, row, change)
  if (list === model.list || !list.operation) return !isOtherParent(list.operation, change)
  return belongs(model, list.operation, row, change) ?? list === model.source
}
