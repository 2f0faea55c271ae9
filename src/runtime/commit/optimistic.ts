import { isPlain, own, toArray } from '../base/value'
import type { Fields } from '../base/value'
import type { Change } from '../model/change'
import { decodeParam, pickKnown } from '../shape/decode'
import { zeroOf } from '../shape/zero'
import type { Changes, Commit, CommitCall } from './call'
import { planCommit } from './plan'
import { change, fieldsSent } from './values'

/** Gives the temporary identifier of the row at a position, of the same type as `example`. */
type TemporaryId = (position: number, example: unknown) => unknown

/** The params that are fields of the row. In `/projects/:id/members`, `id` is not the member's. */
function paramFields({ context, lastSegment }: CommitCall, { model }: Commit): Fields {
  const { shape } = model.definition
  return Object.fromEntries(Object.entries(pickKnown(shape, context.params))
    .filter(([name]) => name !== model.identifier || name === lastSegment.param)
    .flatMap(([name, param]) => decodeParam(shape, name, param).slice(0, 1).map(value => [name, value])))
}

/** Completes rows that the server has yet to create, with zero values and a temporary identifier. */
function planCreate(call: CommitCall, commit: Commit, value: unknown, temporaryId: TemporaryId): Change {
  const { identifier, definition: { shape } } = commit.model
  const sent = toArray(value).map((row) => {
    // A draft that started from the zero value has `0` or `''` for an identifier.
    const { [identifier]: id, ...fields } = fieldsSent(commit, row)
    return id ? { ...fields, [identifier]: id } : fields
  })
  const example = (zeroOf(shape) as Fields)[identifier]
  const rows = sent.map((fields, position) => {
    const { [identifier]: _, ...zero } = zeroOf(shape, true, fields) as Fields
    if (example === undefined) return { ...zero, ...fields }
    return { [identifier]: fields[identifier] ?? temporaryId(position, example), ...zero, ...fields }
  })
  const plan = { call, commit, data: undefined, key: undefined, sent }
  return { ...change(plan, own(Array.isArray(value) ? rows : rows[0])), sent }
}

/** The changes to show while a write waits. */
export function planPending(call: CommitCall, value: unknown, temporaryId: TemporaryId): Changes {
  return call.commits.map((commit) => {
    const { model: { kind, definition }, mode } = commit
    const withParams = (row: unknown) =>
      kind === 'record' ? row : { ...paramFields(call, commit), ...isPlain(row) && row }
    const sent = Array.isArray(value) ? value.map(withParams) : withParams(value)
    const createsOne = kind === 'one' && mode === 'set' && call.request.method === 'POST'
    const creates = createsOne || (kind === 'list' && mode === 'add')
    if (!creates) return planCommit({ call, commit, sent, data: undefined, pending: true })
    // What is sent is a row of the first commit's shape. A total beside it, say, has to wait for the reply.
    const isSentShape = definition.shape === call.commits[0]!.model.definition.shape
    return isSentShape ? planCreate(call, commit, sent, temporaryId) : undefined
  })
}
