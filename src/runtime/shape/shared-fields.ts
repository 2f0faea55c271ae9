import type { $ZodType } from 'zod/v4/core'
import { equal, getOwn, isPlain, sameItems } from '../base/value'
import { originalOf } from './conventions'
import { definitionOf, lineageOf, marksOf, perSchema } from './definition'
import { fieldsOf } from './inspect'
import type { ObjectSchema } from './inspect'

const isSchema = (part: unknown): part is $ZodType => !!(part as $ZodType | undefined)?._zod

/** The parts of a definition that narrow a type, word its errors or mark it, and leave its form as it is. */
const NO_PART_OF_FORM = /^(?:checks?|format|pattern|abort|error|defaultValue|lineage|aliases|spelled)$/

/** Whether two schemas, or two parts of their definitions, describe values of one form. */
export function haveOneForm(left: unknown, right: unknown, open: unknown[] = []): boolean {
  const isSettled = left === right || open.includes(left) || (typeof left === 'function' && typeof right === 'function')
  if (isSettled) return true
  if (isSchema(left) && isSchema(right)) {
    const formOf = ({ _zod }: $ZodType) =>
      Object.fromEntries(Object.entries(_zod.def).filter(([key]) => !NO_PART_OF_FORM.test(key)))
    return haveOneForm(formOf(left), formOf(right), [...open, left])
  }
  const areAlike = (isPlain(left) && isPlain(right)) || (Array.isArray(left) && Array.isArray(right))
  if (!areAlike) return equal(left, right)
  return Object.keys({ ...left, ...right }).every(key => haveOneForm(Object(left)[key], Object(right)[key], open))
}

/** What the app wrote for a field. `fieldsOf` combines the declarations of several members anew for each schema. */
function declarationsOf(field: $ZodType): $ZodType[] {
  const definition = definitionOf(field)
  if (definition.type === 'union') return definition.options.flatMap(declarationsOf)
  if (definition.type === 'intersection') return [definition.left, definition.right].flatMap(declarationsOf)
  return [originalOf(field)]
}

/** Whether two schemas have a field from the very same declaration. */
function isInherited(name: string, left: $ZodType, right: $ZodType): boolean {
  const declared = (schema: $ZodType) => [...new Set(declarationsOf(fieldsOf(schema)[name]!))]
  return sameItems(declared(left), declared(right))
}

const isRedefined = (name: string, schema: $ZodType): boolean =>
  lineageOf(schema).some(base => getOwn(fieldsOf(base), name) && !isInherited(name, schema, base))

/** Zod's `extend` leaves no mark on a bare schema. It keeps the order of the fields, and as a rule the first one. */
function looksExtended(left: $ZodType, right: $ZodType): boolean {
  if (left === right || marksOf(left).lineage || marksOf(right).lineage) return false
  const [mine, theirs] = [Object.keys(fieldsOf(left)), Object.keys(fieldsOf(right))]
  const common = mine.slice(0, theirs.length)
  return !!common[0] && common.every((name, index) => name === theirs[index]) && isInherited(common[0], left, right)
}

/** A field that was written anew in a derived shape means something else, as an excerpt and a whole text do. */
function compare(left: ObjectSchema, right: ObjectSchema): string[] {
  const [mine, theirs] = [fieldsOf(left), fieldsOf(right)]
  const common = Object.keys(mine).filter(name => getOwn(theirs, name))
  const inherited = common.filter(name => isInherited(name, left, right))
  const looksDerived = inherited.length > common.length / 2
    || looksExtended(lineageOf(left).pop()!, lineageOf(right).pop()!)
  if (looksDerived) return inherited
  return common.filter(name => inherited.includes(name)
    || (!isRedefined(name, left) && !isRedefined(name, right) && haveOneForm(mine[name], theirs[name])))
}

const comparisons = /* @__PURE__ */ perSchema((left: ObjectSchema) =>
  perSchema((right: ObjectSchema) => compare(left, right)))

/** The fields that mean the same in a row and in its detail. */
export const sharedFields = (left: ObjectSchema, right: ObjectSchema): string[] => comparisons(left)(right)
