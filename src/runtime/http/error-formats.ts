import type { $ZodType } from 'zod/v4/core'
import { getOwn, isPlain, toArray } from '../base/value'
import type { Fields } from '../base/value'
import { fieldAt, shapePath } from './field-names'
import { isContainer } from './json'

/** A text, and the dotted path that it is about, in the server's names. */
export type Message = [path: string, text: string]

/** Each level adds to the path, so this also ends the walk of a body that is too deep. */
const LONGEST_PATH = 500
/** Where an error explains itself. Text there is never about a field, even one of the same name. */
const EXPLAINING_KEYS = /^(?:detail|error|message|msg|stack)$/
/** Where an error labels itself, and common names of fields too. */
const LABELLING_KEYS = /^(?:code|data|name|path|status|title|type|url)$/
/** `fail`, `NOT_FOUND`, `BadRequest` or a URL, but not `Required.` */
const LABEL = /^(?![A-Z][a-z]+\.?$)[\w#./:?=-]+$/

const isText = (value: unknown): value is string => typeof value === 'string'

const under = (path: string, key: string) => path && key ? `${path}.${key}` : path + key

/** From Rails' `items[1].zip`, or ASP.NET's `$.items[1].zip`. */
const dotted = (key: string) => key.replace(/\[(\w+)\]/g, '.$1').replace(/^\$?\.|^\$$/, '')

const keysInPointer = (pointer: string) =>
  pointer.split('/').slice(1).map(key => key.replaceAll('~1', '/').replaceAll('~0', '~'))

/** What an issue says. `path` is that of its list: below a field, `[{ title: 'Too long.' }]` is an item's `title`. */
function textOfIssue(issue: unknown, path?: string): string | undefined {
  const { msg, message, detail, title, code, field, resource, source } = Object(issue) as Fields
  // GitHub and JSON:API may give a code and no text.
  return [msg, message, detail, path ? undefined : title, (field ?? resource ?? source) && code].find(isText)
}

/** Takes JSON:API's own levels out of a pointer: `/data/relationships/tags/data/1/id` is `/tags/1`. */
const withoutDocument = (pointer: string) => pointer
  .replace(/(\/relationships\/[^/]+)\/data(\/\d+)?(?:\/.*|$)/, '$1$2')
  .replace(/^\/?data(\/\d+)?(?:\/attributes|\/relationships)?(?=\/|$)/, '$1')

/** Where an issue in a list of issues points. */
function keysOfIssue({ loc, instancePath, params, source, path, field, pointer }: Fields): unknown[] {
  // FastAPI
  if (Array.isArray(loc)) return loc[0] === 'body' ? loc.slice(1) : loc
  // Ajv, as in Feathers
  const { missingProperty, additionalProperty } = Object(params) as Fields
  if (isText(instancePath)) return [...keysInPointer(instancePath), missingProperty ?? additionalProperty]
  // JSON:API, and problem details
  const { pointer: target = pointer, parameter } = Object(source) as Fields
  if (isText(target)) return keysInPointer(withoutDocument(target))
  if (isText(parameter)) return ['query', parameter]
  // Zod, and other Standard Schemas, whose keys may be boxed
  return toArray(path ?? field).map(key => isPlain(key) ? key.key : key)
}

function* messagesInList(list: unknown[], path: string): Generator<Message> {
  for (const [index, item] of list.entries()) {
    const text = textOfIssue(item, path)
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
function bareFields(body: Fields, sent: unknown, shape?: $ZodType): Fields | undefined {
  const sentAt = (key: string) => getOwn(Object(sent), key)

  function isAboutField(key: string, text: string): boolean {
    const wasSent = sentAt(key) !== undefined
    if (EXPLAINING_KEYS.test(key) || text === sentAt(key)) return false
    // Problem details have a number for a status, or may be a headline alone: `{ title: 'Out of credit' }`.
    const isHeadline = key === 'title' && !wasSent && !text.endsWith('.')
    const isLabel = LABEL.test(text) || isHeadline || typeof (body.status ?? body.code) === 'number'
    if (isLabel && LABELLING_KEYS.test(key)) return false
    return wasSent || !!fieldAt(shape, key) || !shapePath(key)
  }

  const entries = Object.entries(body)
  if (entries.some(([key, value]) => isText(value) && !isAboutField(key, value))) return
  return Object.fromEntries(entries.filter(([key, value]) => isText(value) || holdsLists(value) || fieldAt(shape, key)))
}

/** The field errors that a body holds under a well-known key. */
function listedErrors(body: Fields): unknown {
  const { errors, detail, data, issues, fieldErrors, formErrors } = body
  if (isPlain(fieldErrors)) return { ...fieldErrors, '': formErrors }
  if (isContainer(errors) && Object.keys(errors).length) return errors
  return [detail, data, issues].find(isIssueList) ?? issuesOfZod(body)
}

function errorsIn(body: Fields, sent: unknown, shape?: $ZodType): unknown {
  const bare = bareFields(body, sent, shape)
  if (bare?.errors && fieldAt(shape, 'errors')) return bare
  const listed = listedErrors(body) ?? bare
  if (listed || !isPlain(body.data)) return listed
  // h3 puts what a handler gives it under `data`.
  return listedErrors(body.data) ?? (holdsLists(body.data) ? body.data : undefined)
}

/** The messages in an error body of one of the common frameworks. */
export function messagesOfBody(data: unknown, sent: unknown, shape?: $ZodType): Iterable<Message> {
  if (!isContainer(data)) return []
  return messagesIn(isPlain(data) ? errorsIn(data, sent, shape) : data)
}
