import { safeEncode, safeParse } from 'zod/v4/core'
import type { $ZodCodecDef, $ZodType } from 'zod/v4/core'
import { ESCAPED_PROTO, isPlain, setOwn } from '../base/value'
import type { Fields } from '../base/value'
import { definitionOf, innerOf, metaOf, perSchema, unwrap } from './inspect'
import { readBigInt, readDate, readingsOf } from './json-forms'

type Convert = (value: unknown) => unknown

const same: Convert = value => value

/** Whether a value is a valid output of the schema. What is behind a one-way transform cannot be told, and passes. */
function isOutput(schema: $ZodType, value: unknown): boolean {
  try {
    return safeEncode(schema, value).success
  }
  catch {
    return true
  }
}

/**
 * Compiles schemas into functions that rename aliased fields and bridge what JSON lacks. They never refuse a value:
 * what they cannot convert stays as it is. A schema that needs nothing compiles to `same`, which costs no walk.
 */
function createCompiler(inbound: boolean): (schema: $ZodType) => Convert {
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
    // A recursive schema is looked up on use, when it is complete.
    return compiling.includes(schema) || compiling.length > 32 ? value => compiled(schema)(value) : compiled(schema)
  }

  function build(schema: $ZodType): Convert {
    const definition = definitionOf(schema)
    switch (definition.type) {
      case 'date': return inbound ? value => readDate(value, definition.coerce) : same
      case 'bigint': return inbound ? readBigInt : same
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
      case 'intersection': {
        const [left, right] = [compile(definition.left), compile(definition.right)]
        return value => right(left(value))
      }
      case 'pipe': return forPipe(definition)
    }
    const inner = innerOf(schema)
    return inner ? compile(inner) : same
  }

  function forObject(fields: Record<string, $ZodType>, rest?: $ZodType): Convert {
    const convertRest = rest ? compile(rest) : same
    const rules = new Map<string, { to: string, convert: Convert, unless?: string }>()
    const aliased = Object.entries(fields).flatMap(([name, field]) => {
      if (name === '__proto__') throw new TypeError('Zod skips a field named "__proto__". Rename it and give it .meta({ alias: "__proto__" }).')
      const alias = metaOf(field, 'alias')
      const convert = compile(field)
      rules.set(name, inbound ? { to: name, convert, unless: alias } : { to: alias ?? name, convert })
      return alias ? [{ name, alias, convert }] : []
    })
    if (inbound) aliased.forEach(({ name, alias, convert }) => rules.set(alias, { to: name, convert }))
    // Zod would read an absent `constructor` from the prototype.
    const bare = inbound && Object.keys(fields).some(name => name in Object.prototype)
    if (!rest && !bare && !aliased.length && [...rules.values()].every(rule => rule.convert === same)) return same

    return (value) => {
      if (!isPlain(value)) return value
      const result: Fields = bare ? Object.create(null) : {}
      for (const key of Object.keys(value)) {
        const rule = rules.get(key)
        if (!rule) setOwn(result, inbound && key === '__proto__' ? ESCAPED_PROTO : key, convertRest(value[key]))
        else if (!rule.unless || !Object.hasOwn(value, rule.unless)) setOwn(result, rule.to, rule.convert(value[key]))
      }
      return result
    }
  }

  function forItems(leading: readonly $ZodType[], rest: $ZodType | null): Convert {
    const converts = leading.map(compile)
    const convertRest = rest ? compile(rest) : same
    if (convertRest === same && converts.every(convert => convert === same)) return same
    return value => Array.isArray(value) ? value.map((item, index) => (converts[index] ?? convertRest)(item)) : value
  }

  function forMap(keyType: $ZodType, valueType: $ZodType): Convert {
    const [convertKey, convertValue] = [compile(keyType), compile(valueType)]
    const readKey: Convert = key => readingsOf(key).map(convertKey).find(reading => safeParse(keyType, reading).success) ?? key
    return (value) => {
      const entries = value instanceof Map ? [...value] : isPlain(value) ? Object.entries(value) : value
      if (!Array.isArray(entries) || !entries.every(Array.isArray)) return value
      return new Map(entries.map(([key, item]) => [(inbound ? readKey : convertKey)(key), convertValue(item)]))
    }
  }

  function forUnion(options: readonly $ZodType[]): Convert {
    const converts = options.map(compile)
    if (converts.every(convert => convert === same)) return same
    return (value) => {
      for (const [index, option] of options.entries()) {
        const converted = converts[index]!(value)
        if (inbound ? safeParse(option, converted).success : isOutput(option, value)) return converted
      }
      // A partial or faulty value fits no option, but its fields still have their names.
      return isPlain(value) ? converts.reduce<unknown>((result, convert) => convert(result), value) : value
    }
  }

  function forPipe({ in: wire, out: stored, reverseTransform }: Pick<$ZodCodecDef, 'in' | 'out'> & Partial<Pick<$ZodCodecDef, 'reverseTransform'>>): Convert {
    // A preprocessor gets the scalar that was sent; aliases inside an object or array still apply.
    if (definitionOf(wire).type === 'transform') return /object|array/.test(definitionOf(unwrap(stored)).type) ? compile(stored) : same
    const convert = compile(wire)
    if (inbound) return convert
    if (!reverseTransform) return definitionOf(stored).type === 'transform' ? same : convert
    return (value) => {
      const checked = safeEncode(stored, value)
      return checked.success ? convert(reverseTransform(checked.data, { value, issues: [] })) : value
    }
  }

  return compile
}

/** From a reply's JSON to the schema's input. */
export const fromWire = /* @__PURE__ */ createCompiler(true)

/** From a stored value, or a part of one, to what is sent. JSON encoding does the rest. */
export const toWire = /* @__PURE__ */ createCompiler(false)
