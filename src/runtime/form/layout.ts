import type { $ZodType } from 'zod/v4/core'
import { getOwn, isPlain, mapValues } from '../base/value'
import type { Fields } from '../base/value'
import type { WriteAction } from '../port/write-action'
import { membersOf } from '../shape/members'
import { entered, isRuledOut } from './entered'
import { fieldIn, startOf, where, withoutField } from './schema'

export type Layout = ReturnType<typeof layoutOf>

/** Which fields a form has, and what checks them. */
export function layoutOf({ body: takes, input, rows, showsRow }: WriteAction, option?: $ZodType) {
  const rowShape = rows?.shape
  const body = input ?? (rowShape && withoutField(rowShape, rows.identifier))
  const schema = option ?? body
  const shapes = [...new Set([body, option])].filter(shape => !!shape)
  const isPartial = takes === 'changes' && !option && !!input
  const isField = (name: string) => shapes.some(shape => fieldIn(shape, name))
  const isRowField = (name: string) => !!showsRow && !!fieldIn(rowShape, name)

  return {
    schema,
    /** The schema is an input of which only the changes are sent. */
    isPartial,
    /** The app has written the schema for these very values. */
    isGiven: !!(option ?? input) && !isPartial,
    isField,
    isRowField,
    ofRow: (fields: Fields) => where(fields, isRowField),

    /** What the values are while nothing has been typed. */
    base(initial: Fields, params: Fields, row?: Fields): Fields {
      const start = startOf(shapes, initial, where(params, name => name !== rows?.identifier), row)
      if (!row) return start
      return { ...where(start, name => !isRowField(name)), ...input ? where(row, isField) : row }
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
