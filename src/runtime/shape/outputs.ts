import type { $ZodType } from 'zod/v4/core'
import { equal } from '../base/value'
import { childOf, definitionOf, unwrap } from './definition'

/** The values that each pipe of a schema has put into a stored row. */
export type Outputs = Map<$ZodType, unknown[]>

export function outputsIn(schema: $ZodType, value: unknown, found: Outputs = new Map()): Outputs {
  const bare = unwrap(schema)
  const definition = definitionOf(bare)
  const visit = (...parts: $ZodType[]) => parts.forEach(part => outputsIn(part, value, found))
  if (definition.type === 'pipe') {
    found.set(bare, [...found.get(bare) ?? [], value])
    visit(definition.in, definition.out)
  }
  else if (definition.type === 'union') visit(...definition.options)
  else if (definition.type === 'intersection') visit(definition.left, definition.right)
  else if (typeof value === 'object' && value) {
    const items = value instanceof Map || value instanceof Set ? value.entries() : Object.entries(value)
    for (const [key, item] of items) {
      const child = 'valueType' in definition ? definition.valueType : childOf(definition, key)
      if (child) outputsIn(child, item, found)
    }
  }
  return found
}

/** Whether a value is of another type than the text or number that a pipe starts with. Text is always an input. */
function isConverted(schema: $ZodType, value: unknown): boolean {
  const definition = definitionOf(unwrap(schema))
  if (definition.type === 'pipe') return !definition.reverseTransform && isConverted(definition.in, value)
  if (definition.type !== 'string' && definition.type !== 'number') return false
  const isBlank = value == null || Number.isNaN(value instanceof Date ? +value : value)
  return !definition.coerce && !isBlank && typeof value !== 'string' && typeof value !== definition.type
}

/** Whether a value has been through a pipe already, like a `Date` for `z.string().transform(toDate)`. */
export const isOutputOf = (pipe: $ZodType, value: unknown, outputs: Outputs): boolean =>
  isConverted(pipe, value) || !!outputs.get(pipe)?.some(output => equal(output, value))
