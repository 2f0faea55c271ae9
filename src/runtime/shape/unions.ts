import { safeParse } from 'zod/v4/core'
import type { $ZodType } from 'zod/v4/core'
import { isPlain } from '../base/value'
import { checkOutput } from './check'
import { fitOf, mayBe, restOf } from './members'
import type { Form, Member } from './members'
import type { Convert } from './rename'

interface Choice {
  option: $ZodType
  /** The objects that the option reads. */
  members: Member[]
  convert: Convert
}

/**
 * The options that a value's literals leave open. Where that is one, nothing is parsed to choose it, or a recursive
 * union would take exponential time.
 */
function openTo(value: unknown, choices: Choice[], form: Form): Choice[] {
  if (!isPlain(value)) return choices
  return choices.filter(({ members }) => !members.length || members.some(member => mayBe(member, value, form)))
}

/** The options, from the one that has the most of a value's fields. */
function ranked(value: unknown, choices: Choice[], form: Form): (Choice & { fit: number })[] {
  const rated = choices.map((choice) => {
    const fits = isPlain(value) ? choice.members.map(member => fitOf(member, value, form)) : []
    return { ...choice, fit: fits.length ? Math.max(...fits) : 0 }
  })
  return rated.sort((left, right) => right.fit - left.fit)
}

/** Converts by the option that Zod will take: the first that parses. */
export const unionReader = (choices: Choice[]): Convert => (value) => {
  const open = openTo(value, choices, 'wire')
  if (open.length === 1) return open[0]!.convert(value)
  for (const { option, convert } of open) {
    const converted = convert(value)
    if (safeParse(option, converted).success) return converted
  }
  // A partial or faulty value is no option's, but its fields still have their names.
  return isPlain(value) ? ranked(value, choices, 'wire')[0]!.convert(value) : value
}

/** Converts by the option that a stored value belongs to, or else by the one that has the most of its fields. */
export const unionWriter = (choices: Choice[]): Convert => (value) => {
  const open = openTo(value, choices, 'stored')
  if (open.length === 1) return open[0]!.convert(value)
  const rated = ranked(value, choices, 'stored')
  const best = rated[0]!
  // An object of optional fields passes a part of any other, without knowing its names.
  const dropsKeys = (members: Member[]) => members.some(member => !restOf(member))
  const rivals = rated.filter(({ members, fit }) => fit >= 0 && (fit === best.fit || !dropsKeys(members)))
  const owner = rivals.find(({ option }) => checkOutput(option, value).success)
  if (owner) return owner.convert(value)
  return isPlain(value) ? best.convert(value) : value
}
