import { safeParse } from 'zod/v4/core'
import type { $ZodIntersectionDef, $ZodPipeDef, $ZodType } from 'zod/v4/core'
import { copy, getOwn, isPlain, mapValues } from '../base/value'
import { checkOutput } from './check'
import { definitionOf, innerOf } from './definition'
import { isObjectSchema } from './inspect'
import { closestMembers, membersOf } from './members'

/** Thrown where a schema leads back to itself, and caught by the nearest part that may be left out. */
const CYCLE = Symbol('cycle')

/** Thrown where a getter or `lazy` makes schemas without end. Only caught near the root, to try no other branch. */
const ENDLESS = Symbol('endless')

const MAX_DEPTH = 64
const NEAR_THE_ROOT = 3

/** Where in a shape a zero value is being built. */
interface Place {
  sparse: boolean
  parents: $ZodType[]
  /** What the caller will lay over the zero value here. */
  given: unknown
}

const isDefault = (schema: $ZodType) => definitionOf(schema).type === 'default'

/**
 * A fresh zero value. With `sparse`, optional and nullable parts are left empty, which suits a row that stands in
 * for one that the server has yet to create. Of a union it is the member that `given` fits best, else the first.
 */
export function zeroOf(schema: $ZodType, sparse = false, given?: unknown): unknown {
  const root = isObjectSchema(schema) ? closestMembers(schema, isPlain(given) ? given : {})[0]! : schema
  return build(root, { sparse, parents: [], given })
}

function build(schema: $ZodType, { sparse, parents, given }: Place): unknown {
  if (parents.includes(schema)) throw CYCLE
  if (parents.length > MAX_DEPTH) throw ENDLESS
  const inside: Place = { sparse, parents: [...parents, schema], given }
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
    case 'tuple': return definition.items.map(item => build(item, { ...inside, given: undefined }))
    case 'object': return mapValues(definition.shape, (field, name) => {
      const place = { ...inside, given: isPlain(given) ? getOwn(given, name) : undefined }
      return parents.length ? build(field, place) : buildOr(field, place, () => undefined)
    })
    case 'default': return copy(definition.defaultValue)
    case 'optional': case 'nullable': {
      const empty = definition.type === 'nullable' ? null : undefined
      if (sparse && !isDefault(definition.innerType)) return empty
      return buildOr(definition.innerType, inside, () => empty)
    }
    case 'union': return buildFirst(choicesOf(schema, definition.options, given), inside)
    case 'intersection': return buildIntersection(schema, definition, inside)
    case 'prefault': return parsed(schema, undefined)
    case 'pipe': return buildPipe(schema, definition, inside)
  }
  const inner = innerOf(schema)
  return inner && build(inner, inside)
}

function buildOr(schema: $ZodType, place: Place, otherwise: () => unknown): unknown {
  try {
    return build(schema, place)
  }
  catch (thrown) {
    const stopsHere = thrown === CYCLE || (thrown === ENDLESS && place.parents.length <= NEAR_THE_ROOT)
    if (!stopsHere) throw thrown
    return otherwise()
  }
}

/** The first option that has a finite zero value. */
function buildFirst([option, ...rest]: readonly $ZodType[], place: Place): unknown {
  if (!option) return undefined
  return rest.length ? buildOr(option, place, () => buildFirst(rest, place)) : build(option, place)
}

function choicesOf(schema: $ZodType, options: readonly $ZodType[], given: unknown): readonly $ZodType[] {
  return isPlain(given) ? [...closestMembers(schema, given), ...options] : options
}

function buildIntersection(schema: $ZodType, { left, right }: $ZodIntersectionDef, place: Place): unknown {
  if (isObjectSchema(schema)) return buildFirst(choicesOf(schema, membersOf(schema), place.given), place)
  const [first, second] = [build(left, place), build(right, place)]
  if (isPlain(first) && isPlain(second)) return { ...first, ...second }
  // One side may be the narrower, as a literal is beside a string.
  const secondIsBetter = !checkOutput(right, first).success && checkOutput(left, second).success
  return secondIsBetter ? second : first
}

function buildPipe(schema: $ZodType, definition: $ZodPipeDef, place: Place): unknown {
  // Only running a one-way transform tells what it returns.
  const mustRun = definitionOf(definition.out).type === 'transform' || isDefault(definition.in)
  return mustRun ? parsed(schema, build(definition.in, place)) : build(definition.out, place)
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
