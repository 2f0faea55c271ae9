import { unref } from 'vue'
import type { Ref } from 'vue'
import type { ActionApiMethod } from '../base/constants'
import { tick } from '../base/clock'
import { stableKey } from '../base/key'
import { copy, equal, getOwn, isPlain, mapValues } from '../base/value'
import type { Fields, ParamValue } from '../base/value'
import { advised } from '../commit/advice'
import type { ActionCallContext, Commit, DefinedCommit } from '../commit/call'
import { planners } from '../guess/planners'
import { clientKeyOf } from '../http/credentials'
import { withWireKeys } from '../http/field-names'
import { headerEntries, mergeHeaders } from '../http/headers'
import { isRead } from '../http/request'
import { buildUrl, queryOf, searchOf, sortedUrl, withQuery } from '../http/url'
import type { MutationOptions } from '../model/definition'
import type { Model } from '../model/model'
import { toWire } from '../shape/convert'
import type { ApiCall, ApiDefinition } from './call'
import type { ActionHost } from './host'
import type { ActionCallOptions, Dynamic } from './options'

const READ_TIMEOUT = 30_000

const unwrapped = (fields?: Fields): Fields => mapValues(unref(fields) ?? {}, value => copy(unref(value)))

function mergeBodies(defined: unknown, given: unknown): unknown {
  const body = given === undefined ? defined : given
  return isPlain(body) ? unwrapped({ ...isPlain(defined) && defined, ...body }) : copy(body)
}

function resolveCommit(host: ActionHost, commit: DefinedCommit, { commit: overrides = {} }: ActionCallOptions): Commit {
  const model = host.modelOf(commit.model)
  const mode = (isPlain(overrides.mode) ? getOwn(overrides.mode, commit.model) : overrides.mode) ?? commit.mode
  if (!Object.hasOwn(planners[model.kind], mode)) {
    throw new TypeError(advised(`the model "${commit.model}" has no mode "${mode}"`, 'mode'))
  }
  // No option's value is an object, so an object among them means that they are keyed by model.
  const given: Fields = { ...overrides.options }
  const options = Object.values(given).some(isPlain) ? getOwn(given, commit.model) as MutationOptions : given
  const planner = mode === commit.mode ? commit.planner : undefined
  return {
    ...commit,
    model,
    mode,
    planner: planner ?? planners[model.kind][mode]!,
    options: { ...commit.options, ...options },
    scope: undefined,
    shown: model.kind === 'one' ? model.table.keyOf(model.list.shown.value[0]) : undefined,
    shownScope: model.scope,
  }
}

/** Gives a body's fields the wire names of the first commit's model. */
function aliased(body: unknown, model?: Model): unknown {
  if (!model) return body
  const convert = toWire(model.definition.shape)
  const convertRows = (value: unknown) => Array.isArray(value) ? value.map(convert) : convert(value)
  // A record's rows are one level down, in the record itself or in a `{ key, value }` entry.
  if (model.kind !== 'record' || !isPlain(body)) return convertRows(body)
  const holdsLists = Array.isArray(body.value) || Object.values(body).every(Array.isArray)
  return holdsLists ? mapValues(body, convertRows) : convertRows(body)
}

/** With `queryFormat.aliases`, gives a query's keys the wire names of the first commit's model. */
function aliasedQuery(query: Fields, { queryFormat }: ApiCall['settings'], model?: Model): Fields {
  const renames = model && typeof queryFormat === 'object' && queryFormat.aliases
  return renames ? withWireKeys(query, model.definition.shape) : query
}

export function resolveCall(
  host: ActionHost, label: string, definition: ApiDefinition, options: ActionCallOptions,
): ApiCall {
  const { request, encodeBody, encodeQuery } = definition
  const read = <TValue>(value: Dynamic<TValue, unknown> | Readonly<Ref<TValue>>): TValue =>
    typeof value === 'function' ? (value as (view: unknown) => TValue)(host.view) : unref(value) as TValue
  const defaults = host.app.options.action ?? {}
  const defined = Object.fromEntries(Object.entries(request).filter(([, value]) => value !== undefined))
  const settings = { ...defaults, retry: undefined, ...defined } as ApiCall['settings']

  const method = read(request.method).toUpperCase() as ActionApiMethod
  const template = read(request.url)
  if (typeof template !== 'string') throw new TypeError(`\`url\` is ${typeof template}. Make it a string`)
  const params = unwrapped(options.params) as ActionCallContext['params']
  const ownQuery = { ...unwrapped(read(request.query)), ...unwrapped(options.query) }
  const query = { ...defaults.query, ...ownQuery }
  const body = isRead(method) ? undefined : mergeBodies(read(request.body), unref(options.body))
  if (isRead(method) && options.body != null) {
    host.app.logger.warn(`${label}: ${advised(`a ${method} request has no body, so the call's is left out`, 'body')}.`)
  }
  const headers = [read(request.headers), options.headers].map(layer => Object.fromEntries(headerEntries(layer)))
  const commits = definition.commits.map(commit => resolveCommit(host, commit, options))
  const pairs = headers.flatMap(headerEntries).map(([name, value]) => [name.toLowerCase(), value ?? null])
  const clientKey = clientKeyOf(host.app, request.client)
  // No header's name starts with a colon.
  if (clientKey) pairs.push([':client', clientKey])
  const timeout = options.timeout ?? read(request.timeout) ?? defaults.timeout
  const context = { params, query, body }

  return declare({
    host,
    label,
    definition,
    settings,
    options,
    commits,
    headers,
    template,
    context,
    read: isRead(method),
    variant: Object.fromEntries(pairs),
    made: tick(),
    optimistic: !!settings.optimistic && options.optimistic !== false,
    revalidate: options.revalidate ?? settings.revalidate,
    request: {
      method,
      query: aliasedQuery({ ...defaults.query, ...encodeQuery?.(ownQuery) ?? ownQuery }, settings, commits[0]?.model),
      url: buildUrl(settings.endpoint, template, params),
      headers: mergeHeaders(defaults.headers, ...headers),
      body: encodeBody ? encodeBody(context, host, options) : aliased(body, commits[0]?.model),
      timeout: timeout ?? (isRead(method) ? READ_TIMEOUT : undefined),
    },
  })
}

/** Gives a call its operation. That happens again only if its params change: for a real identifier, or a rename. */
export function declare(undeclared: Omit<ApiCall, 'operation'>): ApiCall {
  const call = undeclared as ApiCall
  const { host, definition, commits, request, variant, context: { params } } = call
  const query = { ...request.url.includes('?') && queryOf(searchOf(request.url)), ...call.context.query }
  const valueOf = (name: string) => getOwn({ ...query, ...params }, name) ?? getOwn(variant, name.toLowerCase())
  for (const commit of commits) {
    const { options: { scope: names = [] }, headerNames } = commit.model.table
    names.filter(name => Object.hasOwn(variant, name.toLowerCase())).forEach(name => headerNames.add(name))
    commit.scope = commit.model.scopeIn(valueOf, { isRead: call.read, shown: commit.shownScope })
  }
  const defaults = host.app.options.action?.query ?? {}
  const filters = Object.fromEntries(Object.entries(query).filter(([name, value]) => value !== getOwn(defaults, name)))
  const isCut = !!definition.meta || !!call.revalidate
  call.operation = { ...definition.declare(call), scope: commits[0]?.scope, params, filters, isCut, since: call.made }
  return call
}

/** A write may have waited behind one that renamed its row. It then goes to the row's new name. */
export function followTarget(call: ApiCall): void {
  const { row, spelled, param } = call.operation.target ?? {}
  const now = spelled && row!.confirmed?.[spelled.field] as ParamValue | undefined
  if (now === undefined || equal(now, spelled!.value)) return
  const params = { ...call.context.params, [param!]: now }
  call.context = { ...call.context, params }
  const url = buildUrl(call.settings.endpoint, call.template, params)
  call.request = { ...call.request, url, body: call.definition.encodeBody!(call.context, call.host, call.options) }
  declare(call)
}

function paramTexts({ context }: ApiCall): Fields {
  return mapValues(context.params, param => typeof param === 'object' ? param : String(param))
}

/** Equal for reads that may share a request and a cached result. */
export function cacheKeyOf(call: ApiCall, isPaged = false): string {
  const { request: { method, url, query }, variant, options: { transformer, commit } } = call
  const sorted = sortedUrl(withQuery(url, query, call.settings))
  // A param that is not in the URL may still be read by a transform.
  return stableKey([method, sorted, variant, paramTexts(call), transformer, commit, isPaged])
}

/** The action and what its caller passed, for matching a call with the server's. */
export function inputOf(call: ApiCall, isPaged = false): unknown[] {
  const { host: { name, storeName }, label, options, template, context } = call
  // A local instance's name may depend on the pages that were opened before, so its reads go by what they ask for.
  const isLocalRead = call.read && name !== storeName
  const action = isLocalRead ? [storeName, label.slice(name.length), template, context.query] : label
  return [action, paramTexts(call), unwrapped(options.query), unref(options.body), isPaged]
}

/** Reads `tags` or `invalidates`. */
export function tagsOf({ context }: ApiCall, tags: ApiCall['settings']['tags'] = []): readonly string[] {
  return typeof tags === 'function' ? tags(context) : tags
}
