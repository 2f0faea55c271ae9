import { ActionValidationError } from '../base/errors'
import { getOwn, isPlain } from '../base/value'
import type { Fields } from '../base/value'
import { decodeFitting, decodeParam, decodeRow, decodeUnchecked, describeIssues } from '../shape/decode'
import { aliasesOf, hasField } from '../shape/inspect'
import type { Collection } from './collection'

/** A row that the server has pushed. */
export interface PushedRow {
  /** The fields that it gives, and no defaults. */
  fields: Fields
  /** The whole row, if it is one. */
  whole?: Fields
}

function misfit({ label }: Collection, why: string, issues?: ActionValidationError['issues']): Error {
  return new ActionValidationError(`${label}: a push does not fit the shape. ${why}.`, { issues })
}

/** Checks a row as a reply's is checked, or throws. */
export function decodeUpsert(collection: Collection, wire: unknown): PushedRow {
  const { model: { definition: { shape }, identifier, kind }, settings: { validate = 'strict' }, instance } = collection
  if (!isPlain(wire)) throw misfit(collection, 'It is not an object')

  function decodeFields(row: Fields): Fields {
    if (validate === 'off') return decodeUnchecked(shape, row) as Fields
    const checked = decodeRow(shape, row, 'partial')
    if (checked.success) return checked.data as Fields
    const { issues } = checked.error
    const error = misfit(collection, describeIssues(issues), issues)
    if (validate === 'strict') throw error
    instance.app.logger.warn(error.message)
    return decodeFitting(shape, row)
  }

  const fields = decodeFields(wire)
  const checked = decodeRow(shape, wire, 'whole')
  const whole = checked.success ? checked.data as Fields : undefined
  // A transform of the whole row may be what makes the identifier.
  const key = fields[identifier] ?? whole?.[identifier]
  if (key != null) return { fields: identifier in fields ? fields : { ...fields, [identifier]: key }, whole }
  if (kind === 'list' || hasField(shape, identifier)) throw misfit(collection, `It has no "${identifier}"`)
  return { fields, whole }
}

/** A removed row is trusted for its identifier, which may have become text on the way, and for its parent. */
export function decodeRemoval(collection: Collection, wire: unknown): PushedRow {
  const { definition: { shape }, identifier } = collection.model
  const alias = getOwn(aliasesOf(shape), identifier) ?? identifier
  const given = isPlain(wire) ? getOwn(wire, alias) ?? getOwn(wire, identifier) : wire
  const [key] = given == null ? [] : decodeParam(shape, identifier, given)
  if (key === undefined) throw misfit(collection, `It has no valid "${identifier}"`)
  return { fields: Object.freeze({ ...isPlain(wire) && decodeFitting(shape, wire), [identifier]: key }) }
}
