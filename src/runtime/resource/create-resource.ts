import type { MaybeRef } from 'vue'
import type { output } from 'zod/v4/core'
import { defineApi } from '../action/definition'
import type { ActionDefinition, ActionDefinitions, ActionFactory, PathParams } from '../action/definition'
import type { ApiDefinition } from '../action/call'
import type { ActionCallOptions, ActionRequest } from '../action/options'
import type { ActionCallContext, DefinedCommit, ParamValue } from '../commit/call'
import { tick } from '../base/clock'
import type { ActionApiMethod } from '../base/constants'
import { isPlain } from '../base/value'
import type { ListOptions, ModelDefinition, ModelDefinitions, ModelFactory } from '../model/definition'
import { hasField, markedIdentifier } from '../shape/inspect'
import type { ObjectSchema } from '../shape/inspect'
import { paramsOf } from '../http/url'
import { followRename, rowKey, rowQueue } from './row'
import { createStore } from '../store/create-store'
import { currentApp } from '../store/current-app'
import type { Added, None, Store } from '../store/create-store'
import type { ComposeContext, ComposeDefinitions, Extensions, StoreConfig } from '../store/source'
import type { Lookup, StoreView, ViewDefinition, ViewDefinitions, ViewFactory } from '../view/definition'

// These are types and not interfaces, so that they count as records of definitions.
export type ResourceModels<TRow> = { list: ModelDefinition<'list', TRow>, current: ModelDefinition<'one', TRow> }
export type ResourceViews<TRow> = { list: ViewDefinition<TRow[]>, current: ViewDefinition<TRow>, byId: ViewDefinition<Lookup<TRow>> }

type Params<TName extends string> = [TName] extends [never] ? unknown : { params: Record<TName, MaybeRef<ParamValue>> }
type Call<TName extends string, TBody = unknown> = ActionCallOptions<TBody> & Params<TName> & (unknown extends TBody ? unknown : { body: TBody })
type Defined<TCall extends object, TResult, TReads extends boolean = false> = ActionDefinition<{ call: TCall, result: TResult, reads: TReads }>

/** The types cannot see a shape's mark. Without an `id` field or the `identifier` option, they take any one field. */
type RowParams<TRow, TId extends string> = TId extends keyof TRow ? Params<TId> : { [TName in keyof TRow & string]: Params<TName> }[keyof TRow & string]

export type ResourceActions<TRow, TUrl extends string, TId extends string, TMethod> = {
  list: Defined<Call<PathParams<TUrl>>, { list: TRow[] }, true>
  get: Defined<Call<PathParams<TUrl>> & RowParams<TRow, TId>, { current: TRow }, true>
  create: Defined<Call<PathParams<TUrl>, Partial<TRow>>, { list: TRow }>
  update: Defined<Call<PathParams<TUrl>, TMethod extends 'PUT' ? Omit<TRow, TId> & Partial<TRow> : Partial<TRow>> & RowParams<TRow, TId>, { list: Partial<TRow> }>
  delete: Defined<Call<PathParams<TUrl>> & RowParams<TRow, TId>, { list: Partial<TRow> }>
}

export type ResourceActionName = 'list' | 'get' | 'create' | 'update' | 'delete'

type Merged<TBase, TMore> = Omit<TBase, keyof TMore> & TMore

export interface ResourceOptions<TShape extends ObjectSchema, TUrl extends string, TId extends string, TMethod>
  extends Omit<ActionRequest<StoreView<ResourceViews<output<TShape>>>>, 'url' | 'body' | 'optimistic'>, Pick<StoreConfig, 'name' | 'lazy'>, ListOptions<output<TShape>> {
  shape: TShape
  /** The collection's URL. A row's is `url/:<identifier>`. */
  url: TUrl
  /**
   * The field that identifies a row, and the name of its param.
   *
   * @default the shape's marked field, else `'id'` if it has one, else the module option
   */
  identifier?: TId & keyof output<TShape>
  /**
   * The method of `update`.
   *
   * @default 'PATCH'
   */
  updateMethod?: TMethod
  /**
   * Whether writes show at once, and are taken back if they fail.
   *
   * @default true
   */
  optimistic?: boolean
  /**
   * Puts a created row at the start of the list.
   *
   * @default false
   */
  prepend?: boolean
  /**
   * Takes the rows out of an envelope: the name of its key, or a function. An empty reply is not unwrapped.
   *
   * @example
   * unwrap: 'data'
   */
  unwrap?: string | { bivariant(reply: unknown, action: ResourceActionName): unknown }['bivariant']
}

interface Sections<TModels extends ModelDefinitions, TViews, TActions extends ActionDefinitions, TMoreModels, TMoreViews, TMoreActions, TCompose, TExtensions> {
  /** Further models. */
  model?: (factory: ModelFactory) => TMoreModels
  /** Further views. One with a built-in name replaces it. */
  view?: (factory: ViewFactory<TModels>) => TMoreViews
  /** Further actions. One with a built-in name replaces it. */
  action?: (factory: ActionFactory<TModels, TViews>) => TMoreActions
  compose?: (context: ComposeContext<TModels, TViews, TActions>) => TCompose & ThisType<TCompose>
  extensions?: TExtensions
}

type AnyResource = ResourceOptions<ObjectSchema, string, string, 'PATCH' | 'PUT'> & Partial<StoreConfig>

/**
 * Defines a store for a REST collection: the models `list` and `current`, the views `list`, `current` and `byId`, and
 * the actions `list`, `get`, `create`, `update` and `delete`. Its reads are tagged with its name.
 *
 * @example
 * export const books = createResource({ name: 'books', shape: bookShape, url: '/books' })
 */
export function createResource<
  TShape extends ObjectSchema,
  TUrl extends string,
  TId extends string = 'id',
  TMethod extends 'PATCH' | 'PUT' = 'PATCH',
  TModels extends ModelDefinitions = None,
  TViews extends ViewDefinitions = None,
  TActions extends ActionDefinitions = None,
  TCompose extends ComposeDefinitions = None,
  const TExtensions extends Extensions = Extensions,
>(config: ResourceOptions<TShape, TUrl, TId, TMethod> & Sections<
  ResourceModels<output<TShape>> & TModels, Merged<ResourceViews<output<TShape>>, TViews>, Merged<ResourceActions<output<TShape>, TUrl, TId, TMethod>, TActions>,
  TModels, TViews, TActions, TCompose, TExtensions
>): Store<
  ResourceModels<output<TShape>> & TModels, Merged<ResourceViews<output<TShape>>, TViews>, Merged<ResourceActions<output<TShape>, TUrl, TId, TMethod>, TActions>, TCompose
> & Added<TExtensions>
export function createResource(config: AnyResource): object {
  const { name, shape, url, lazy, extensions, model, view, action, compose, unwrap, prepend, scope, version, updateMethod = 'PATCH', optimistic = true, identifier: named, ...shared } = config
  const known = named ?? markedIdentifier(shape) ?? (hasField(shape, 'id') ? 'id' : undefined)
  /** Where only the module option can tell, the store is lazy. */
  function identify(): string {
    const field = known ?? currentApp().options.model?.identifier ?? 'id'
    if (hasField(shape, field)) return field
    throw new TypeError(`${name}: the shape has no field "${field}". Mark the one that identifies a row, or set \`identifier\`.`)
  }
  const { tags = [], invalidates, ...request } = shared as Omit<ActionRequest, 'url'>

  function define(key: ResourceActionName, method: ActionApiMethod, options: ActionRequest, commit: DefinedCommit): ApiDefinition {
    const transform = unwrap && key !== 'delete'
      ? (reply: unknown) => reply == null ? reply : typeof unwrap === 'function' ? unwrap(reply, key) : unwrapKey(reply, unwrap)
      : undefined
    return defineApi({ ...request, ...options, method }, { ...commit, transform, adapter: 'unwrap' })
  }

  function actions(): Record<ResourceActionName, ApiDefinition> {
    const identifier = identify()
    const rowUrl = url.replace(/(\/?)(\?.*)?$/, `/:${identifier}$1$2`)
    const read = { tags: (call: ActionCallContext) => [name, ...typeof tags === 'function' ? tags(call) : tags] }
    const write = { optimistic, invalidates, concurrent: request.concurrent ?? 'queue' }
    const row: DefinedCommit['row'] = { key: (call, commit) => rowKey(call, commit, identifier), isOwnUrl: true }
    const ofRow: Partial<ApiDefinition> = {
      queue: call => rowQueue(call, row.key(call, call.commits[0]!) ?? call.context.params[identifier]),
      accept: call => followRename(call, identifier),
    }
    // A create waits for no other, unless the caller has chosen its identifier.
    const createQueue: ApiDefinition['queue'] = (call) => {
      const { body } = call.context
      return rowQueue(call, (isPlain(body) && body[identifier]) || `\0${tick()}`)
    }
    return {
      list: { ...define('list', 'GET', { url, ...read }, { model: 'list', mode: 'set' }), isCollection: true },
      get: define('get', 'GET', { url: rowUrl, ...read }, { model: 'current', mode: 'set' }),
      create: { ...define('create', 'POST', { url, ...write }, { model: 'list', mode: 'add', options: { prepend, upsert: true } }), queue: request.concurrent ? undefined : createQueue },
      update: { ...define('update', updateMethod, { url: rowUrl, ...write }, { model: 'list', mode: 'patch', row }), ...ofRow },
      delete: { ...define('delete', 'DELETE', { url: rowUrl, ...write }, { model: 'list', mode: 'remove', row }), ...ofRow },
    }
  }

  const store: StoreConfig = {
    name,
    extensions,
    compose,
    lazy: lazy || !known,
    model: factory => ({ list: factory.many(shape, { identifier: identify(), version, scope: scope ?? paramsOf(url) }), current: factory.one(shape, { shares: 'list' }), ...model?.(factory) }),
    view: factory => ({ list: factory.from('list'), current: factory.from('current'), byId: factory.lookup('list' as never), ...view?.(factory) }),
    action: factory => ({ ...actions(), ...action?.(factory) }),
  }
  return createStore(store)
}

/** A reply without the key is left whole, so that validation names the keys that it has. */
const unwrapKey = (reply: unknown, key: string): unknown => Object.hasOwn(Object(reply), key) ? (reply as Record<string, unknown>)[key] : reply
