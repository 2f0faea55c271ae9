import { safeParse } from 'zod/v4/core'
import type { $ZodCodecDef, $ZodIntersectionDef, $ZodIssue, $ZodType } from 'zod/v4/core'
import { isPlain, mapValues } from '../base/value'
import { checkOutput } from './check'
import { warningOfLocalDates } from './date-warning'
import { beforeTransform, definitionOf, hasCodec, innerOf, metaOf, perSchema, typeOf } from './definition'
import type { FieldSchemas } from './definition'
import { readBigInt, readDate, readingsOf } from './json-forms'
import { membersOf } from './members'
import type { Form } from './members'
import { objectReader, objectWriter, same } from './rename'
import type { Convert } from './rename'
import { unionReader, unionWriter } from './unions'

/** Past this depth a schema is compiled on first use: a getter may build new schemas without end. */
const EAGER_DEPTH = 12

type Pipe = Pick<$ZodCodecDef, 'in' | 'out'> & Partial<Pick<$ZodCodecDef, 'reverseTransform'>>

const isWrongType = ({ code }: $ZodIssue) => /^invalid_(?:type|value|union)/.test(code)

/** The entries of a Map, or of either form that JSON has for one. */
function entriesOf(value: unknown): unknown[][] | undefined {
  if (value instanceof Map) return [...value]
  if (isPlain(value)) return Object.entries(value)
  return Array.isArray(value) && value.every(Array.isArray) ? value : undefined
}

/**
 * Compiles schemas into functions that rename aliased fields and bridge what JSON lacks. They never refuse a value:
 * what they cannot convert stays as it is. A schema that needs nothing compiles to `same`, which costs no walk.
 */
function createCompiler(from: Form): (schema: $ZodType) => Convert {
  const inbound = from === 'wire'
  const compiling: $ZodType[] = []
  const compiled = perSchema((schema: $ZodType) => {
    compiling.push(schema)
    try {
      return build(schema)
    }
    finally {
      compiling.pop()
    }
  })

  function compile(schema: $ZodType): Convert {
    const { type } = definitionOf(schema)
    // What may be recursive is looked up on use, when it is complete. Merging an intersection makes new schemas.
    const mayRecur = type === 'lazy' || type === 'intersection' || compiling.includes(schema)
    return mayRecur || compiling.length > EAGER_DEPTH ? value => compiled(schema)(value) : compiled(schema)
  }

  function build(schema: $ZodType): Convert {
    const definition = definitionOf(schema)
    switch (definition.type) {
      case 'date': return inbound ? forDate(schema, definition.coerce) : same
      case 'bigint': return inbound ? value => readBigInt(value, definition.coerce) : same
      case 'object': return forObject(definition.shape, definition.catchall)
      case 'record': return forObject({}, definition.valueType)
      case 'array': return forItems([], definition.element)
      case 'tuple': return forItems(definition.items, definition.rest)
      case 'set': {
        const item = compile(definition.valueType)
        return value => Array.isArray(value) || value instanceof Set ? new Set(Array.from(value, item)) : value
      }
      case 'map': return forMap(definition.keyType, definition.valueType)
      case 'union': return forUnion(definition.options)
      case 'intersection': return forIntersection(schema, definition)
      case 'pipe': return forPipe(definition)
    }
    const inner = innerOf(schema)
    return inner ? compile(inner) : same
  }

  function forDate(schema: $ZodType, coerces?: boolean): Convert {
    const read: Convert = value => readDate(value, coerces)
    return import.meta.dev ? warningOfLocalDates(read, schema, compiling) : read
  }

  function forObject(shape: FieldSchemas, rest?: $ZodType): Convert {
    if (Object.hasOwn(shape, '__proto__')) {
      throw new TypeError('Zod skips a field named "__proto__". Rename it and give it .meta({ alias: "__proto__" }).')
    }
    const fields = mapValues(shape, (field, name) => ({ name, alias: metaOf(field, 'alias'), convert: compile(field) }))
    const create = inbound ? objectReader : objectWriter
    return create(Object.values(fields), rest && compile(rest))
  }

  function forItems(leading: readonly $ZodType[], rest: $ZodType | null): Convert {
    const converts = leading.map(compile)
    const convertRest = rest ? compile(rest) : same
    if (convertRest === same && converts.every(convert => convert === same)) return same
    return value => Array.isArray(value) ? value.map((item, index) => (converts[index] ?? convertRest)(item)) : value
  }

  function forMap(keyType: $ZodType, valueType: $ZodType): Convert {
    const [convertKey, convertValue] = [compile(keyType), compile(valueType)]
    const isKey = (reading: unknown) => safeParse(keyType, reading).success
    const keyOf: Convert = inbound ? key => readingsOf(key).map(convertKey).find(isKey) ?? key : convertKey
    return (value) => {
      const entries = entriesOf(value)
      if (!entries) return value
      const converted = entries.map(([key, item]) => [keyOf(key), convertValue(item)] as const)
      // Keys that have no form as text are sent as entries.
      const keysAreText = converted.every(([key]) => typeof key !== 'object' || key instanceof Date)
      return inbound || keysAreText ? new Map(converted) : converted
    }
  }

  function forUnion(options: readonly $ZodType[]): Convert {
    const choices = options
      .map(option => ({ option, members: membersOf(beforeTransform(option)), convert: compile(option) }))
    if (choices.every(({ convert }) => convert === same)) return same
    return inbound ? unionReader(choices) : unionWriter(choices)
  }

  /** Each field is converted once, by the merged object: a second pass would miss renamed keys, or encode twice. */
  function forIntersection(schema: $ZodType, { left, right }: $ZodIntersectionDef): Convert {
    const members = membersOf(schema)
    if (members.length) return members.length > 1 ? forUnion(members) : compile(members[0]!)
    const [first, second] = [compile(left), compile(right)]
    const encodesTwice = !inbound && typeOf(left) === 'pipe' && typeOf(right) === 'pipe'
    return encodesTwice ? first : value => second(first(value))
  }

  /** A date or bigint that ends a pipe is read and guarded like any other, unless the pipe's start rewrote it. */
  function forJsonFormBehind(wire: $ZodType, stored: $ZodType): Convert {
    const [convert, read] = [compile(wire), compile(stored)]
    return (given) => {
      const value = convert(given)
      if (safeParse(wire, value).data !== value) return value
      const form = read(value)
      // A preprocessor could turn the falsy NaN into a fallback, which would hide the refusal.
      if (Number.isNaN(form)) return Infinity
      return safeParse(stored, value).success ? value : form
    }
  }

  function forPipe({ in: wire, out: stored, reverseTransform }: Pipe): Convert {
    const storedType = typeOf(stored)
    const endsInJsonForm = !reverseTransform && (storedType === 'date' || storedType === 'bigint')
    if (inbound && endsInJsonForm) return forJsonFormBehind(wire, stored)
    // A preprocessor gets the scalar that was sent; aliases inside an object or array still apply.
    if (definitionOf(wire).type === 'transform') {
      const read = beforeTransform(stored)
      const converts = typeOf(read) === 'array' || membersOf(read).length || (!inbound && hasCodec(stored))
      return converts ? compile(stored) : same
    }
    const convert = compile(wire)
    if (inbound) return convert
    // A reply is read by the pipe's start, so that also names what is sent. Only a codec further on has to be undone.
    if (!reverseTransform) return hasCodec(stored) ? value => convert(compile(stored)(value)) : convert
    return (value) => {
      const checked = checkOutput(stored, value)
      // A value of the right type is encoded even if it fails a check: in the stored unit, it might pass the server's.
      if (!checked.success && checked.error.issues.some(isWrongType)) return value
      return convert(reverseTransform(checked.success ? checked.data : value, { value, issues: [] }))
    }
  }

  return compile
}

/** From a reply's JSON to the schema's input. */
export const fromWire = /* @__PURE__ */ createCompiler('wire')

/** From a stored value, or a part of one, to what is sent. JSON encoding does the rest. */
export const toWire = /* @__PURE__ */ createCompiler('stored')
