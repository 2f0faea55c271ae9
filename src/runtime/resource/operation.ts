import type { ApiCall, ApiDefinition } from '../action/call'
import { indexKey, urlKey } from '../base/key'
import { getOwn } from '../base/value'
import type { CommitCall } from '../commit/call'
import { disagree, OWN_ROWS } from '../model/operation'
import type { Declaration, Target } from '../model/operation'
import type { Row } from '../model/row'
import { inScope } from '../model/scope'
import { SOLE, SOLE_KEY } from '../model/table'
import { decodeParam } from '../shape/decode'
import { hasField } from '../shape/inspect'
import type { Resource } from './resource'

const SOLE_TARGET: Target = { name: SOLE_KEY, key: SOLE_KEY }

const subjectOf = (name: unknown) => `row ${String(indexKey(name))}`

/** The row that a read has brought for this name, as `get({ id: 'me' })` does. */
function rowByNickname({ host, context: { params }, commits }: ApiCall, name: unknown): Row | undefined {
  const answer = [...host.modelOf('current').results].find(({ operation: read }) =>
    read!.subject === subjectOf(name) && inScope(read!.scope, commits[0]!.scope) && !disagree(read!.params, params))
  return answer?.rows()[0]
}

/** Finds the row that a write names. A detail may hold one that the list does not, so each model is asked. */
function targetOf(call: ApiCall, { param, identifier, shape, detail = shape }: Resource, name: unknown): Target {
  const field = hasField(shape, param) || hasField(detail, param) ? param : identifier
  // A URL has `"7"` for `7`, and may have `"007"` for it too.
  const [decoded] = decodeParam(hasField(shape, field) ? shape : detail, field, name)
  const spellings = [urlKey(name), urlKey(decoded)]
  const named = call.commits
    .flatMap(({ model: { table }, scope }) => spellings.flatMap(key => table.findBy(field, key, scope)))
    .find(row => row.confirmed ?? row.shown)
  const row = named ?? rowByNickname(call, name)
  const fields = row?.confirmed ?? row?.shown
  const key = fields?.[identifier] ?? (field === identifier ? decoded : undefined)
  return { name, param, row, key, spelled: named && { field, value: fields![field] } }
}

/** Declares an action on one row. */
export function onRow(resource: Resource, kind: Declaration['kind']): ApiDefinition['declare'] {
  return (call) => {
    const { param } = resource
    if (resource.single) return { kind, collection: OWN_ROWS, subject: SOLE, within: [], target: SOLE_TARGET }
    const name = getOwn(call.context.params, param)
    const target = call.read ? { name, param } : targetOf(call, resource, name)
    return { kind, collection: OWN_ROWS, subject: subjectOf(name), within: [], target }
  }
}

/** Declares an action on the collection. Only a list with the subject `OWN_ROWS` holds all of it. */
export function onCollection(kind: Declaration['kind'], subject: string): ApiDefinition['declare'] {
  return () => ({ kind, collection: OWN_ROWS, subject, within: [] })
}

/** The identifier that a call's row has now. It is unknown for a nickname that nothing has resolved. */
export function targetKey({ operation: { target }, commits }: CommitCall): unknown {
  return target?.row?.confirmed?.[commits[0]!.model.identifier] ?? target?.key
}

/** Whether the call's row is only the one that its nickname meant last time. */
export const isByNickname = ({ operation: { target } }: CommitCall): boolean => !!target?.row && !target.spelled

/** One queue for a row, before and after it gets its real identifier. */
export function rowQueue({ commits: [commit], operation: { scope } }: ApiCall, key: unknown): string {
  const { table } = commit!.model
  const first = table.firstKeys.get(table.find(indexKey(key), scope)[0]!)
  return `\0row ${scope} ${String(first ?? indexKey(key))}`
}
