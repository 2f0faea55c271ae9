import type { $ZodType } from 'zod/v4/core'
import { warnOnce } from '../base/logger'
import { definitionOf } from './definition'
import { missingFromDate } from './json-forms'

const ADVICE = {
  time: ['a calendar day', 'f.iso.date()'],
  offset: ['a time without offset', 'f.iso.datetime({ local: true })'],
} as const

/** The dotted names of the fields along a chain of schemas, each of which holds the next. */
function pathOf(chain: readonly $ZodType[]): string {
  return chain.flatMap((schema, index) => {
    const definition = definitionOf(schema)
    if (definition.type !== 'object') return []
    return Object.keys(definition.shape).find(name => definition.shape[name] === chain[index + 1]) ?? []
  }).join('.')
}

/** Makes a reader of dates warn, once for its schema, of a value that would not be sent back as it came. */
export function warningOfLocalDates(read: (value: unknown) => unknown, schema: $ZodType, chain: readonly $ZodType[]) {
  const path = pathOf(chain)
  const subject = path ? `The date field "${path}"` : 'A date field'
  return (value: unknown): unknown => {
    const date = read(value)
    const missing = typeof value === 'string' && date instanceof Date && missingFromDate(value)
    if (missing) {
      const [kind, fix] = ADVICE[missing]
      const sent = `It will be sent back as the instant "${date.toISOString()}", which a server may refuse or shift`
      warnOnce(schema, `${subject} read ${kind}, "${value}". ${sent}. Use ${fix} in place of f.date().`)
    }
    return date
  }
}
