import { ActionValidationError } from '../base/errors'
import { getOwn, isPlain, toArray } from '../base/value'
import type { Fields } from '../base/value'
import type { Model } from '../model/model'
import { columnsOf, wireNameOf } from '../resource/envelopes'
import { misfitsOf, withoutMisfits } from '../resource/misfits'
import { decodeFitting, decodeParam, decodeRow, decodeUnchecked, describeIssues } from '../shape/decode'
import { fieldsOf, hasField } from '../shape/inspect'
import type { Collection } from './collection'

/** A row that the server has pushed. */
export interface PushedRow {
  /** The fields that it gives, and no defaults. */
  fields: Fields
  /** The whole row, if it is one. */
  whole?: Fields
  /** The fields that it gives of a resource's detail. */
  detail?: Fields
  /** The models whose row may have changed in ways that it does not tell. */
  untold?: Model[]
}

function misfit({ label }: Collection, why: string, issues?: ActionValidationError['issues']): Error {
  return new ActionValidationError(`${label}: a push does not fit the shape. ${why}.`, { issues })
}

/** The rows in a push, which may be bare or in the envelope of the resource's replies. */
export function rowsIn({ model, models, unwrap }: Collection, wire: unknown): readonly unknown[] {
  if (!unwrap) return toArray(wire)
  const key = wireNameOf(model.definition.shape, model.identifier)
  const isNamed = (value: unknown) => isPlain(value) && getOwn(value, key) != null
  const columns = models.flatMap(({ definition }) => columnsOf(definition.shape))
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
function decodeFields(collection: Collection, { definition: { shape } }: Model, wire: Fields): Fields {
  const { validate = 'strict' } = collection.settings
  if (validate === 'off') return decodeUnchecked(shape, wire) as Fields
  const checked = decodeRow(shape, wire, 'partial')
  if (checked.success) return checked.data as Fields
  const { issues } = checked.error
  const error = misfit(collection, describeIssues(issues), issues)
  if (validate === 'strict') throw error
  collection.instance.app.logger.warn(error.message)
  return decodeFitting(shape, wire)
}

function decodeOwn(collection: Collection, wire: Fields): PushedRow {
  const { model } = collection
  const { definition: { shape }, identifier, kind } = model
  const fields = decodeFields(collection, model, wire)
  const checked = decodeRow(shape, wire, 'whole')
  const whole = checked.success ? checked.data as Fields : undefined
  const needsKey = kind === 'list' || hasField(shape, identifier)
  if (needsKey && fields[identifier] == null) throw misfit(collection, `It has no "${identifier}"`)
  return { fields, whole }
}

/** Leaves out the fields in the other model's form: an author may be a name in one and an object in the other. */
function inOwnForm({ definition: { shape } }: Model, { definition: { shape: other } }: Model, wire: Fields): Fields {
  return withoutMisfits(shape, wire, name => hasField(other, name) && !misfitsOf(other, wire).includes(name))
}

export function decodeUpsert(collection: Collection, wire: unknown): PushedRow {
  const { model, detail } = collection
  if (!isPlain(wire)) throw misfit(collection, 'It is not an object')
  if (!detail) return decodeOwn(collection, wire)

  const [forList, forDetail] = [inOwnForm(model, detail, wire), inOwnForm(detail, model, wire)]
  const row = decodeOwn(collection, forList)
  const fields = decodeFields(collection, detail, forDetail)
  // A part of a row names all that has changed. A whole row of the list is silent on the detail's own fields.
  const isGiven = (name: string) => name in fields || hasField(model.definition.shape, name)
  const isThin = !!row.whole && !Object.keys(fieldsOf(detail.definition.shape)).every(isGiven)
  const untold = [...forList === wire ? [] : [model], ...forDetail === wire && !isThin ? [] : [detail]]
  return { ...row, detail: fields, untold }
}

/** A removed row is trusted for its identifier, which may have become text on the way, and for its parent. */
export function decodeRemoval(collection: Collection, wire: unknown): PushedRow {
  const { definition: { shape }, identifier } = collection.model
  const given = isPlain(wire) ? getOwn(wire, wireNameOf(shape, identifier)) ?? getOwn(wire, identifier) : wire
  const [key] = given == null ? [] : decodeParam(shape, identifier, given)
  if (key === undefined) throw misfit(collection, `It has no valid "${identifier}"`)
  return { fields: Object.freeze({ ...isPlain(wire) && decodeFitting(shape, wire), [identifier]: key }) }
}
