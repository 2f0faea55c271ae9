import { getOwn, mapValues } from '../base/value'
import type { Fields } from '../base/value'
import type { Model } from '../model/model'
import type { Row } from '../model/row'
import type { Scope } from '../model/scope'

export type Models = Record<string, Model>

/** What some models hold, without their pending writes. */
export interface Contents {
  /** Each model's value, by name. */
  models: Fields
  /** The scope of each model's rows, where it has one. */
  scopes?: Record<string, string>
}

/** The rows that have come from storage, and so may be of any age. */
export const restoredRows = /* @__PURE__ */ new WeakSet<Row>()

/** No request has this scope, so rows that were stored without theirs never pass for some parent's. */
const UNKNOWN_SCOPE = '?'

export const confirmedValues = (models: Models): Fields => mapValues(models, model => model.confirmedValue())

export const scopeOfRows = (model: Model): Scope => model.row?.scope ?? model.scope

/** `base` with what these models hold now. */
export function withModels(base: Contents, models: Models): Contents {
  const scopes = { ...base.scopes, ...mapValues(models, scopeOfRows) }
  const known = Object.entries(scopes).filter((entry): entry is [string, string] => entry[1] !== undefined)
  return {
    models: { ...base.models, ...confirmedValues(models) },
    scopes: known.length ? Object.fromEntries(known) : undefined,
  }
}

export const storedScope = ({ scopes = {} }: Contents, model: Model): Scope => getOwn(scopes, model.name)

/** The scope that restored rows get. */
export function restoredScope(model: Model, rows: readonly Fields[], stored: Scope): Scope {
  if (!model.table.options.scope?.length) return undefined
  return stored ?? (rows.length ? UNKNOWN_SCOPE : undefined)
}
