import type { $ZodType } from 'zod/v4/core'
import type { ApiCall } from '../action/call'
import { indexKey } from '../base/key'
import { isPlain, own } from '../base/value'
import type { Fields } from '../base/value'
import type { ActionCallContext, Commit, CommitCall } from '../commit/call'
import { fieldsIn, partsAt } from '../http/field-names'
import { pickKnown } from '../shape/decode'
import { fittingFields } from '../shape/fitting'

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

/** What a commit's rows can hold of a body: no field that only the input has, and none that does not fit. */
export function expectedFields(call: CommitCall, { model, options }: Commit, body: unknown): Fields {
  if (!isPlain(body)) return {}
  const { shape } = model.definition
  const { input } = (call as ApiCall).definition
  const storable = input ? withoutInputOnly(body, [shape], [input]) as Fields : body
  return own(pickKnown(shape, fittingFields(shape, storable, options)))
}

/** Runs an action's `optimistic` function. If it throws, the write is still sent. */
export function guessed({ host: { app }, label }: ApiCall, guess: () => unknown): unknown {
  let expected: unknown
  app.logger.guard(`${label}: \`optimistic\``, () => {
    expected = app.run(guess)
  })
  return expected
}

/** What an action's `optimistic` function makes of its row as that is shown now. */
export function guessFor(call: ApiCall, guess: (row: Fields, call: ActionCallContext) => unknown): unknown {
  const { context, commits, operation: { target } } = call
  const [row, detail] = commits
    .map(({ model, scope }) => model.table.find(indexKey(target!.key), scope)[0]?.shown).filter(shown => !!shown)
  return row && guessed(call, () => guess({ ...detail, ...row }, context))
}
