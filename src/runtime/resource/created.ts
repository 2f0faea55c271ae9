import type { ApiCall, ApiDefinition } from '../action/call'
import { exchange } from '../action/exchange'
import { resolveCall } from '../action/resolve'
import { isPlain, own, patched } from '../base/value'
import type { Fields } from '../base/value'
import type { CommitCall, ParamValue, Planner } from '../commit/call'
import { keyIn } from '../commit/naming'
import { planners } from '../commit/planners'
import { change, fieldsSent, isSilent } from '../commit/values'
import { toWire } from '../shape/convert'
import { decodeFitting, decodeRow } from '../shape/decode'
import { hasField } from '../shape/inspect'
import { zeroOf } from '../shape/zero'
import { onlyRow, previewOf } from './envelopes'
import { fitsAs, inOwnForm } from './replies'
import type { Resource } from './resource'
import { storableFields } from './sent'
import { watchEnvelope } from './warnings'

/** The rows that were read again, in wire form. */
const rereads = new WeakMap<CommitCall, Fields>()

/** The created row in wire form, with what was sent in the reply's gaps. */
function filled(call: ApiCall, reply: Fields): Fields {
  const commit = call.commits[0]!
  const { identifier, definition: { shape } } = commit.model
  const body = storableFields(shape, call.context.body, call.definition.input)
  const { [identifier]: id, ...sent } = fieldsSent(commit, body)
  // A draft that started from the zero value has `0` or `''` for an identifier.
  const wire = toWire(shape)(id ? { ...sent, [identifier]: id } : sent) as Fields
  const [answered, read] = inOwnForm(call, commit, [reply, rereads.get(call)]) as Fields[]
  return { ...wire, ...answered, ...read }
}

/** Whether all that is wrong with a row is that it lacks fields. */
function hasGaps({ commits: [commit] }: CommitCall, row: Fields): boolean {
  return !fitsAs('whole', commit!, row) && fitsAs('deep', commit!, row)
}

async function reread(call: ApiCall, resource: Resource, get: ApiDefinition, row: Fields, signal: AbortSignal) {
  const { shape, param, identifier, scope } = resource
  const { host, label, context, options: { headers } } = call
  const name = decodeFitting(shape, row)[hasField(shape, param) ? param : identifier] as ParamValue
  const params = { ...context.params, [param]: name }
  const query = Object.fromEntries(Object.entries(context.query).filter(([key]) => scope.includes(key)))
  const read = host.app.run(() => resolveCall(host, label, get, { params, query, headers }))
  const { response } = await exchange(read, signal)
  return previewOf(read, response.data)
}

/** Reads a created row again, if its reply and what was sent do not make a whole one. */
export function completeCreated(resource: Resource, get: ApiDefinition): ApiDefinition['complete'] {
  return async (call, { data }, signal) => {
    const commit = call.commits[0]!
    try {
      const reply = Array.isArray(call.context.body) ? undefined : previewOf(call, data)
      const row = isPlain(reply) && Object.keys(reply).length ? filled(call, reply) : undefined
      if (!row || keyIn(commit, row) === undefined || !hasGaps(call, row)) return data
      const read = await reread(call, resource, get, row, signal)
      if (keyIn(commit, read) !== undefined) rereads.set(call, read as Fields)
    }
    catch (error) {
      // The row has been created all the same. A fault of the shape's own shows again in the commit.
      call.host.app.logger.debug(`${call.label}: the created row could not be read again.`, error)
    }
    return data
  }
}

/** A reply that omits fields is no failure. What nothing tells has its zero value, until the lists are refetched. */
export const planCreated: Planner = (given) => {
  const call = given.call as ApiCall
  const { commit } = given
  const { shape } = commit.model.definition
  const isBulk = Array.isArray(call.context.body)
  const plan = { ...given, data: isBulk ? given.data : onlyRow(given.data) }
  if (import.meta.dev) watchEnvelope(plan)
  const add = (data: unknown) => planners.list.add!({ ...plan, data })

  if (Array.isArray(plan.data)) {
    const rows = inOwnForm(call, commit, plan.data) as unknown[]
    return rows.some(row => isPlain(row) && hasGaps(call, row)) ? undefined : add(rows)
  }
  // A number or a text is an acknowledgement.
  if (typeof plan.data !== 'object') return undefined
  if (!isPlain(plan.data) || isSilent(plan)) return add(plan.data)
  const row = filled(call, plan.data)
  const known = hasGaps(call, row) && decodeRow(shape, row, 'deep')
  if (!known || !known.success) return add(row)
  if (keyIn(commit, row) === undefined) return undefined
  const fields = known.data as Fields
  return { ...change(plan, own(patched(zeroOf(shape, true, fields) as Fields, fields, true))), assumed: true }
}
