import type { MaybeRef } from 'vue'
import type { input, output } from 'zod/v4/core'
import type { ActionDefinition, ActionDefinitions, ActionTypes, PathParams } from '../action/definition'
import type { ActionCallOptions } from '../action/options'
import type { ParamValue } from '../base/value'
import type { ModelDefinition } from '../model/definition'
import type { ObjectSchema } from '../shape/inspect'
import type { Lookup, StoreView, ViewDefinition } from '../view/definition'
import type { BaseOptions, InputShapes } from './options'
import type { AsGiven, AsSent } from './relation-types'

// `never` stands for an option that was not given.
export type Or<TGiven, TDefault> = [TGiven] extends [never] ? TDefault : TGiven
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

export type ModelsOf<TRow, TDetail, TSingle>
  = TSingle extends true ? { current: ModelDefinition<'one', TRow> } : ResourceModels<TRow, TDetail>

export type ViewsOf<TRow, TDetail, TSingle>
  = TSingle extends true ? { current: ViewDefinition<TRow> } : ResourceViews<TRow, TDetail>

export type ResourceOptions<
  TShape extends ObjectSchema, TUrl extends string, TId extends string, TMethod,
  TDetail extends ObjectSchema = never, TInput = InputShapes, TRowUrl = never, TMeta = never, TNext = never,
> = BaseOptions<
  StoreView<ResourceViews<output<TShape>, output<TDetail>>>,
  TShape, TUrl, TId, TMethod, TDetail, TInput, TRowUrl, TMeta, TNext
> & { url: TUrl }

type Params<TName extends string> = [TName] extends [never] ? unknown : { params: Record<TName, MaybeRef<ParamValue>> }

/** The types cannot see a shape's mark. Without an `id` field or the `identifier` option, they take any one field. */
type OwnParam<TRow, TId extends string> = TId extends keyof TRow
  ? Params<TId>
  : { [TName in keyof TRow & string]: Params<TName> }[keyof TRow & string]

type OptionalKeys<TObject> = TObject extends unknown
  ? { [TKey in keyof TObject]-?: undefined extends TObject[TKey] ? TKey : never }[keyof TObject]
  : never
export type At<TObject, TKey> = TObject extends unknown ? TObject[TKey & keyof TObject] : never

/** A schema's output, in which a field with a default may be left out. */
type Draft<TOutput, TInput, TOptional = OptionalKeys<TInput>> = TOutput extends readonly (infer TItem)[]
  ? TItem[] extends TOutput ? readonly Draft<TItem, At<TInput, number>>[] : TOutput
  : TOutput extends Record<string, unknown>
    ? Flat<
      { [TKey in keyof TOutput as Exclude<TKey, TOptional>]: Draft<TOutput[TKey], At<TInput, TKey>> }
      & { [TKey in keyof TOutput as Extract<TKey, TOptional>]?: Draft<TOutput[TKey], At<TInput, TKey>> }
    >
    : TOutput

export type BodyOf<TShape> = TShape extends ObjectSchema ? Draft<output<TShape>, input<TShape>> : never
export type ShapeAt<TInput, TName extends string> = TInput extends Record<TName, infer TShape> ? TShape : never
type InputOf<TInput, TName extends string> = BodyOf<ShapeAt<TInput, TName>>
export type UnderMethod<TBody, TMethod> = TMethod extends 'PATCH' ? Partial<TBody> : TBody

/** What the types of all of a resource's actions are made of. */
export interface Facts {
  row: unknown
  detail: unknown
  /** The fields of a row and of its detail. */
  fields: unknown
  id: string
  /** `never` for a resource that has only a source. */
  url: string
  /** The names of the params that every call of the collection has. */
  parents: string
  /** The names of the params that a row's URL is known to have, and the call options that it requires. */
  rowNames: string
  rowCall: unknown
  input: unknown
  /** The method of `update`. */
  method: unknown
  single: unknown
  relations: unknown
}

/** With no URL, the names in `scope` are params, but for those of a query key or a header. */
export type ParentsOf<TUrl extends string, TScope extends string, TInput> = [TUrl] extends [never]
  ? string extends TScope
    ? never
    : Exclude<TScope, keyof Or<InputOf<TInput, 'query'>, unknown> | `${string}-${string}`>
  : PathParams<TUrl>

export interface FactsOf<
  TRow, TUrl extends string, TId extends string, TDetail, TInput, TRowUrl extends string,
  TMethod = 'PATCH', TSingle = false, TParents extends string = PathParams<TUrl>, TRelations = unknown,
> {
  row: TRow
  detail: TDetail
  fields: [TDetail] extends [never] ? TRow : Without<TRow, keyof TDetail> & TDetail
  id: TId
  url: TUrl
  parents: TParents
  rowNames: TSingle extends true ? TParents : [TRowUrl] extends [never] ? TParents | TId : PathParams<TRowUrl>
  rowCall: TSingle extends true ? Params<TParents>
    : [TRowUrl] extends [never] ? Params<TParents> & OwnParam<TRow, TId> : Params<PathParams<TRowUrl>>
  input: TInput
  method: TMethod
  single: TSingle
  relations: TRelations
}

/**
 * What a factory gives. The rest of an action's type depends on its name, and on options that TypeScript may not have
 * read yet, so `Resolved` works it out afterwards. A function's `method` is empty.
 */
export interface Blueprint<
  TKind = string, TMethod = string, TPath extends string = string,
  TInput = unknown, TOutput = unknown, TMeta = unknown, TNext = unknown,
> {
  readonly '~blueprint': {
    kind: TKind
    method: TMethod
    path: TPath
    input: TInput
    output: TOutput
    meta: TMeta
    next: TNext
  }
}

/** A blueprint with no paging of its own. */
export type Unpaged<TKind, TMethod, TPath extends string = '', TInput = never, TOutput = never>
  = Blueprint<TKind, TMethod, TPath, TInput, TOutput, never, never>

export type Blueprints = Record<string, ActionDefinition | Blueprint>

type Call<TParams, TBody> = [TBody] extends [never]
  ? ActionCallOptions & TParams
  : ActionCallOptions<TBody> & TParams & { body: TBody }

type Refs<TQuery> = { [TKey in keyof TQuery]: MaybeRef<TQuery[TKey]> }
type QueryOption<TQuery> = Record<never, never> extends TQuery ? { query?: Refs<TQuery> } : { query: Refs<TQuery> }

type ReadCall<TParams, TQuery> = [TQuery] extends [never]
  ? ActionCallOptions & TParams
  : Omit<ActionCallOptions, 'query'> & TParams & QueryOption<TQuery>

export type CreateBody<TFacts extends Facts> = Or<InputOf<TFacts['input'], 'create'>, Partial<TFacts['fields']>>

export type UpdateBody<TFacts extends Facts, TMethod, TFields = TFacts['fields']> = Or<
  UnderMethod<Or<InputOf<TFacts['input'], 'update'>, InputOf<TFacts['input'], 'create'>>, TMethod>,
  TMethod extends 'PUT' ? Without<TFields, TFacts['id']> & Partial<TFields> : Partial<TFields>
>

type Written<TFacts extends Facts, TListed>
  = With<TFacts['detail'], { list: TListed }, { current: Partial<TFacts['detail']> }>

interface Kinds<TFacts extends Facts, TName, TPrint extends Blueprint['~blueprint'], TMeta, TNext,
  TRowCall = TFacts['rowCall'] & Params<PathParams<TPrint['path']>>,
  TCollectionCall = Params<TFacts['parents'] | PathParams<TPrint['path']>>,
  TMethod = [TPrint['method'], TName] extends ['', 'update'] ? TFacts['method'] : TPrint['method'],
  TInput = BodyOf<TPrint['input']>,
  TBody = UnderMethod<TInput, TMethod>,
> {
  rowRead: {
    call: ReadCall<TRowCall, TInput>
    result: { current: Or<TFacts['detail'], TFacts['row']> }
    preview: TFacts['row']
    reads: true
  }
  rowWrite: {
    call: Call<TRowCall, Or<TBody, TName extends 'update' ? UpdateBody<TFacts, TMethod> : never>>
    result: TFacts['single'] extends true
      ? { current: Partial<TFacts['row']> }
      : Written<TFacts, Partial<TFacts['row']>>
    reads: false
  }
  collectionRead: {
    call: ReadCall<TCollectionCall, Or<TInput, TName extends 'list' ? InputOf<TFacts['input'], 'query'> : never>>
    result: With<Or<TPrint['meta'], TMeta>, { list: TFacts['row'][] }, { meta: Or<TPrint['meta'], TMeta> }>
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

type WithGivenBody<TCall, TFacts extends Facts> = TCall extends { body: infer TBody }
  ? Omit<TCall, 'body'> & { body: AsGiven<TBody, TFacts['relations'], TFacts['fields']> }
  : TCall

/** A write takes related rows or their identifiers. `sent` is for its forms, which hold the identifiers. */
type WithRelations<TTypes extends ActionTypes, TFacts extends Facts, TRelations = TFacts['relations']>
  = [keyof TRelations] extends [never] ? TTypes : TTypes['reads'] extends true ? TTypes : {
    call: WithGivenBody<TTypes['call'], TFacts>
    result: TTypes['result']
    reads: false
    sent: {
      call: TTypes['call'] extends { body: infer TBody } ? { body: AsSent<TBody, TRelations> } : object
      fields: AsSent<TFacts['fields'], TRelations>
      row: AsSent<Or<TFacts['detail'], TFacts['row']>, TRelations>
    }
  }

type WithOutput<TTypes extends ActionTypes, TOutput> = [TOutput] extends [never]
  ? TTypes
  : { call: TTypes['call'], result: output<TOutput>, reads: TTypes['reads'] }

/** The definitions that a section's blueprints become. `& {}` lets declarations and errors spell them out. */
export type Resolved<TFacts extends Facts, TActions, TMeta, TNext> = {
  [TName in keyof TActions]: TActions[TName] extends Blueprint<infer TKind extends Kind>
    ? ActionDefinition<WithRelations<WithOutput<
      Kinds<TFacts, TName, TActions[TName]['~blueprint'], TMeta, TNext>[TKind], TActions[TName]['~blueprint']['output']
    >, TFacts>>
    : Extract<TActions[TName], ActionDefinitions[string]>
} & {}

export type BuiltIns<TMethod> = {
  list: Unpaged<'collectionRead', 'GET'>
  get: Unpaged<'rowRead', 'GET'>
  create: Unpaged<'collectionWrite', 'POST'>
  update: Unpaged<'rowWrite', TMethod & string>
  delete: Unpaged<'rowWrite', 'DELETE'>
}

type BuiltInName<TSingle> = TSingle extends true ? 'get' | 'update' : keyof BuiltIns<never>

/** A URL brings all the built-in actions, and a source alone those that it has. */
export type BuiltInsOf<TMethod, TSingle, TUrl, TSourced extends keyof BuiltIns<never>>
  = Pick<BuiltIns<TMethod>, [TUrl] extends [never] ? TSourced : BuiltInName<TSingle>>

export type ResourceActions<TRow, TUrl extends string, TId extends string, TMethod>
  = Resolved<FactsOf<TRow, TUrl, TId, never, unknown, never>, BuiltIns<TMethod>, never, never>
