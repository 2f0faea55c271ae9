import { urlKey } from '../base/key'
import { getOwn, toArray } from '../base/value'
import type { Fields } from '../base/value'
import { aliasesOf } from '../shape/inspect'
import { inScope, isServerWrite } from './change'
import type { Address, Change } from './change'
import type { Model } from './model'

/** Whether `path` is `parent`, or leads through it. */
export function isUnder(path: string, parent: string): boolean {
  return `${path}/`.startsWith(parent.replace(/\/?$/, '/'))
}

/** Whether two requests give one param different values, as for two parents. */
export function paramsDiffer(left: Address, right: Address): boolean {
  return Object.entries(left.params).some(([name, value]) => urlKey(right.params[name] ?? value) !== urlKey(value))
}

/** Whether a segment of a request's path is the value of one of its params. */
export function isParamSegment({ params }: Address, segment: string | undefined): boolean {
  return Object.values(params).some(param => encodeURIComponent(String(param)) === segment)
}

export function isOtherParent(address: Address | undefined, { scope, origin }: Change): boolean {
  return !!address && (!inScope(address.scope, scope) || (!!origin && paramsDiffer(address, origin.address)))
}

/** Whether a write went to the same route under another parent. Two routes may well give one name to two things. */
export function isSiblingWrite(address: Address | undefined, change: Change): boolean {
  if (!isServerWrite(change) || !isOtherParent(address, change)) return false
  const written = change.origin!.address.path.split('/')
  const fork = address!.path.split('/').find((segment, position) => segment !== written[position])
  return isParamSegment(address!, fork)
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
export function contradicts(model: Model, { params, query }: Address, row: Fields): boolean {
  // In `/projects/:id/tasks`, `id` is not the task's.
  const { [model.identifier]: _, ...parents } = params
  return verdicts(model, row, { ...parents, ...query }).includes(false)
}

/**
 * Whether a written row belongs in the answer to a request. It is a first guess, since a result that is not plain is
 * asked for again. `undefined` means that only the server knows.
 */
export function belongs(model: Model, address: Address, row: Fields, change: Change): boolean | undefined {
  if (isOtherParent(address, change)) return false
  const written = change.origin?.address
  // A write under this very parent needs no proof, and a field with the param's name may hold something else.
  const unproven = Object.entries(address.params).filter(([name]) => written?.params[name] === undefined)
  if (contradicts(model, { ...address, params: Object.fromEntries(unproven) }, row)) return false
  if (!written) return undefined
  const namesParent = unproven.every(([name]) => name in row)
  const isSameCollection = address.isCollection ? namesParent : isUnder(written.path, address.path)
  if (isSameCollection && verdicts(model, row, address.query).every(Boolean)) return true
  // What was first asked for after the write, such as a new search, does not get the benefit of the doubt.
  return written.since < address.since ? false : undefined
}
