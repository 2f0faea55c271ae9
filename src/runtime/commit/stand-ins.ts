import { isPlain, own, toArray } from '../base/value'
import type { Fields } from '../base/value'
import type { Change } from '../model/change'
import { decodeParam, pickKnown } from '../shape/decode'
import { fittingFields } from '../shape/fitting'
import { zeroOf } from '../shape/zero'
import type { Commit, CommitCall, TemporaryId } from './call'
import { change, fieldsSent } from './values'

/** What can be shown of a row early: its params, and the fields that fit. Any other would break what renders it. */
export function earlyFields({ context, operation }: CommitCall, { model, options }: Commit, row: unknown): Fields {
  const { shape } = model.definition
  // In `/projects/:id/members`, `id` is not the member's.
  const params = Object.entries(pickKnown(shape, context.params))
    .filter(([name]) => name !== model.identifier || name === operation.target?.param)
    .flatMap(([name, param]) => decodeParam(shape, name, param).slice(0, 1).map(value => [name, value]))
  return { ...Object.fromEntries(params), ...isPlain(row) && fittingFields(shape, row, options) }
}

/** Completes rows that the server has yet to create, with zero values and a temporary identifier. */
export function planStandIns(call: CommitCall, commit: Commit, value: unknown, temporaryId: TemporaryId): Change {
  const { identifier, definition: { shape } } = commit.model
  const sent = toArray(value).map((row) => {
    // A draft that started from the zero value has `0` or `''` for an identifier.
    const { [identifier]: id, ...fields } = fieldsSent(commit, earlyFields(call, commit, row))
    return id ? { ...fields, [identifier]: id } : fields
  })
  const example = (zeroOf(shape) as Fields)[identifier]
  const rows = sent.map((fields, position) => {
    const { [identifier]: _, ...zero } = zeroOf(shape, true, fields) as Fields
    if (example === undefined) return { ...zero, ...fields }
    return { [identifier]: fields[identifier] ?? temporaryId(position, example), ...zero, ...fields }
  })
  return { ...change({ commit }, own(Array.isArray(value) ? rows : rows[0])), sentFields: sent }
}
