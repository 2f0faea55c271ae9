import { ActionValidationError } from '../base/errors'
import { getOwn, isPlain, toArray } from '../base/value'
import type { Fields } from '../base/value'
import type { Collection } from '../port/collection'
import type { PushedPart } from '../port/pushes'
import { decodeFitting, decodeParam, decodeRow, decodeUnchecked, describeIssues, hasKnownField } from '../shape/decode'
import { fieldsOf, hasField } from '../shape/inspect'
import type { ObjectSchema } from '../shape/inspect'
import { misfitsOf, withoutMisfits } from '../shape/misfits'
import { columnsOf, wireNameOf } from '../shape/wire-names'

function misfit({ label }: Collection, why: string, issues?: ActionValidationError['issues']): Error {
  return new ActionValidationError(`${label}: a push does not fit the shape. ${why}.`, { issues })
}

/** The rows in a push, which may be bare or in the envelope of the resource's replies. */
export function rowsIn({ shapes, identifier, unwrap, isList }: Collection, wire: unknown): readonly unknown[] {
  if (!unwrap) return toArray(wire)
  const key = wireNameOf(shapes[0]!, identifier)
  // A singleton's row has no identifier to be known by.
  const isNamed = (value: unknown) =>
    isPlain(value) && (isList ? getOwn(value, key) != null : hasKnownField(shapes[0]!, value))
  const columns = shapes.flatMap(shape => columnsOf(shape))
  const isField = (name: string) => name !== key && columns.includes(name)

  return toArray(wire).flatMap((item) => {
    if (!isPlain(item) || (isNamed(item) && Object.keys(item).some(isField))) return [item]
    try {
      const rows = toArray(unwrap(item))
      return rows.length && rows.every(isNamed) ? rows : [item]
    }
    catch {
      // The function was written for replies. If the item is no row either, its check says so.
      return [item]
    }
  })
}

/** Checks fields as a reply's are checked, or throws. */
function decodeFields(collection: Collection, shape: ObjectSchema, wire: Fields): Fields {
  const { validate = 'strict' } = collection.settings
  if (validate === 'off') return decodeUnchecked(shape, wire) as Fields
  const checked = decodeRow(shape, wire, 'partial')
  if (checked.success) return checked.data as Fields
  const { issues } = checked.error
  const error = misfit(collection, describeIssues(issues), issues)
  if (validate === 'strict') throw error
  collection.app.logger.warn(error.message)
  return decodeFitting(shape, wire)
}

function decodeOwn(collection: Collection, wire: Fields): PushedPart {
  const { identifier, isList } = collection
  const shape = collection.shapes[0]!
  const fields = decodeFields(collection, shape, wire)
  const checked = decodeRow(shape, wire, 'whole')
  const whole = checked.success ? checked.data as Fields : undefined
  const needsKey = isList || hasField(shape, identifier)
  if (needsKey && fields[identifier] == null) throw misfit(collection, `It has no "${identifier}"`)
  return { fields, whole }
}

/** Leaves out the fields in the other shape's form: an author may be a name in one and an object in the other. */
function inOwnForm(shape: ObjectSchema, other: ObjectSchema, wire: Fields): Fields {
  return withoutMisfits(shape, wire, name => hasField(other, name) && !misfitsOf(other, wire).includes(name))
}

/** What a pushed row gives of each of the collection's shapes. */
export function decodeUpsert(collection: Collection, wire: unknown): PushedPart[] {
  const [shape, detail] = collection.shapes as [ObjectSchema, ObjectSchema?]
  if (!isPlain(wire)) throw misfit(collection, 'It is not an object')
  if (!detail) return [decodeOwn(collection, wire)]

  const [forList, forDetail] = [inOwnForm(shape, detail, wire), inOwnForm(detail, shape, wire)]
  const row = decodeOwn(collection, forList)
  const fields = decodeFields(collection, detail, forDetail)
  // A part of a row names all that has changed. A whole row of the list is silent on the detail's own fields.
  const isThin = !!row.whole && !Object.keys(fieldsOf(detail)).every(name => name in fields || hasField(shape, name))
  return [{ ...row, isUntold: forList !== wire }, { fields, isUntold: forDetail !== wire || isThin }]
}

/** A removed row is trusted for its identifier, which may have become text on the way, and for its parent. */
export function decodeRemoval(collection: Collection, wire: unknown): Fields {
  const { identifier } = collection
  const shape = collection.shapes[0]!
  const given = isPlain(wire) ? getOwn(wire, wireNameOf(shape, identifier)) ?? getOwn(wire, identifier) : wire
  const [key] = given == null ? [] : decodeParam(shape, identifier, given)
  if (key === undefined) throw misfit(collection, `It has no valid "${identifier}"`)
  return Object.freeze({ ...isPlain(wire) && decodeFitting(shape, wire), [identifier]: key })
}
