import type { $ZodType } from 'zod/v4/core'
import type { Fields } from '../base/value'
import { membersOf, possibleMembers } from '../shape/members'
import { entered } from './entered'
import { fieldIn, startOf, withoutField } from './schema'
import type { Subject } from './subject'

const where = (fields: Fields, test: (name: string) => unknown): Fields =>
  Object.fromEntries(Object.entries(fields).filter(([name]) => test(name)))

export type Layout = ReturnType<typeof layoutOf>

/** Which fields a form has, and what checks them. */
export function layoutOf({ method, input, model, showsRow }: Subject, option?: $ZodType) {
  const rowShape = model?.definition.shape
  const body = input ?? (rowShape && withoutField(rowShape, model.identifier))
  const schema = option ?? body
  const shapes = [...new Set([body, option])].filter(shape => !!shape)
  const isPartial = method === 'PATCH' && !option && !!input
  const isField = (name: string) => shapes.some(shape => fieldIn(shape, name))
  const isRowField = (name: string) => !!showsRow && !!fieldIn(rowShape, name)

  /** Whether a union has the field only in members that the values' tags rule out. */
  function isRuledOut(name: string, values: Fields): boolean {
    return shapes.some(shape => membersOf(shape).length > 1 && fieldIn(shape, name)
      && !possibleMembers(shape, values).some(member => fieldIn(member, name)))
  }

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
      const start = startOf(shapes, initial, where(params, name => name !== model?.identifier), row)
      if (!row) return start
      return { ...where(start, name => !isRowField(name)), ...input ? where(row, isField) : row }
    },

    /** What was typed, as it is checked and sent. */
    read(typed: Fields, base: Fields): Fields {
      const kept = where(typed, name => !isRuledOut(name, typed))
      return shapes.reduce((values, shape) => entered(shape, values, base) as Fields, kept)
    },
  }
}
