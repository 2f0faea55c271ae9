import type { $ZodType } from 'zod/v4/core'
import { isPlain } from '../base/value'
import type { Fields } from '../base/value'
import { definitionOf, perSchema } from './definition'
import { fieldsOf } from './inspect'

/** The types of a schema and of those that it wraps, like `['optional', 'string']`. They end at one with a check. */
function layersOf(schema: $ZodType): string[] {
  const definition = definitionOf(schema)
  const { type } = definition
  // A format, such as that of `z.email()`, is a check itself, and not among the `checks`.
  if ('check' in definition || definition.checks?.length) return ['']
  const wraps = type === 'optional' || type === 'nullable' || type === 'default'
  return wraps ? [type, ...layersOf(definition.innerType)] : [type]
}

function describe([name, field]: [string, $ZodType]) {
  const layers = layersOf(field)
  return {
    name,
    type: layers.at(-1)!,
    values: field._zod.values,
    nullable: layers.includes('nullable'),
    // A default would fill an absent key in.
    optional: layers.includes('optional') && !layers.includes('default'),
  }
}

/**
 * For an object of unrefined scalars, tests whether Zod would only copy a row: every value fits, and the keys are the
 * shape's, in its order. A row that fails the test may still be valid.
 */
export const flatTestOf = /* @__PURE__ */ perSchema((schema: $ZodType) => {
  if (layersOf(schema)[0] !== 'object') return undefined
  const fields = Object.entries(fieldsOf(schema)).map(describe)
  if (!fields.every(({ type }) => /^(?:string|number|boolean|enum|literal)$/.test(type))) return undefined

  return (row: unknown): row is Fields => {
    // Zod would give a prototype to a row that has none.
    if (!isPlain(row) || !(row instanceof Object)) return false
    let index = 0
    for (const key in row) {
      while (fields[index]?.name !== key) {
        if (!fields[index++]?.optional) return false
      }
      const { type, values, nullable } = fields[index++]!
      const value = row[key]
      // Engines compare a `typeof` with a literal much faster than with a variable.
      if (type === 'string' && typeof value === 'string') continue
      if (type === 'boolean' && typeof value === 'boolean') continue
      if (type === 'number' && Number.isFinite(value)) continue
      const isListed = value === null ? nullable : value !== undefined && values?.has(value as string)
      if (!isListed) return false
    }
    while (fields[index]?.optional) index++
    return index === fields.length
  }
})
