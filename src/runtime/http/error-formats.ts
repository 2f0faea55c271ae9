import type { $ZodType } from 'zod/v4/core'
import { isPlain, toArray } from '../base/value'
import type { Fields } from '../base/value'
import { fieldAt } from './field-names'
import { isContainer } from './json'

/** A text, and the dotted path that it is about, in the server's names. */
export type Message = [path: string, text: string]

/** Each level adds to the path, so this also ends the walk of a body that is too deep. */
const LONGEST_PATH = 500
/** What an error says about itself, which a shape may have as fields too. */
const OWN_KEYS = /^(?:code|data|detail|error|message|msg|name|path|stack|status|title|type|url)$/

const isText = (value: unknown): value is string => typeof value === 'string'

const under = (path: string, key: string) => path && key ? `${path}.${key}` : path + key

/** From Rails' `items[1].zip`, or ASP.NET's `$.items[1].zip`. */
const dotted = (key: string) => key.replace(/\[(\w+)\]/g, '.$1').replace(/^\$?\.|^\$$/, '')

const keysInPointer = (pointer: string) =>
  pointer.split('/').slice(1).map(key => key.replaceAll('~1', '/').replaceAll('~0', '~'))

function textOfIssue(issue: unknown): string | undefined {
  const { msg, message, detail, title } = Object(issue) as Fields
  return [msg, message, detail, title].find(isText)
}

/** Where an issue in a list of issues points. */
function keysOfIssue({ loc, instancePath, params, source, path, field, pointer }: Fields): unknown[] {
  // FastAPI
  if (Array.isArray(loc)) return loc[0] === 'body' ? loc.slice(1) : loc
  // Ajv, as in Feathers
  const { missingProperty, additionalProperty } = Object(params) as Fields
  if (isText(instancePath)) return [...keysInPointer(instancePath), missingProperty ?? additionalProperty]
  // JSON:API, and problem details
  const { pointer: target = pointer, parameter } = Object(source) as Fields
  if (isText(target)) return keysInPointer(target.replace(/^\/?data(?:\/attributes|\/relationships)?(?=\/|$)/, ''))
  if (isText(parameter)) return ['query', parameter]
  // Zod, and other Standard Schemas, whose keys may be boxed
  return toArray(path ?? field).map(key => isPlain(key) ? key.key : key)
}

function* messagesInList(list: unknown[], path: string): Generator<Message> {
  for (const [index, item] of list.entries()) {
    const text = textOfIssue(item)
    if (text === undefined) {
      yield* messagesIn(item, isText(item) ? path : under(path, String(index)))
      continue
    }
    const keys = keysOfIssue(item as Fields).filter(key => isText(key) || typeof key === 'number')
    yield* messagesIn(text, under(path, keys.join('.')))
  }
}

/** Reads texts, lists of texts or issues, and objects of any of these. */
export function* messagesIn(value: unknown, path = ''): Generator<Message> {
  if (path.length > LONGEST_PATH) return
  if (isText(value) && value) yield [path, value]
  if (Array.isArray(value)) yield* messagesInList(value, path)
  if (!isPlain(value)) return
  for (const [key, item] of Object.entries(value)) {
    const name = dotted(key)
    // A key that adds nothing to the path must not lead any deeper.
    if (name || !isPlain(item)) yield* messagesIn(item, under(path, name))
  }
}

/** Zod's error has its issues as JSON in its message, and they are all that h3 sends of it. */
function issuesOfZod({ name, message }: Fields): unknown {
  try {
    return isText(name) && name.endsWith('ZodError') ? JSON.parse(message as string) : undefined
  }
  catch {
    return undefined
  }
}

const isIssueList = (value: unknown) => Array.isArray(value) && textOfIssue(value[0]) !== undefined

const holdsLists = (value: unknown) =>
  Array.isArray(value) || (isPlain(value) && Object.values(value).every(isContainer))

/** Django and Rails send the fields alone. A body with other text describes the error, and may quote what was sent. */
function bareFields(body: Fields, shape?: $ZodType): Fields | undefined {
  const entries = Object.entries(body)
  const describes = entries.some(([key, value]) => isText(value) && (OWN_KEYS.test(key) || !fieldAt(shape, key)))
  if (describes) return
  return Object.fromEntries(entries.filter(([key, value]) => holdsLists(value) || fieldAt(shape, key)))
}

/** The field errors that a body holds under a well-known key. */
function listedErrors(body: Fields): unknown {
  const { errors, detail, data, issues, fieldErrors, formErrors } = body
  if (isPlain(fieldErrors)) return { ...fieldErrors, '': formErrors }
  if (isContainer(errors) && Object.keys(errors).length) return errors
  return [detail, data, issues].find(isIssueList) ?? issuesOfZod(body)
}

function errorsIn(body: Fields, shape?: $ZodType): unknown {
  const bare = bareFields(body, shape)
  if (bare?.errors && fieldAt(shape, 'errors')) return bare
  const listed = listedErrors(body) ?? bare
  if (listed || !isPlain(body.data)) return listed
  // h3 puts what a handler gives it under `data`.
  return listedErrors(body.data) ?? (holdsLists(body.data) ? body.data : undefined)
}

/** The messages in an error body of one of the common frameworks. */
export function messagesOfBody(data: unknown, shape?: $ZodType): Iterable<Message> {
  if (!isContainer(data)) return []
  return messagesIn(isPlain(data) ? errorsIn(data, shape) : data)
}
