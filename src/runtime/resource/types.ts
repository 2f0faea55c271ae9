import type { MaybeRef } from 'vue'
import type { input, output } from 'zod/v4/core'
import type { ActionDefinition, ActionDefinitions, PathParams } from '../action/definition'
import type { ActionCallOptions } from '../action/options'
import type { ParamValue } from '../base/value'
import type { ActionCallContext } from '../commit/call'
import type { ModelDefinition } from '../model/definition'
import type { ObjectSchema } from '../shape/inspect'
import type { Lookup, StoreView, ViewDefinition } from '../view/definition'
import type {
  BaseOptions, InheritedOptions, InputOption, InputShapes, NextResult, PagingOptions, RowGuess,
} from './options'

// `never` stands for an option that was not given.
type Or<TGiven, TDefault> = [TGiven] extends [never] ? TDefault : TGiven
type With<TGiven, TBase, TMore> = [TGiven] extends [never] ? TBase : Flat<TBase & TMore>
type Flat<TObject> = { [TKey in keyof TObject]: TObject[TKey] } & {}
type Without<TObject, TKey extends PropertyKey> = TObject extends unknown ? Omit<TObject, TKey> : never

// These are types and not interfaces, so that they count as records of definitions.
export type ResourceModels<TRow, TDetail = never> = {
  list: ModelDefinition<'list', TRow>
  current: ModelDefinition<'one', Or<TDetail, TRow>>
}

export type ResourceViews<TRow, TDetail = never> = {
  list: ViewDefinition<TRow[]>
  current: ViewDefinition<Or<TDetail, TRow>>
  byId: ViewDefinition<Lookup<TRow>>
}

export type ResourceOptions<
  TShape extends ObjectSchema, TUrl extends string, TId extends string, TMethod,
  TDetail extends ObjectSchema = never, TInput = InputShapes, TRowUrl = never, TMeta = never, TNext = never,
> = BaseOptions<
  StoreView<ResourceViews<output<TShape>, output<TDetail>>>,
  TShape, TUrl, TId, TMethod, TDetail, TInput, TRowUrl, TMeta, TNext
>

type Params<TName extends string> = [TName] extends [never] ? unknown : { params: Record<TName, MaybeRef<ParamValue>> }

/** The types cannot see a shape's mark. Without an `id` field or the `identifier` option, they take any one field. */
type OwnParam<TRow, TId extends string> = TId extends keyof TRow
  ? Params<TId>
  : { [TName in keyof TRow & string]: Params<TName> }[keyof TRow & string]

type OptionalKeys<TObject> = TObject extends unknown
  ? { [TKey in keyof TObject]-?: undefined extends TObject[TKey] ? TKey : never }[keyof TObject]
  : never
type At<TObject, TKey> = TObject extends unknown ? TObject[TKey & keyof TObject] : never

/** A schema's output, in which a field with a default may be left out. */
type Draft<TOutput, TInput, TOptional = OptionalKeys<TInput>> = TOutput extends readonly (infer TItem)[]
  ? TItem[] extends TOutput ? readonly Draft<TItem, At<TInput, number>>[] : TOutput
  : TOutput extends Record<string, unknown>
    ? Flat<
      { [TKey in keyof TOutput as Exclude<TKey, TOptional>]: Draft<TOutput[TKey], At<TInput, TKey>> }
      & { [TKey in keyof TOutput as Extract<TKey, TOptional>]?: Draft<TOutput[TKey], At<TInput, TKey>> }
    >
    : TOutput

type BodyOf<TShape> = TShape extends ObjectSchema ? Draft<output<TShape>, input<TShape>> : never
type InputOf<TInput, TName extends string> = TInput extends Record<TName, infer TShape> ? BodyOf<TShape> : never
type UnderMethod<TBody, TMethod> = TMethod extends 'PATCH' ? Partial<TBody> : TBody

/** What the types of all of a resource's actions are made of. */
export interface Facts {
  row: unknown
  detail: unknown
  /** The fields of a row and of its detail. */
  fields: unknown
  id: string
  url: string
  /** The names of the params that a row's URL is known to have, and the call options that it requires. */
  rowNames: string
  rowCall: unknown
  input: unknown
}

export interface FactsOf<TRow, TUrl extends string, TId extends string, TDetail, TInput, TRowUrl extends string> {
  row: TRow
  detail: TDetail
  fields: [TDetail] extends [never] ? TRow : Without<TRow, keyof TDetail> & TDetail
  id: TId
  url: TUrl
  rowNames: [TRowUrl] extends [never] ? PathParams<TUrl> | TId : PathParams<TRowUrl>
  rowCall: [TRowUrl] extends [never] ? Params<PathParams<TUrl>> & OwnParam<TRow, TId> : Params<PathParams<TRowUrl>>
  input: TInput
}

/**
 * What a factory gives. The rest of an action's type depends on its name, and on options that TypeScript may not have
 * read yet, so `Resolved` works it out afterwards.
 */
interface Blueprint<TKind = string, TMethod = string, TPath extends string = string, TOwn = unknown, TNext = unknown> {
  readonly '~blueprint': { kind: TKind, method: TMethod, path: TPath, own: TOwn, next: TNext }
}

export type Blueprints = Record<string, ActionDefinition | Blueprint>

type Call<TParams, TBody> = [TBody] extends [never]
  ? ActionCallOptions & TParams
  : ActionCallOptions<TBody> & TParams & { body: TBody }

type CreateBody<TFacts extends Facts> = Or<InputOf<TFacts['input'], 'create'>, Partial<TFacts['fields']>>

type UpdateBody<TFacts extends Facts, TMethod, TFields = TFacts['fields']> = Or<
  UnderMethod<Or<InputOf<TFacts['input'], 'update'>, InputOf<TFacts['input'], 'create'>>, TMethod>,
  TMethod extends 'PUT' ? Without<TFields, TFacts['id']> & Partial<TFields> : Partial<TFields>
>

type Written<TFacts extends Facts, TListed>
  = With<TFacts['detail'], { list: TListed }, { current: Partial<TFacts['detail']> }>

interface Kinds<TFacts extends Facts, TName, TPrint extends Blueprint['~blueprint'], TMeta, TNext,
  TRowCall = TFacts['rowCall'] & Params<PathParams<TPrint['path']>>,
  TCollectionCall = Params<PathParams<TFacts['url']> | PathParams<TPrint['path']>>,
  TBody = UnderMethod<BodyOf<TPrint['own']>, TPrint['method']>,
> {
  rowRead: {
    call: Call<TRowCall, never>
    result: { current: Or<TFacts['detail'], TFacts['row']> }
    preview: TFacts['row']
    reads: true
  }
  rowWrite: {
    call: Call<TRowCall, Or<TBody, TName extends 'update' ? UpdateBody<TFacts, TPrint['method']> : never>>
    result: Written<TFacts, Partial<TFacts['row']>>
    reads: false
  }
  collectionRead: {
    call: Call<TCollectionCall, never>
    result: With<Or<TPrint['own'], TMeta>, { list: TFacts['row'][] }, { meta: Or<TPrint['own'], TMeta> }>
    reads: true
    pages: [TPrint['next'] | TNext] extends [never] ? false : true
  }
  collectionWrite: {
    call: Call<TCollectionCall, Or<TBody, TName extends 'create' ? CreateBody<TFacts> : never>>
    result: TName extends 'create' ? Written<TFacts, TFacts['row']> : { list: Partial<TFacts['row']>[] | undefined }
    reads: false
  }
}

type Kind = 'rowRead' | 'rowWrite' | 'collectionRead' | 'collectionWrite'

/** The definitions that a section's blueprints become. `& {}` lets declarations and errors spell them out. */
export type Resolved<TFacts extends Facts, TActions, TMeta, TNext> = {
  [TName in keyof TActions]: TActions[TName] extends Blueprint<infer TKind extends Kind>
    ? ActionDefinition<Kinds<TFacts, TName, TActions[TName]['~blueprint'], TMeta, TNext>[TKind]>
    : Extract<TActions[TName], ActionDefinitions[string]>
} & {}

export type BuiltIns<TMethod> = {
  list: Blueprint<'collectionRead', 'GET', '', never, never>
  get: Blueprint<'rowRead', 'GET', '', never, never>
  create: Blueprint<'collectionWrite', 'POST', '', never, never>
  update: Blueprint<'rowWrite', TMethod & string, '', never, never>
  delete: Blueprint<'rowWrite', 'DELETE', '', never, never>
}

export type ResourceActions<TRow, TUrl extends string, TId extends string, TMethod>
  = Resolved<FactsOf<TRow, TUrl, TId, never, unknown, never>, BuiltIns<TMethod>, never, never>

type ParamsOf<TNames extends string, TPath extends string>
  = Record<TNames | PathParams<TPath>, ParamValue> & Record<string, ParamValue>

type RowWrite<TFacts extends Facts, TView, TMethod> = <TPath extends string = '', TInput extends ObjectSchema = never>(
  path?: TPath,
  options?: InheritedOptions<TView, ParamsOf<TFacts['rowNames'], NoInfer<TPath>>> & InputOption<TInput> & RowGuess<
    TFacts['row'],
    Partial<TFacts['fields']>,
    ActionCallContext<
      ParamsOf<TFacts['rowNames'], NoInfer<TPath>>, Or<UnderMethod<BodyOf<NoInfer<TInput>>, TMethod>, unknown>
    >
  >,
) => Blueprint<'rowWrite', TMethod, NoInfer<TPath>, NoInfer<TInput>, never>

/** Defines actions on one row. `path` extends the row's URL. */
export interface RowFactory<TFacts extends Facts, TView> {
  /** A read that fills `current`. */
  get: <TPath extends string = ''>(
    path?: TPath, options?: InheritedOptions<TView, ParamsOf<TFacts['rowNames'], NoInfer<TPath>>>,
  ) => Blueprint<'rowRead', 'GET', NoInfer<TPath>, never, never>
  post: RowWrite<TFacts, TView, 'POST'>
  put: RowWrite<TFacts, TView, 'PUT'>
  patch: RowWrite<TFacts, TView, 'PATCH'>
  /** Without a path it removes the row. With one it patches the row, as the other writes do. */
  delete: RowWrite<TFacts, TView, 'DELETE'>
}

type CollectionOptions<TFacts extends Facts, TView, TPath extends string>
  = InheritedOptions<TView, ParamsOf<PathParams<TFacts['url']>, TPath>>

type CollectionWrite<TFacts extends Facts, TView, TMethod>
  = <TPath extends string = '', TInput extends ObjectSchema = never>(
    path?: TPath, options?: CollectionOptions<TFacts, TView, NoInfer<TPath>> & InputOption<TInput>,
  ) => Blueprint<'collectionWrite', TMethod, NoInfer<TPath>, NoInfer<TInput>, never>

/** Defines actions on the whole collection. `path` extends its URL. */
export interface CollectionFactory<TFacts extends Facts, TView> {
  /** Another list of the same rows. */
  get: <TPath extends string = '', TMeta = never, TNext extends NextResult = never>(
    path?: TPath, options?: CollectionOptions<TFacts, TView, NoInfer<TPath>> & PagingOptions<TMeta, TNext>,
  ) => Blueprint<'collectionRead', 'GET', NoInfer<TPath>, NoInfer<TMeta>, NoInfer<TNext>>
  post: CollectionWrite<TFacts, TView, 'POST'>
  put: CollectionWrite<TFacts, TView, 'PUT'>
  patch: CollectionWrite<TFacts, TView, 'PATCH'>
  delete: CollectionWrite<TFacts, TView, 'DELETE'>
}
