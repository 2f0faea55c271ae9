import { union } from 'zod'
import { clone } from 'zod/v4/core'
import type { $ZodType } from 'zod/v4/core'
import { definitionOf } from './definition'
import type { FieldSchemas } from './definition'
import { isObjectSchema } from './inspect'
import { mapParts, rebuilt } from './rebuild'

export interface Derivation {
  keeps: (name: string) => boolean
  /** Further or replaced fields. Where there are some, refinements of the whole still apply. */
  added?: FieldSchemas
}

/** A schema with other fields, in each of its objects. Zod's own `pick`, `omit` and `extend` throw on a refined one. */
export function derive(base: $ZodType, derivation: Derivation): $ZodType {
  const { keeps, added } = derivation
  const definition = definitionOf(base)
  const checks = added && definition.checks
  if (definition.type === 'object') {
    const kept = Object.fromEntries(Object.entries(definition.shape).filter(([name]) => keeps(name)))
    // A getter among the fields is copied unread, since it may refer to the shape that is being made.
    const shape = Object.defineProperties(kept, Object.getOwnPropertyDescriptors(added ?? {}))
    return clone(base, { ...definition, shape, checks } as typeof definition)
  }
  if (!isObjectSchema(base, { lazy: 'trust' })) return base

  if (definition.type === 'intersection' && added) {
    // One side gets the new fields, and the other loses those that they replace.
    const others: Derivation = { keeps: name => keeps(name) && !Object.hasOwn(added, name), added: {} }
    const [forLeft, forRight] = isObjectSchema(definition.right, { lazy: 'trust' })
      ? [others, derivation]
      : [derivation, others]
    return rebuilt(base, { left: derive(definition.left, forLeft), right: derive(definition.right, forRight) })
  }
  if (definition.type === 'union' && 'discriminator' in definition) {
    const tag = String(definition.discriminator)
    const losesTag = !keeps(tag) || Object.hasOwn(added ?? {}, tag)
    if (losesTag) return rebuilt(union(definition.options.map(option => derive(option, derivation))), { checks })
  }
  return rebuilt(base, { ...mapParts(base, part => derive(part, derivation)), checks })
}
