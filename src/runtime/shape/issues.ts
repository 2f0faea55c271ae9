import type { $ZodIssue } from 'zod/v4/core'
import { under } from './check'

const MOST_DESCRIBED = 3

const isWrongTag = ({ code, path }: $ZodIssue) => code === 'invalid_value' && path.length === 1

/**
 * Zod says of a union only that no member fits. The issues of the closest object, by its tags and then by its fewer
 * faults, take the union's place, so that they name fields.
 */
export function narrowIssues(issues: $ZodIssue[]): $ZodIssue[] {
  return issues.flatMap((issue) => {
    if (issue.code !== 'invalid_union') return issue
    const ofObjects = issue.errors.filter(faults => faults.some(({ path }) => path.length))
    const ranked = ofObjects.sort((left, right) =>
      left.filter(isWrongTag).length - right.filter(isWrongTag).length || left.length - right.length)
    return ranked[0] ? under(narrowIssues(ranked[0]), issue.path) : issue
  })
}

function hintOn(issue: $ZodIssue): string {
  if (process.env.NODE_ENV !== 'production' && issue.code === 'invalid_type') {
    if (issue.expected === 'date') return ' (dates must be ISO 8601, like 2026-04-03)'
    if (issue.expected === 'bigint') return ' (an integer past 2^53 must be sent as a string)'
  }
  return ''
}

function messageOf(issue: $ZodIssue): string {
  // `zod/mini` has no messages of its own.
  if (issue.message !== 'Invalid input') return issue.message.slice(0, 120)
  if (issue.code === 'invalid_type') return `expected ${issue.expected}`
  return `expected ${'format' in issue ? issue.format : 'a valid value'}`
}

function placeOf({ path }: $ZodIssue): string {
  const steps = path.map(part => typeof part === 'number' ? `[${part}]` : `.${String(part)}`)
  return steps.join('').replace(/^\./, '').slice(0, 80) || 'the value'
}

/** One short sentence, however many issues there are. */
export function describeIssues(issues: $ZodIssue[]): string {
  const narrowed = narrowIssues(issues.slice(0, MOST_DESCRIBED + 1))
  const described = narrowed.slice(0, MOST_DESCRIBED)
    .map(issue => `${placeOf(issue)}: ${messageOf(issue)}${hintOn(issue)}`)
  return described.join('; ') + (narrowed.length > MOST_DESCRIBED ? '; and more' : '')
}
