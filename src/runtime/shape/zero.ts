import { safeParse } from 'zod/v4/core'
import type { $ZodType } from 'zod/v4/core'
import { copy, isPlain, mapValues } from '../base/value'
import { definitionOf, innerOf } from './inspect'

/** Thrown where a schema leads back to itself, and caught by the nearest part that may be left out. */
const CYCLE = Symbol('cycle')

/** Thrown where a getter or `lazy` builds new schemas without end. It is caught near the root, so that no other branch is tried. */
const ENDLESS = Symbol('endless')

const isDefault = (schema: $ZodType) => definitionOf(schema).type === 'default'

/**
 * A fresh zero value. With `sparse`, optional and nullable parts are left empty, which suits a row that stands in
 * for one that the server has yet to create.
 */
export function zeroOf(schema: $ZodType, sparse = false, parents: $ZodType[] = []): unknown {
  if (parents.includes(schema)) throw CYCLE
  if (parents.length > 64) throw ENDLESS
  const zero = (inner: $ZodType) => zeroOf(inner, sparse, [...parents, schema])
  const zeroOr = (inner: $ZodType, otherwise: () => unknown) => {
    try {
      return zero(inner)
    }
    catch (thrown) {
      if (thrown !== CYCLE && (thrown !== ENDLESS || parents.length > 2)) throw thrown
      return otherwise()
    }
  }
  const definition = definitionOf(schema)
  switch (definition.type) {
    case 'string': case 'template_literal': return ''
    case 'number': return 0
    case 'boolean': return false
    case 'bigint': return BigInt(0)
    case 'null': return null
    case 'date': return new Date(0)
    case 'array': return []
    case 'record': return {}
    case 'map': return new Map()
    case 'set': return new Set()
    case 'enum': case 'literal': return [...schema._zod.values!][0]
    case 'tuple': return definition.items.map(zero)
    case 'object': return mapValues(definition.shape, field => parents.length ? zero(field) : zeroOr(field, () => undefined))
    case 'intersection': {
      const left = zero(definition.left)
      return isPlain(left) ? Object.assign(left, zero(definition.right)) : left
    }
    case 'default': return copy(definition.defaultValue)
    case 'optional': case 'nullable': {
      const empty = definition.type === 'nullable' ? null : undefined
      return sparse && !isDefault(definition.innerType) ? empty : zeroOr(definition.innerType, () => empty)
    }
    case 'union': {
      const first = ([option, ...rest]: readonly $ZodType[]): unknown => option && (rest.length ? zeroOr(option, () => first(rest)) : zero(option))
      return first(definition.options)
    }
    case 'prefault': return parsed(schema, undefined)
    // Only running a one-way transform tells what it returns.
    case 'pipe': return definitionOf(definition.out).type === 'transform' || isDefault(definition.in) ? parsed(schema, zero(definition.in)) : zero(definition.out)
  }
  const inner = innerOf(schema)
  return inner && zero(inner)
}

/** The schema's output for a made-up input, or that input if the schema will not have it. */
function parsed(schema: $ZodType, input: unknown): unknown {
  try {
    const result = safeParse(schema, input)
    return result.success ? result.data : input
  }
  catch {
    return input
  }
}
