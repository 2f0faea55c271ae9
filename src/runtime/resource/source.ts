import type { ApiCall, ApiDefinition, Transport } from '../action/call'
import { ActionApiError } from '../base/errors'
import { stableKey } from '../base/key'
import { isPlain, mapValues } from '../base/value'
import type { Fields } from '../base/value'
import { advised } from '../commit/advice'
import type { DefinedCommit } from '../commit/call'
import { invoke } from '../http/invoke'
import type { SourceCall, SourceResponse } from '../http/invoke'
import { encodeQuery } from '../http/query'
import { plainOf } from '../http/result'
import { roundTrip } from '../http/transport'
import type { Carrier, Reply } from '../http/transport'
import { paramsOf, queryOf } from '../http/url'
import { checkStored, decodeParam } from '../shape/decode'
import { hasField } from '../shape/inspect'
import type { ObjectSchema } from '../shape/inspect'

export type SourceFunction = (call: SourceCall) => unknown

/** Gives values the types of the fields of their names, so that `'7'` from a route or a URL is `7`. */
function typedBy(shape: ObjectSchema | undefined, values: Fields): Fields {
  return mapValues(values, (value, name) => {
    if (!shape || !hasField(shape, name)) return value
    const fits = (reading: unknown) => checkStored(shape, { [name]: reading }, 'partial').success
    return fits(value) ? value : decodeParam(shape, name, value)[0] ?? value
  })
}

function carrierOf(source: SourceFunction, call: ApiCall, rows: ObjectSchema): Carrier {
  const { host: { app }, definition, commits, context } = call
  return (request, options) => {
    const query = { ...request.query, ...typedBy(definition.input, queryOf(options.search ?? '')) }
    const invocation = { ...request, query, params: typedBy(rows, context.params) }
    const replyShape = call.settings.output ?? commits.at(-1)?.model.definition.shape
    const exchange = invoke(source, invocation, { ...options, replyShape, run: work => app.run(work) })
    app.onInvoke?.(request, exchange)
    return exchange
  }
}

/** A function that gives no rows has more likely lost its `return` than found none. Only one row may be `null`. */
function checkRead({ label, operation: { kind }, commits }: ApiCall, data: unknown): void {
  const isMissing = data === undefined || (data === null && kind === 'list')
  if (!commits.length || !isMissing) return
  throw new ActionApiError(`${label}: ${advised('the function gave no rows', 'returned')}.`, { kind: 'parse' })
}

function overFunction(source: SourceFunction, rows: ObjectSchema): Transport {
  return async (call, signal) => {
    const { whole, ...reply } = await roundTrip(call, signal, carrierOf(source, call, rows)) as Reply & SourceResponse
    // `{ data: null }` says that there is no such row.
    const data = isPlain(whole) ? reply.data ?? null : reply.data
    if (call.read && reply.absence !== 'unchanged') checkRead(call, data)
    return { ...reply, data: whole, content: { data: call.commits.length ? plainOf(data) : data } }
  }
}

/** Rows may be instances, also inside an envelope. */
function takingInstances(commit: DefinedCommit): DefinedCommit {
  const plainRows = (data: unknown) => Array.isArray(data) ? data.map(plainOf) : plainOf(data)
  return { ...commit, planner: plan => commit.planner!({ ...plan, data: plainRows(plan.data) }) }
}

/** Has a function carry an action's calls. `rows` is the shape that types its params. */
export function throughFunction(definition: ApiDefinition, source: SourceFunction, rows: ObjectSchema): ApiDefinition {
  // A URL would spell `{ tags: [] }` like `{}`, and the two would then share a cached result.
  const queryFormat = (query: Fields) =>
    encodeQuery(mapValues(query, value => value === undefined ? undefined : stableKey(value)))
  return {
    ...definition,
    transport: overFunction(source, rows),
    request: { ...definition.request, queryFormat },
    commits: definition.commits.map(takingInstances),
  }
}

/** What hooks and `headers` see in place of a URL, such as `source://tasks/get/7`. It requires the same params. */
export function nominalUrl(store: string, action: string, url: string): string {
  const path = [encodeURIComponent(action), ...paramsOf(url).map(name => `:${name}`)]
  return `source://${encodeURIComponent(store)}/${path.join('/')}`
}
