import { unref } from 'vue'
import type { ApiCall, ApiDefinition } from '../action/call'
import { getOwn } from '../base/value'
import type { Fields } from '../base/value'
import { scopeIn } from '../commit/address'
import type { HeadersInput } from '../http/headers'
import { buildUrl, paramsOf } from '../http/url'
import type { Address } from '../model/change'
import { isUnder } from '../model/membership'
import type { Model } from '../model/model'
import type { Instance } from '../store/instance'

/** The model that pushes are for, and what the store's actions say about it. */
export class Collection {
  readonly label: string
  /** A resource's `current`, if that has rows of its own. */
  readonly detail?: Model
  /** The model, and then the detail if there is one. */
  readonly models: Model[]
  /** The options of the model's read, over the module's. */
  readonly settings: ApiCall['settings']
  /** Whether a created row goes to the start. */
  readonly prepend: boolean | undefined
  /** A resource's `unwrap` for a row. */
  readonly unwrap?: (wire: unknown) => unknown

  readonly #read?: ApiDefinition
  /** An action whose URL leads through that of the whole collection. */
  readonly #home?: ApiDefinition

  constructor(readonly instance: Instance, readonly model: Model, readonly params: Fields) {
    const actions = Object.values(instance.runners).flatMap(({ definition }) => {
      if (definition.type !== 'api') return []
      const commit = definition.commits.find(commit => instance.modelOf(commit.model).table === model.table)
      const isRead = String(this.#resolve(definition.request.method)).toUpperCase() === 'GET'
      return commit ? [{ definition, commit, isRead }] : []
    })
    const reads = actions.filter(({ commit, isRead }) => isRead && commit.model === model.name)
    const create = actions.find(({ commit, isRead }) => !isRead && commit.mode === 'add')
    const isAboveAll = (read: typeof reads[number]) =>
      reads.every(other => isUnder(this.#pathOf(other.definition), this.#pathOf(read.definition)))
    const whole = reads.find(({ definition }) => definition.isCollection)
    const home = whole ?? create ?? actions.find(action => !reads.includes(action)) ?? reads.find(isAboveAll)

    const current = whole && getOwn(instance.models, 'current')
    this.detail = current?.table === model.table ? undefined : current
    this.models = this.detail ? [model, this.detail] : [model]
    this.label = `${model.label} (live)`
    this.prepend = create?.commit.options?.prepend
    const { adapter, transform } = create?.commit ?? {}
    this.unwrap = adapter === 'unwrap' ? transform as Collection['unwrap'] : undefined
    this.#home = home?.definition
    this.#read = (whole ?? reads[0] ?? home)?.definition
    const given = Object.entries(this.#read?.request ?? {}).filter(([, value]) => value !== undefined)
    this.settings = { ...instance.app.options.action, ...Object.fromEntries(given) }
  }

  /** The headers of the model's read, as they are now. */
  get headers(): HeadersInput | undefined {
    return this.#resolve(this.#read?.request.headers) as HeadersInput | undefined
  }

  /** Where a pushed row lives: under the given parent, else the one that its fields name, else the one on show. */
  addressOf(fields: Fields, given: Fields): Address {
    const { table, identifier, list } = this.model
    // Where parents share their rows, the scope does not name them.
    const parents = this.#home ? paramsOf(this.#templateOf(this.#home)) : []
    const own = [...table.options.scope ?? [], ...parents]
      .map(name => [name, getOwn(fields, name)])
      .filter(([name, value]) => name !== identifier && value != null && typeof value !== 'object')
    const named = { ...Object.fromEntries(own), ...given }
    const params = Object.keys(named).length ? named : list.address?.params ?? named
    const path = this.#home ? this.#pathOf(this.#home, params) : ''
    // The row may be older than every result, so none gives it the benefit of the doubt.
    return { scope: scopeIn(this.model, named), path, params, query: {}, since: 0 }
  }

  #resolve(option: unknown): unknown {
    return typeof option === 'function' ? option(this.instance.view) : unref(option)
  }

  #templateOf({ request }: ApiDefinition): string {
    return String(this.#resolve(request.url)).split('?')[0]!
  }

  /** A param that is not given, such as the row's own, stands for itself. */
  #pathOf(definition: ApiDefinition, params: Fields = {}): string {
    const { request } = definition
    const template = this.#templateOf(definition)
    const unknown = Object.fromEntries(paramsOf(template).map(name => [name, name]))
    return buildUrl(request.endpoint ?? this.instance.app.options.action?.endpoint, template, { ...unknown, ...params })
  }
}
