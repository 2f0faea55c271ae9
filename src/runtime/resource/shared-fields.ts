import type { $ZodType } from 'zod/v4/core'
import { equal, getOwn, isPlain } from '../base/value'
import { fieldsOf, perSchema } from '../shape/inspect'
import type { ObjectSchema } from '../shape/inspect'

const isSchema = (part: unknown): part is $ZodType => !!(part as $ZodType | undefined)?._zod

/** The parts of a definition that narrow a type or word its errors, and leave its form as it is. */
const NARROWING = new Set(['checks', 'check', 'format', 'pattern', 'abort', 'error', 'defaultValue'])

/** Whether two schemas, or two parts of their definitions, describe values of one form. */
function haveOneForm(left: unknown, right: unknown, open: unknown[] = []): boolean {
  const isSettled = left === right || open.includes(left) || (typeof left === 'function' && typeof right === 'function')
  if (isSettled) return true
  if (isSchema(left) && isSchema(right)) {
    const formOf = ({ _zod }: $ZodType) =>
      Object.fromEntries(Object.entries(_zod.def).filter(([key]) => !NARROWING.has(key)))
    return haveOneForm(formOf(left), formOf(right), [...open, left])
  }
  const areAlike = (isPlain(left) && isPlain(right)) || (Array.isArray(left) && Array.isArray(right))
  if (!areAlike) return equal(left, right)
  return Object.keys({ ...left, ...right }).every(key => haveOneForm(Object(left)[key], Object(right)[key], open))
}

function compare(left: ObjectSchema, right: ObjectSchema): string[] {
  const [mine, theirs] = [fieldsOf(left), fieldsOf(right)]
  const common = Object.keys(mine).filter(name => getOwn(theirs, name))
  const identical = common.filter(name => mine[name] === theirs[name])
  // One shape was derived from the other, so a field that was written anew means something else, as an excerpt does.
  const isDerived = identical.length > common.length / 2
  return isDerived ? identical : common.filter(name => haveOneForm(mine[name], theirs[name]))
}

const comparisons = /* @__PURE__ */ perSchema((left: ObjectSchema) =>
  perSchema((right: ObjectSchema) => compare(left, right)))

/** The fields that mean the same in a row and in its detail. */
export const sharedFields = (left: ObjectSchema, right: ObjectSchema): string[] => comparisons(left)(right)
