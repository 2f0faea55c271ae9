import { parse, stringify } from 'devalue'
import type { $ZodIssue } from 'zod/v4/core'
import { equal, isPlain, own } from '../base/value'
import type { Fields } from '../base/value'
import type { KeptModel } from '../port/ledger'
import { checkStored, describeIssues } from '../shape/decode'

const FORMAT = 1

/** Issues with a field's content, where its type is right. A draft has them, and so may a shape's zero value. */
const RULES = ['too_small', 'too_big', 'invalid_format', 'not_multiple_of', 'custom']

function breaksOnlyRules(issue: $ZodIssue): boolean {
  if (issue.code === 'invalid_union') return issue.errors.some(issues => issues.every(breaksOnlyRules))
  if (issue.code === 'invalid_key') return issue.issues.every(breaksOnlyRules)
  return issue.code === 'invalid_type' ? issue.expected === 'int' : RULES.includes(issue.code)
}

/** What every stored text holds beside its content. */
export interface Envelope {
  /** The store's `version`. */
  version: number
  /** The last reset that the writer knew of. */
  epoch: number
}

/** The data is from a later release of the app, or of this library. */
export class NewerDataError extends Error {}

/** devalue refuses a `__proto__` key, so an object that has one is written as its entries. */
const entriesOf = (value: unknown) => isPlain(value) && Object.hasOwn(value, '__proto__') && Object.entries(value)

/** The header keeps the text from looking like JSON, which unstorage would parse. */
export function encode<TContent extends Envelope>(content: TContent): string {
  return `shapestore/${FORMAT} ${stringify(content, { Entries: entriesOf })}`
}

export function decode<TContent extends Envelope>(text: string): TContent {
  const [header, format] = /^shapestore\/(\d+) /.exec(text) ?? []
  if (!header) throw new Error('it is in no known format')
  if (Number(format) > FORMAT) throw new NewerDataError(`it is in the newer format ${format}`)
  return own(parse(text.slice(header.length), { Entries: Object.fromEntries }))
}

/** Whether the model could have come to hold this fault by its own writes. */
function isExcused({ kind, initial, definition: { options } }: KeptModel, row: Fields, issue: $ZodIssue): boolean {
  const faultIn = (value: unknown) => issue.path.reduce((inner, key) => Object(inner)[key], value)
  const isUntouched = kind === 'one' && equal(faultIn(row), faultIn(initial))
  // A patch is never held against a refinement of the whole object, and an issue does not tell whose it is.
  return isUntouched || issue.code === 'custom' || (!options.validate && breaksOnlyRules(issue))
}

function rowsOf({ name, kind }: KeptModel, value: unknown): Fields[] {
  const isRecord = kind === 'record' && isPlain(value)
  const lists = isRecord ? Object.values(value) : [kind === 'list' ? value : [value]]
  const areRows = (rows: unknown): rows is Fields[] => Array.isArray(rows) && rows.every(isPlain)
  if (lists.every(areRows) && (isRecord || kind !== 'record')) return lists.flat()
  const wanted = { one: 'takes an object', list: 'takes an array of objects', record: 'is not a record of lists' }
  throw new Error(`${name} ${wanted[kind]}`)
}

/** Throws unless each model can hold its value. Rules on content only count where local writes are checked too. */
export function check(models: KeptModel[], values: Fields): void {
  for (const model of models) {
    const { shape } = model.definition
    for (const row of rowsOf(model, values[model.name])) {
      const checked = checkStored(shape, row, 'whole')
      const issues = checked.success ? [] : checked.error.issues.filter(issue => !isExcused(model, row, issue))
      if (issues.length) throw new Error(`${model.name} does not fit its shape: ${describeIssues(issues)}`)
    }
  }
}
