import { isPlain, own, toArray } from '../base/value'
import type { Fields } from '../base/value'
import { refusal } from '../http/send'
import type { Change } from '../model/change'
import { decodeParam, pickKnown } from '../shape/decode'
import { zeroOf } from '../shape/zero'
import type { Write } from './host'
import { planOptimistic } from './plan'
import type { ApiCall, Commit } from './resolve'
import { fieldsSent } from './row'

/** What an optimistic write wants shown. */
export function optimisticValue({ settings: { optimistic }, context, host }: ApiCall): unknown {
  return typeof optimistic === 'function' ? optimistic({ ...context, view: host.view }) : context.body
}

/** The params that are fields of the row. In `/projects/:id/members`, `id` is not the member's. */
function paramFields({ context, lastSegment }: ApiCall, { model }: Commit): Fields {
  const { shape } = model.definition
  return Object.fromEntries(Object.entries(pickKnown(shape, context.params))
    .filter(([name]) => name !== model.identifier || name === lastSegment.param)
    .flatMap(([name, param]) => decodeParam(shape, name, param).slice(0, 1).map(value => [name, value])))
}

/** Completes rows that the server has yet to create, with zero values and a temporary identifier. */
function planCreate(call: ApiCall, commit: Commit, value: unknown, ids: unknown[]): Change {
  const { model, mode, options } = commit
  const { identifier, definition: { shape } } = model
  const sent = toArray(value).map((row) => {
    // A draft that started from the zero value has `0` or `''` for an identifier.
    const { [identifier]: id, ...fields } = fieldsSent(commit, row)
    return id ? { ...fields, [identifier]: id } : fields
  })
  const rows = sent.map((fields, position) => {
    const row: Fields = { ...zeroOf(shape, true) as Fields, [identifier]: undefined, ...fields }
    const example = (zeroOf(shape) as Fields)[identifier]
    if (example === undefined) Reflect.deleteProperty(row, identifier)
    else row[identifier] ??= ids[position] ??= call.host.app.temporaryIds.create(example)
    return row
  })
  return { ...model.change(mode, own(Array.isArray(value) ? rows : rows[0]), options), sent }
}

/** The changes to show while a write waits, with one place for each commit. */
export function planPending(call: ApiCall, value: unknown): (Change | undefined)[] {
  const ids: unknown[] = []
  return call.commits.map((commit) => {
    const { model: { kind, definition }, mode } = commit
    const withParams = (row: unknown) => kind === 'record' ? row : { ...paramFields(call, commit), ...isPlain(row) && row }
    const full = Array.isArray(value) ? value.map(withParams) : withParams(value)
    const creates = kind === 'list' ? mode === 'add' : kind === 'one' && mode === 'set' && call.request.method === 'POST'
    if (!creates) return planOptimistic(call, commit, full)
    // What is sent is a row of the first commit's shape. A total beside it, say, has to wait for the reply.
    return definition.shape === call.commits[0]!.model.definition.shape ? planCreate(call, commit, full, ids) : undefined
  })
}

/** The step that replaces pending changes by confirmed ones. A created row hands its place and its key to the real one. */
export function settlePending({ host: { app: { temporaryIds } } }: ApiCall, pending: (Change | undefined)[], confirmed: (Change | undefined)[] = []): Write {
  const drop: Change[] = []
  let named = false
  pending.forEach((change, index) => {
    if (!change || !temporaryIds.pending.delete(change)) return
    drop.push(change)
    const real = confirmed[index]
    const { table, identifier, stableKeys } = change.model
    if (real) real.ranks = change.ranks
    change.sent?.forEach((_, position) => {
      const [temporary, row] = [change.rows[position]!, real?.rows[position]]
      temporaryIds.settle(temporary[identifier], row?.[identifier])
      if (table.keyOf(row) === undefined) return
      stableKeys.set(table.keyOf(row), table.keyOf(temporary))
      named = true
    })
  })
  return { drop, redo: named ? temporaryIds.rewritePending() : [] }
}

/** Gives a call the real identifiers of the rows that it mentions, and returns the creates that it still waits for. */
export function swapIds(call: ApiCall): Promise<void>[] {
  const { temporaryIds } = call.host.app
  const open: Promise<void>[] = []
  const { url, ...request } = call.request
  call.request = { ...temporaryIds.swap(request, open), url: temporaryIds.swap(url, open, encodeURIComponent) }
  call.context = temporaryIds.swap(call.context)
  call.lastSegment = temporaryIds.swap(call.lastSegment)
  call.commits.forEach(commit => commit.shown = temporaryIds.swap(commit.shown))
  return open
}

export async function awaitIds(call: ApiCall, creates: Promise<void>[]): Promise<void> {
  await Promise.all(creates)
  if (swapIds(call).length) throw refusal(call.label, 'the row that it refers to was never created. Create it again')
}
