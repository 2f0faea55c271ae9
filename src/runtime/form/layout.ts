import type { $ZodType } from 'zod/v4/core'
import { getOwn, isPlain, mapValues } from '../base/value'
import type { Fields } from '../base/value'
import type { WriteAction } from '../port/form'
import { beforeTransform } from '../shape/definition'
import { membersOf } from '../shape/members'
import { parseValues } from '../shape/parse-values'
import { asInput, entered, heldBy, isRuledOut, partOf } from './entered'
import { fieldIn, startOf, where, withoutField } from './schema'

export type Layout = ReturnType<typeof layoutOf>

/** Which fields a form has, and what checks them. */
export function layoutOf({ body: takes, input, rows, showsRow, isLenient }: WriteAction, option?: $ZodType) {
  const rowShape = rows?.shape
  const body = input ?? (rowShape && withoutField(rowShape, rows.identifier))
  const schema = option ?? body
  const shapes = [...new Set([body, option])].filter(shape => !!shape).map(heldBy)
  const isPartial = takes === 'changes' && !option && !!input
  const isField = (name: string) => shapes.some(shape => fieldIn(shape, name))
  const isRowField = (name: string) => !!showsRow && !!fieldIn(rowShape, name)

  /** The paths of the optional parts of a start, bar those that `named` gives. */
  function optionalIn(shape: $ZodType | undefined, start: unknown, named: unknown): string[][] {
    return Object.entries(isPlain(start) ? start : {}).flatMap(([name, value]) => {
      const field = partOf(shape, start, name)
      const below = optionalIn(field, value, getOwn(Object(named), name)).map(path => [name, ...path])
      return field?._zod.optout && !Object.hasOwn(Object(named), name) ? [[name], ...below] : below
    })
  }

  return {
    schema,
    shapes,
    rowShape,
    /** The schema checks only some of what is sent. */
    isExtra: !!option && !!body && option !== input,
    /** The app has written the schema for these very values. */
    isGiven: !!(option ?? input) && !isPartial,
    isField,
    isRowField,
    ofRow: (fields: Fields) => where(fields, isRowField),

    /** The optional parts that a create leaves out while they are untouched. */
    optional: (start: () => Fields, named: Fields): string[][] =>
      takes === 'input' && !showsRow ? optionalIn(schema, start(), named) : [],

    /** The fields of a row that a transform has made, and that must not go through it again. */
    outputsIn(row: Fields): Fields | undefined {
      if (!option && !input) return row
      const outputs = where(row, (name) => {
        const field = fieldIn(heldBy(schema!), name)
        const isConverted = field && beforeTransform(field) !== field && typeof row[name] !== 'string'
        return isConverted || field === fieldIn(rowShape, name)
      })
      return Object.keys(outputs).length ? outputs : undefined
    },

    /** Whether a fault in a field that a PATCH does not send is no concern of the visitor's. */
    isExcused(name: string, value: unknown, code: string): boolean {
      if (takes !== 'changes') return false
      // The field may be absent from rows, as a password is, or have another type there.
      if (isPartial && (!isRowField(name) || code === 'invalid_type')) return true
      return !!isLenient && isRowField(name) && !parseValues(fieldIn(rowShape, name)!, value).success
    },

    /** What the values are while nothing has been typed. */
    base(initial: Fields, params: Fields, row?: Fields): Fields {
      const start = startOf(shapes, initial, where(params, name => name !== rows?.identifier), row)
      if (!row) return start
      const own = where(start, name => !isRowField(name))
      if (!input) return { ...own, ...row }
      return { ...own, ...mapValues(where(row, isField), (value, name) => asInput(fieldIn(input, name), value)) }
    },

    /** What was typed, as it is checked and sent. */
    read(typed: Fields, base: Fields): Fields {
      // A PATCH cannot clear a field by leaving it out. As `null` it is either sent or refused.
      const isCleared = (name: string) => takes === 'changes' && isRowField(name) && getOwn(base, name) != null
      const given = mapValues(typed, (value, name) => value === undefined && isCleared(name) ? null : value)
      return shapes.reduce((values, shape) => entered(shape, values, base) as Fields, given)
    },

    /** The objects and arrays of a union's member that has just been chosen. `v-model` cannot reach into none. */
    missing(values: Fields, base: Fields): Fields {
      const unions = shapes.filter(shape => membersOf(shape).length > 1)
      const zero = startOf(unions, {}, {}, values)
      return where(zero, name => !Object.hasOwn(values, name)
        && (isPlain(zero[name]) || Array.isArray(zero[name]))
        && unions.some(shape => isRuledOut(shape, name, base)))
    },
  }
}
