import type { $ZodIssue, $ZodType } from 'zod/v4/core'
import { equal, getOwn, isPlain, mapValues } from '../base/value'
import type { Fields } from '../base/value'
import { typeOf } from '../shape/definition'
import { parseValues, parseValuesAsync } from '../shape/parse-values'
import type { Parsed } from '../shape/parse-values'
import { rebuilt } from '../shape/rebuild'
import type { Look } from './draft'
import { partOf } from './entered'
import type { Layout } from './layout'
import { where, withUnchecked } from './schema'
import { ENDLESS, partAt, pathsWhere } from './snapshot'

export type Issue = Pick<$ZodIssue, 'path' | 'message'>

/** What the schema says of one look. With no issues and no `data`, a check is asynchronous, and `finish` runs it. */
export interface Verdict {
  look: Look
  issues: Issue[]
  data?: Fields
  finish?: () => Promise<Verdict>
}

const issuesIn = (parsed: Parsed) => parsed.success ? [] : parsed.error.issues

export function check(layout: Layout, look: Look, row: Fields = {}): Verdict {
  const { entered, changes } = look
  const endless = pathsWhere(entered, part => part === ENDLESS)
  const message = 'This value is circular, or nested too deeply'
  if (endless.length) return { look, issues: endless.map(path => ({ path: path.slice(0, 1), message })) }
  if (!layout.schema) return { look, issues: [], data: entered }

  let { schema } = layout
  const options = { stored: layout.outputsIn(row) }
  let parsed = parseValues(schema, entered, options)
  const excused = issuesIn(parsed).flatMap(({ code, path: [name] }) => {
    const isUnsent = typeof name === 'string' && !Object.hasOwn(changes, name)
    return isUnsent && layout.isExcused(name, getOwn(entered, name), code) ? [name] : []
  })
  // Those faults may have kept the refinements of the whole from running.
  if (excused.length) {
    schema = withUnchecked(schema, excused)
    parsed = parseValues(schema, entered, options)
  }
  const verdictOf = (result: Parsed): Verdict =>
    ({ look, issues: issuesIn(result), data: result.success ? result.data as Fields : undefined })
  return { ...verdictOf(parsed), finish: async () => verdictOf(await parseValuesAsync(schema, entered, options)) }
}

/** Parsed data, with the parts that the schema does not know and so has stripped. `depth` is how far down. */
function withUnknown(schema: $ZodType | undefined, given: unknown, data: unknown, depth: number): unknown {
  const below = (item: unknown, key: string | number) =>
    withUnknown(partOf(schema, given, key), partAt(given, [String(key)]), item, depth - 1)
  if (!schema || !depth) return data
  if (Array.isArray(data)) return typeOf(schema) === 'array' ? data.map(below) : data
  if (!isPlain(data) || !isPlain(given)) return data
  return { ...where(given, name => !partOf(schema, given, name)), ...mapValues(data, below) }
}

/** What is sent: the parsed values, and those of them that a PATCH needs. */
export function bodyOf({ schema, isExtra }: Layout, { look: { entered, changes }, data }: Verdict) {
  const whole = withUnknown(schema, entered, data, isExtra ? Infinity : 1) as Fields
  // A transform of the whole may derive one field from another.
  const isDerived = (name: string) => !!schema && typeOf(schema) === 'pipe' && !equal(whole[name], entered[name])
  return { whole, changed: where(whole, name => Object.hasOwn(changes, name) || isDerived(name)) }
}

/** Text that the browser cannot parse, like `3e`, reaches `v-model` as `''`, and must not be saved as no value. */
export function unparsedInputs({ typed, entered }: Look): Issue[] {
  const emptied = pathsWhere(typed, part => part === '').filter(path => partAt(entered, path) !== '')
  const inputs = emptied.length ? [...globalThis.document?.querySelectorAll('input') ?? []] : []
  return inputs.filter(input => input.validity.badInput).map(({ name, validationMessage }) => ({
    path: emptied.find(path => path.join('.') === name || emptied.length === 1) ?? [],
    message: validationMessage,
  }))
}

/**
 * The schema to hand to a form library. One that the app has written for these very values is its own. Any other
 * answers through Standard Schema as the form does, so that the library does not refuse what the form would send.
 */
export function publicSchema(layout: Layout, judge: (values: Fields) => Verdict): $ZodType | undefined {
  if (!layout.schema || layout.isGiven) return layout.schema
  const schema = rebuilt(layout.schema, {})
  function validate(values: Fields) {
    const { issues, look } = judge(values)
    return issues.length ? { issues } : { value: look.entered }
  }
  return Object.defineProperty(schema, '~standard', { value: { ...schema['~standard'], validate } })
}
