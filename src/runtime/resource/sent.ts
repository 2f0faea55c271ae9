import type { $ZodType } from 'zod/v4/core'
import type { ApiCall } from '../action/call'
import { isTemporaryId } from '../action/temporary-ids'
import { isPlain, own } from '../base/value'
import type { Fields } from '../base/value'
import type { ActionCallContext, CommitCall, Plan } from '../commit/call'
import { fieldsIn, partsAt } from '../http/field-names'
import { checkStored, decodeRow } from '../shape/decode'
import type { Extent } from '../shape/decode'
import type { ObjectSchema } from '../shape/inspect'
import { rowsMeant } from './row'

/** Whether the value at a path stands in for an identifier. No check can be held against it. */
export function isTemporaryAt(value: unknown, path: readonly PropertyKey[]): boolean {
  return isTemporaryId(path.reduce((inner: unknown, key) => Object(inner)[key], value))
}

/** Leaves out, at any depth, the fields that the input has and rows lack. */
function withoutInputOnly(value: unknown, rows: $ZodType[], inputs: $ZodType[]): unknown {
  const below = (item: unknown, key: PropertyKey) =>
    withoutInputOnly(item, rows.flatMap(row => partsAt(row, key)), inputs.flatMap(input => partsAt(input, key)))
  if (!inputs.length) return value
  if (Array.isArray(value)) return value.map(below)
  if (!isPlain(value)) return value
  const namesIn = (schemas: $ZodType[]) => schemas.flatMap(schema => fieldsIn(schema)).map(({ name }) => name)
  const [kept, given] = [namesIn(rows), namesIn(inputs)]
  // A part that names no field, such as a record, holds whatever it is given.
  const stays = (name: string) => !kept.length || kept.includes(name) || !given.includes(name)
  const entries = Object.entries(value).filter(([name]) => stays(name))
  return Object.fromEntries(entries.map(([name, item]) => [name, below(item, name)]))
}

/** One field as a row holds it, or nothing if no row can. */
function inStoredForm(shape: ObjectSchema, field: Fields, extent: Extent): Fields {
  const checked = checkStored(shape, field, extent)
  if (checked.success || checked.error.issues.every(({ path }) => isTemporaryAt(field, path))) return field
  const decoded = decodeRow(shape, field, extent)
  return decoded.success ? decoded.data as Fields : {}
}

/** What rows of a shape can hold of a body: no field that only the input has, and none of another type. */
export function storableFields(shape: ObjectSchema, body: unknown, input?: ObjectSchema): unknown {
  if (Array.isArray(body)) return body.map(row => storableFields(shape, row, input))
  if (!isPlain(body)) return body
  // An input's thinner object, such as an author's `{ id }`, cannot take the place of the row's.
  const extent = input ? 'partial' : 'deep'
  const entries = Object.entries(withoutInputOnly(body, [shape], input ? [input] : []) as Fields)
  return Object.fromEntries(entries.flatMap(([name, value]) =>
    Object.entries(inStoredForm(shape, { [name]: value }, extent))))
}

const guesses = new WeakMap<CommitCall, unknown>()

/** Has a write stand for what `guess` makes of its row as it is shown now, in place of its body. */
export function rememberGuess(call: ApiCall, param: string, guess?: (row: Fields, call: ActionCallContext) => unknown) {
  const { host: { app }, label, context } = call
  const shown = rowsMeant(call, param).flatMap(row => row.shown ? [row.shown] : [])
  guesses.set(call, undefined)
  if (!guess || !shown.length) return
  app.logger.guard(`${label}: \`optimistic\``, () => {
    guesses.set(call, own(app.run(() => guess({ ...shown[1], ...shown[0] }, context))))
  })
}

/** What a write says that its row holds from now on, for the model of this commit. */
export function sentFor({ call, commit, sent }: Plan): unknown {
  const { host, definition: { input, wireShape } } = call as ApiCall
  const value = guesses.has(call) ? host.app.temporaryIds.swap(guesses.get(call)) : sent
  return wireShape ? storableFields(commit.model.definition.shape, value, input) : value
}
