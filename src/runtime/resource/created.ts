import type { ApiCall, ApiDefinition } from '../action/call'
import { resolveCall } from '../action/resolve'
import { isPlain, own, patched, toArray } from '../base/value'
import type { Fields, ParamValue } from '../base/value'
import type { Commit, PendingPlanner, Planner } from '../commit/call'
import { keyIn } from '../commit/keys'
import { planStandIns } from '../commit/stand-ins'
import { change, isSilent, takeRows } from '../commit/values'
import { toWire } from '../shape/convert'
import { checkStored, decodeRow } from '../shape/decode'
import { hasField } from '../shape/inspect'
import { wireNameOf } from '../shape/wire-names'
import { zeroOf } from '../shape/zero'
import { onlyRow } from './envelopes'
import { fitsAs, inOwnForm } from './replies'
import type { Resource } from './resource'
import { expectedFields } from './sent'
import { watchEnvelope } from './warnings'

/** A created row shows in the list. It opens no detail. */
export const planPendingCreate: PendingPlanner = (call, body, temporaryId) => {
  const commit = call.commits[0]!
  const rows = toArray(body).map(row => expectedFields(call, commit, row))
  return [planStandIns(call, commit, Array.isArray(body) ? rows : rows[0], temporaryId)]
}

/** Whether all that is wrong with a row is that it lacks fields. */
const hasGaps = (commit: Commit, row: unknown) => !fitsAs('whole', commit, row) && fitsAs('deep', commit, row)

/** What was sent fills the gaps of a reply. What nothing tells has its zero value, until the row is read again. */
export const planCreated: Planner = (given) => {
  const { call, commit, sent } = given
  const { identifier, definition: { shape } } = commit.model
  const data = inOwnForm(call, commit, Array.isArray(sent) ? given.data : onlyRow(given.data))
  const plan = { ...given, data }
  if (import.meta.dev) watchEnvelope(plan)
  if (Array.isArray(data)) return !data.length || data.some(row => hasGaps(commit, row)) ? undefined : takeRows(plan)
  // A number or a text is an acknowledgement.
  if (typeof data !== 'object' || isSilent(plan)) return undefined

  // A draft that started from the zero value has `0` or `''` for an identifier.
  const { [identifier]: id, ...expected } = expectedFields(call, commit, sent)
  const wire = toWire(shape)(id ? { ...expected, [identifier]: id } : expected) as Fields
  const row = isPlain(data) ? { ...wire, ...data } : data
  const known = hasGaps(commit, row) && decodeRow(shape, row, 'deep')
  if (!known || !known.success) {
    const whole = takeRows({ ...plan, data: row })
    const echoed = Object.keys(expected).filter(name => !Object.hasOwn(Object(data), wireNameOf(shape, name)))
    return whole && { ...whole, echoed }
  }
  if (keyIn(commit, row) === undefined) return undefined
  const fields = known.data as Fields
  return { ...change(plan, own(patched(zeroOf(shape, true, fields) as Fields, fields, true))), assumed: true }
}

/** Reads a created row through `get`, and gives it as the list holds rows. */
async function reread(call: ApiCall, resource: Resource, get: ApiDefinition, row: Fields, signal: AbortSignal) {
  const { shape, param, identifier, scope } = resource
  const { host, label, context, options: { headers } } = call
  const params = { ...context.params, [param]: row[hasField(shape, param) ? param : identifier] as ParamValue }
  const query = Object.fromEntries(Object.entries(context.query).filter(([key]) => scope.includes(key)))
  const read = host.app.run(() => resolveCall(host, label, get, { params, query, headers }))
  const reply = await get.transport(read, signal)
  const { data } = reply.content ?? reply
  const { transform = () => data } = read.commits[0]!
  const wire = onlyRow(host.app.run(() => transform(data, { request: reply.request, params, view: host.view })))
  return decodeRow(shape, inOwnForm(call, call.commits[0]!, wire), 'deep')
}

/** Reads a created row again, if its reply and what was sent do not make a whole one. */
export function completeCreated(resource: Resource, get: ApiDefinition): ApiDefinition['complete'] {
  return async (call, [created, ...others], signal) => {
    const [thin] = created?.assumed ? created.rows : []
    // The row has been created all the same, and the lists will be fetched again.
    const read = thin && await reread(call, resource, get, thin, signal)
      .catch(error => call.host.app.logger.debug(`${call.label}: the created row could not be read again.`, error))
    const fields = read?.success ? read.data as Fields : {}
    if (fields[resource.identifier] === undefined) return [created, ...others]
    const assumed = !checkStored(resource.shape, fields, 'whole').success
    return [{ ...change({ commit: call.commits[0]! }, patched(thin!, fields, true)), assumed }, ...others]
  }
}
