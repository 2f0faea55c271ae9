import { urlKey } from '../base/key'
import { getOwn } from '../base/value'
import type { Fields } from '../base/value'
import { queryOf, searchOf } from '../http/url'
import type { Address, Scope } from '../model/change'
import type { Model } from '../model/model'
import type { CommitCall } from './call'

/** The scope that these params or query keys name. A write that gives none of them means the one on show. */
export function scopeIn(model: Model, given: Fields, { read = false, shown = model.scope } = {}): Scope {
  const { table, results } = model
  const values = table.options.scope?.map(name => urlKey(getOwn(given, name)))
  if (!values?.length) return undefined
  if (table.options.isScopeImplied && values.includes(undefined)) return read ? undefined : shown
  const scope = JSON.stringify(values)
  const isNamed = read || values.some(value => value !== undefined)
  return isNamed || [...results].some(list => list.address?.scope === scope) ? scope : shown
}

function queryIn({ request, context }: CommitCall): Fields {
  return request.url.includes('?') ? { ...queryOf(searchOf(request.url)), ...context.query } : context.query
}

export function scopeOf(call: CommitCall, model: Model): Scope {
  if (!model.table.options.scope) return undefined
  const shown = call.commits.find(commit => commit.model === model)?.shownScope
  return scopeIn(model, { ...queryIn(call), ...call.context.params }, { read: call.read, shown })
}

export function addressOf(call: CommitCall, model?: Model): Address {
  const defaults = call.host.app.options.action?.query ?? {}
  const query = Object.entries(queryIn(call)).filter(([name, value]) => value !== getOwn(defaults, name))
  return {
    scope: model && scopeOf(call, model),
    path: call.request.url.split('?')[0]!,
    params: call.context.params,
    query: Object.fromEntries(query),
    isCollection: call.definition.isCollection,
    since: call.made,
  }
}
