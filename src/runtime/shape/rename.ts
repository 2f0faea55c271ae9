import { ESCAPED_PROTO, isPlain, setOwn } from '../base/value'
import type { Fields } from '../base/value'

export type Convert = (value: unknown) => unknown

export const same: Convert = value => value

interface Field {
  name: string
  alias?: string
  convert: Convert
}

/** Carries a value from one key to another, unless the object has the key `unless`. */
interface Rule {
  from: string
  to: string
  convert: Convert
  unless?: string
}

/** Where no key changes, one spread is several times faster than building a row key by key. */
function keepingKeys(fields: Field[]): Convert {
  const converted = fields.filter(({ convert }) => convert !== same)
  if (!converted.length) return same
  return (value) => {
    if (!isPlain(value)) return value
    const result = { ...value }
    for (const { name, convert } of converted) {
      if (Object.hasOwn(result, name)) result[name] = convert(result[name])
    }
    return result
  }
}

function byRules(rules: Rule[], create: () => Fields, setRest: typeof setOwn): Convert {
  const rulesByKey = new Map<string, Rule[]>()
  for (const rule of rules) rulesByKey.set(rule.from, [...rulesByKey.get(rule.from) ?? [], rule])
  return (value) => {
    if (!isPlain(value)) return value
    const result = create()
    for (const key of Object.keys(value)) {
      const found = rulesByKey.get(key)
      if (!found) {
        setRest(result, key, value[key])
        continue
      }
      for (const { to, convert, unless } of found) {
        if (!unless || !Object.hasOwn(value, unless)) setOwn(result, to, convert(value[key]))
      }
    }
    return result
  }
}

/** Gives the keys of an object from the wire the names of the fields. `rest` converts what is under other keys. */
export function objectReader(fields: Field[], rest?: Convert): Convert {
  const aliases = new Set(fields.flatMap(({ alias }) => alias || []))
  // Zod would read an absent `constructor` from the prototype.
  const needsBareObject = fields.some(({ name }) => name in Object.prototype)
  if (!rest && !aliases.size && !needsBareObject) return keepingKeys(fields)

  const rules = fields.flatMap(({ name, alias, convert }): Rule[] => {
    const byAlias = { from: alias ?? name, to: name, convert }
    // A field's own name is read only where its alias is absent, and is no other field's alias.
    return alias && !aliases.has(name) ? [byAlias, { from: name, to: name, convert, unless: alias }] : [byAlias]
  })
  const convertRest = rest ?? same
  return byRules(rules, needsBareObject ? () => Object.create(null) : () => ({}), (result, key, value) => {
    result[key === '__proto__' ? ESCAPED_PROTO : key] = convertRest(value)
  })
}

/** Gives the fields of a stored object their names on the wire. */
export function objectWriter(fields: Field[], rest?: Convert): Convert {
  if (!rest && !fields.some(({ alias }) => alias)) return keepingKeys(fields)
  const rules = fields.map(({ name, alias, convert }) => ({ from: name, to: alias ?? name, convert }))
  const convertRest = rest ?? same
  return byRules(rules, () => ({}), (result, key, value) => setOwn(result, key, convertRest(value)))
}
