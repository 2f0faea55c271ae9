import { safeParse } from 'zod/v4/core'
import type { $ZodCodecDef, $ZodType } from 'zod/v4/core'
import { ESCAPED_PROTO, getOwn, isPlain, mapValues, setOwn } from '../base/value'
import type { Fields } from '../base/value'
import { checkOutput } from './check'
import { warningOfLocalDates } from './date-warning'
import { definitionOf, innerOf, metaOf, perSchema, unwrap } from './inspect'
import { readBigInt, readDate, readingsOf } from './json-forms'

type Convert = (value: unknown) => unknown

const same: Convert = value => value

/** Past this depth a schema is compiled on first use: a getter may build new schemas without end. */
const EAGER_DEPTH = 12

/** The fields by which an object is told from the other members of a union. */
const traitsOf = /* @__PURE__ */ perSchema((option: $ZodType) => {
  const definition = definitionOf(unwrap(option))
  return Object.entries<$ZodType>(definition.type === 'object' ? definition.shape : {}).map(([name, field]) => ({
    name,
    alias: metaOf(field, 'alias') ?? name,
    tags: /^(?:literal|enum)$/.test(definitionOf(field).type) ? field._zod.values as Set<unknown> : undefined,
  }))
})

/** Where no key changes, one spread is several times faster than building a row key by key. */
const forSameKeys = (converts: [string, Convert][]): Convert => (value) => {
  if (!isPlain(value)) return value
  const result = { ...value }
  for (const [name, convert] of converts) {
    if (Object.hasOwn(result, name)) result[name] = convert(result[name])
  }
  return result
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
    const recursive = definitionOf(schema).type === 'lazy' || compiling.includes(schema) || compiling.length > EAGER_DEPTH
    return recursive ? value => compiled(schema)(value) : compiled(schema)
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
      case 'intersection': {
        const [left, right] = [compile(definition.left), compile(definition.right)]
        return value => right(left(value))
      }
      case 'pipe': return forPipe(definition)
    }
    const inner = innerOf(schema)
    return inner ? compile(inner) : same
  }

  function forDate(schema: $ZodType, coerces?: boolean): Convert {
    const read: Convert = value => readDate(value, coerces)
    return import.meta.dev ? warningOfLocalDates(read, schema, compiling) : read
  }

  function forObject(fields: Record<string, $ZodType>, rest?: $ZodType): Convert {
    const convertRest = rest ? compile(rest) : same
    // By the key that they read. A field's own name is read only where its alias is absent, and is no other field's alias.
    const rules = new Map<string, { to: string, convert: Convert, unless?: string }[]>()
    const aliases = mapValues(fields, field => metaOf(field, 'alias'))
    const add = (from: string, to: string, convert: Convert, unless?: string) => rules.set(from, [...rules.get(from) ?? [], { to, convert, unless }])
    const converted: [string, Convert][] = []
    for (const [name, field] of Object.entries(fields)) {
      if (name === '__proto__') throw new TypeError('Zod skips a field named "__proto__". Rename it and give it .meta({ alias: "__proto__" }).')
      const [alias, convert] = [aliases[name], compile(field)]
      add(inbound ? alias ?? name : name, inbound ? name : alias ?? name, convert)
      if (inbound && alias && !Object.values(aliases).includes(name)) add(name, name, convert, alias)
      if (convert !== same) converted.push([name, convert])
    }
    // Zod would read an absent `constructor` from the prototype.
    const bare = inbound && Object.keys(fields).some(name => name in Object.prototype)
    if (!rest && !bare && !Object.values(aliases).some(Boolean)) return converted.length ? forSameKeys(converted) : same

    return (value) => {
      if (!isPlain(value)) return value
      const result: Fields = bare ? Object.create(null) : {}
      for (const key of Object.keys(value)) {
        const found = rules.get(key)
        if (!found) setOwn(result, inbound && key === '__proto__' ? ESCAPED_PROTO : key, convertRest(value[key]))
        else for (const { to, convert, unless } of found) if (!unless || !Object.hasOwn(value, unless)) setOwn(result, to, convert(value[key]))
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
      const converted = entries.map(([key, item]) => [(inbound ? readKey : convertKey)(key), convertValue(item)] as const)
      // Keys that have no form as text are sent as entries.
      return inbound || converted.every(([key]) => typeof key !== 'object' || key instanceof Date) ? new Map(converted) : converted
    }
  }

  /** How many of an option's fields a value has, less a penalty that outweighs them for each literal that it contradicts. */
  function fitOf(option: $ZodType, value: Fields): number {
    return traitsOf(option).reduce((fit, { name, alias, tags }) => {
      const given = getOwn(value, inbound && Object.hasOwn(value, alias) ? alias : name)
      return given === undefined ? fit : fit + (tags?.has(given) === false ? -1e6 : 1)
    }, 0)
  }

  function forUnion(options: readonly $ZodType[]): Convert {
    const converts = options.map(compile)
    if (converts.every(convert => convert === same)) return same
    return (value) => {
      const fits = options.map(option => isPlain(value) ? fitOf(option, value) : 0)
      // Where the literals leave no choice nothing is parsed, or a recursive union would take exponential time.
      if (fits.filter(fit => fit >= 0).length > 1) {
        for (const [index, option] of options.entries()) {
          if (fits[index]! < 0 || !(inbound || checkOutput(option, value).success)) continue
          const converted = converts[index]!(value)
          if (!inbound || safeParse(option, converted).success) return converted
        }
        if (!isPlain(value)) return value
      }
      // A partial or faulty value is no option's, but its fields still have their names.
      return converts[fits.indexOf(Math.max(...fits))]!(value)
    }
  }

  /** A date or bigint at the end of a pipe is read and guarded like any other, unless the pipe's start has rewritten it. */
  function forJsonFormBehind(wire: $ZodType, stored: $ZodType): Convert {
    const [convert, read] = [compile(wire), compile(stored)]
    return (given) => {
      const value = convert(given)
      if (safeParse(wire, value).data !== value) return value
      const form = read(value)
      // A preprocessor could turn the falsy NaN into a fallback, which would hide the refusal.
      return Number.isNaN(form) ? Infinity : safeParse(stored, value).success ? value : form
    }
  }

  function forPipe({ in: wire, out: stored, reverseTransform }: Pick<$ZodCodecDef, 'in' | 'out'> & Partial<Pick<$ZodCodecDef, 'reverseTransform'>>): Convert {
    if (inbound && !reverseTransform && /^(?:date|bigint)$/.test(definitionOf(unwrap(stored)).type)) return forJsonFormBehind(wire, stored)
    // A preprocessor gets the scalar that was sent; aliases inside an object or array still apply.
    if (definitionOf(wire).type === 'transform') return /object|array/.test(definitionOf(unwrap(stored)).type) ? compile(stored) : same
    const convert = compile(wire)
    if (inbound) return convert
    const { type } = definitionOf(stored)
    if (type === 'transform') return same
    if (!reverseTransform) return type === 'pipe' ? value => convert(compile(stored)(value)) : convert
    return (value) => {
      const checked = checkOutput(stored, value)
      // A value of the right type is encoded even if it fails a check: in the stored unit, it might pass the server's.
      if (!checked.success && checked.error.issues.some(({ code }) => /^invalid_(?:type|value|union)/.test(code))) return value
      return convert(reverseTransform(checked.success ? checked.data : value, { value, issues: [] }))
    }
  }

  return compile
}

/** From a reply's JSON to the schema's input. */
export const fromWire = /* @__PURE__ */ createCompiler(true)

/** From a stored value, or a part of one, to what is sent. JSON encoding does the rest. */
export const toWire = /* @__PURE__ */ createCompiler(false)
