import type { ApiCall } from '../action/call'
import { isTemporaryId } from '../action/temporary-ids'
import { isPlain, own } from '../base/value'
import type { Fields } from '../base/value'
import type { ActionCallContext, CommitCall, Plan } from '../commit/call'
import { checkStored, decodeRow } from '../shape/decode'
import { hasField } from '../shape/inspect'
import type { ObjectSchema } from '../shape/inspect'
import { rowsMeant } from './row'

/** Whether the value at a path stands in for an identifier. No check can be held against it. */
export function isTemporaryAt(value: unknown, path: readonly PropertyKey[]): boolean {
  return isTemporaryId(path.reduce((inner: unknown, key) => Object(inner)[key], value))
}

function fits(shape: ObjectSchema, field: Fields): boolean {
  const checked = checkStored(shape, field, 'deep')
  if (checked.success || checked.error.issues.every(({ path }) => isTemporaryAt(field, path))) return true
  return decodeRow(shape, field, 'deep').success
}

/** What rows of a shape can hold of a body: no field that only the input has, and none of another type. */
export function storableFields(shape: ObjectSchema, body: unknown, input?: ObjectSchema): unknown {
  if (Array.isArray(body)) return body.map(row => storableFields(shape, row, input))
  if (!isPlain(body)) return body
  return Object.fromEntries(Object.entries(body).filter(([name, value]) =>
    hasField(shape, name) ? fits(shape, { [name]: value }) : !(input && hasField(input, name))))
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
