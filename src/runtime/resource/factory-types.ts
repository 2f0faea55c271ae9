import type { $ZodType, input } from 'zod/v4/core'
import type { PathParams } from '../action/definition'
import type { OutputOption } from '../action/options'
import type { Fields, ParamValue } from '../base/value'
import type { ActionCallContext } from '../commit/call'
import type { SourceCall } from '../http/invoke'
import type { ObjectSchema } from '../shape/inspect'
import type { BulkGuess, InheritedOptions, InputOption, NextResult, PagingOptions, RowGuess } from './options'
import type { AsSent } from './relation-types'
import type {
  At, Blueprint, BodyOf, CreateBody, Facts, Or, ShapeAt, UnderMethod, Unpaged, UpdateBody,
} from './types'

type ParamsOf<TNames extends string, TPath extends string>
  = Record<TNames | PathParams<TPath>, ParamValue> & Record<string, ParamValue>

/** A function's params have the types of the fields of their names. With no `id`, any field may be the marked one. */
type TypedParams<TRow, TNames extends string> = Record<string, ParamValue> & {
  [TName in TNames]: TName extends keyof TRow ? NonNullable<TRow[TName]> : ParamValue
}

type RowParams<TFacts extends Facts, TRow = TFacts['row']> = TypedParams<
  TRow, TFacts['rowNames'] | (TFacts['id'] extends keyof TRow ? never : keyof TRow & string)
>

type ParentParams<TFacts extends Facts> = TypedParams<TFacts['row'], TFacts['parents']>

/** A field with a codec reaches a function in its encoded form. Any other stays as it is stored. */
type Encoded<TValue, TWire> = TValue extends unknown
  ? { [TKey in keyof TValue]: TValue[TKey] extends At<TWire, TKey> | undefined ? TValue[TKey] : At<TWire, TKey> }
  : never

type Sent<TShape, TOtherwise> = Or<Encoded<BodyOf<TShape>, input<TShape>>, TOtherwise>

type SentBody<TFacts extends Facts, TBody, TShape> = AsSent<Encoded<TBody, input<TShape>>, TFacts['relations']>

type Reader<TParams, TQueryShape> = (call: SourceCall<TParams, Sent<TQueryShape, Fields>, undefined>) => unknown
type Writer<TParams, TBody> = (call: SourceCall<TParams, Fields, TBody>) => unknown

/** The functions that stand for a resource's built-in actions. Each returns its client's result, or a promise of it. */
export interface Source<
  TFacts extends Facts, TShape,
  TCreate = Or<ShapeAt<TFacts['input'], 'create'>, TShape>, TUpdate = Or<ShapeAt<TFacts['input'], 'update'>, TCreate>,
> {
  list?: Reader<ParentParams<TFacts>, ShapeAt<TFacts['input'], 'query'>>
  get?: Reader<RowParams<TFacts>, never>
  create?: Writer<ParentParams<TFacts>, SentBody<TFacts, CreateBody<TFacts>, TCreate>>
  update?: Writer<RowParams<TFacts>, SentBody<TFacts, UpdateBody<TFacts, TFacts['method']>, TUpdate>>
  delete?: Writer<RowParams<TFacts>, unknown>
}

type Options<TView, TParams, TInput, TOutput>
  = InheritedOptions<TView, TParams> & InputOption<TInput> & OutputOption<TOutput>

type CallOf<TParams, TInput, TMethod>
  = ActionCallContext<TParams, Or<UnderMethod<BodyOf<NoInfer<TInput>>, TMethod>, unknown>>

type RowWriteOptions<TFacts extends Facts, TView, TParams, TMethod, TInput, TOutput>
  = Options<TView, TParams, TInput, TOutput>
    & RowGuess<TFacts['row'], Partial<TFacts['fields']>, CallOf<TParams, TInput, TMethod>>

type RowWrite<TFacts extends Facts, TView, TMethod>
  = <TPath extends string = '', TInput extends ObjectSchema = never, TOutput extends $ZodType = never>(
    path?: TPath,
    options?: RowWriteOptions<TFacts, TView, ParamsOf<TFacts['rowNames'], NoInfer<TPath>>, TMethod, TInput, TOutput>,
  ) => Unpaged<'rowWrite', TMethod, NoInfer<TPath>, NoInfer<TInput>, NoInfer<TOutput>>

/** Defines actions on one row. `path` extends the row's URL. */
interface RowRequests<TFacts extends Facts, TView> {
  /** A read that fills `current`. */
  get: <TPath extends string = '', TInput extends ObjectSchema = never, TOutput extends $ZodType = never>(
    path?: TPath, options?: Options<TView, ParamsOf<TFacts['rowNames'], NoInfer<TPath>>, TInput, TOutput>,
  ) => Unpaged<'rowRead', 'GET', NoInfer<TPath>, NoInfer<TInput>, NoInfer<TOutput>>
  post: RowWrite<TFacts, TView, 'POST'>
  put: RowWrite<TFacts, TView, 'PUT'>
  patch: RowWrite<TFacts, TView, 'PATCH'>
  /** Without a path it removes the row. With one it patches the row, as the other writes do. */
  delete: RowWrite<TFacts, TView, 'DELETE'>
}

interface RowFunctions<TFacts extends Facts, TView, TParams = ParamsOf<TFacts['rowNames'], ''>> {
  /** A read through a function, which fills `current`. */
  read: <TInput extends ObjectSchema = never, TOutput extends $ZodType = never>(
    source: Reader<RowParams<TFacts>, NoInfer<TInput>>, options?: Options<TView, TParams, TInput, TOutput>,
  ) => Unpaged<'rowRead', '', '', NoInfer<TInput>, NoInfer<TOutput>>
  /** A write of one row through a function. Its result patches the row. */
  write: <TInput extends ObjectSchema = never, TOutput extends $ZodType = never>(
    source: Writer<RowParams<TFacts>, Sent<NoInfer<TInput>, unknown>>,
    options?: RowWriteOptions<TFacts, TView, TParams, '', TInput, TOutput>,
  ) => Unpaged<'rowWrite', '', '', NoInfer<TInput>, NoInfer<TOutput>>
}

type BulkOptions<TFacts extends Facts, TView, TParams, TMethod, TInput, TOutput, TRow = TFacts['fields']>
  = Options<TView, TParams, TInput, TOutput> & BulkGuess<
    Partial<TRow> & Pick<TRow, TFacts['id'] & keyof TRow>, CallOf<TParams, TInput, TMethod> & { view: TView }
  >

type CollectionWrite<TFacts extends Facts, TView, TMethod>
  = <TPath extends string = '', TInput extends ObjectSchema = never, TOutput extends $ZodType = never>(
    path?: TPath,
    options?: BulkOptions<TFacts, TView, ParamsOf<TFacts['parents'], NoInfer<TPath>>, TMethod, TInput, TOutput>,
  ) => Unpaged<'collectionWrite', TMethod, NoInfer<TPath>, NoInfer<TInput>, NoInfer<TOutput>>

type ListRead<TPath extends string, TInput, TOutput, TMeta, TNext>
  = Blueprint<'collectionRead', 'GET', TPath, NoInfer<TInput>, NoInfer<TOutput>, NoInfer<TMeta>, NoInfer<TNext>>

/** Defines actions on the whole collection. `path` extends its URL. */
interface CollectionRequests<TFacts extends Facts, TView> {
  /** Another list of the same rows. */
  get: <
    TPath extends string = '', TMeta = never, TNext extends NextResult = never,
    TInput extends ObjectSchema = never, TOutput extends $ZodType = never,
  >(
    path?: TPath,
    options?: Options<TView, ParamsOf<TFacts['parents'], NoInfer<TPath>>, TInput, TOutput>
      & PagingOptions<TMeta, TNext>,
  ) => ListRead<NoInfer<TPath>, TInput, TOutput, TMeta, TNext>
  post: CollectionWrite<TFacts, TView, 'POST'>
  put: CollectionWrite<TFacts, TView, 'PUT'>
  patch: CollectionWrite<TFacts, TView, 'PATCH'>
  delete: CollectionWrite<TFacts, TView, 'DELETE'>
}

interface CollectionFunctions<TFacts extends Facts, TView, TParams = ParamsOf<TFacts['parents'], ''>> {
  /** Another list of the same rows, through a function. */
  read: <
    TMeta = never, TNext extends NextResult = never,
    TInput extends ObjectSchema = never, TOutput extends $ZodType = never,
  >(
    source: Reader<ParentParams<TFacts>, NoInfer<TInput>>,
    options?: Options<TView, TParams, TInput, TOutput> & PagingOptions<TMeta, TNext>,
  ) => ListRead<'', TInput, TOutput, TMeta, TNext>
  /** A write of any number of rows, through a function. */
  write: <TInput extends ObjectSchema = never, TOutput extends $ZodType = never>(
    source: Writer<ParentParams<TFacts>, Sent<NoInfer<TInput>, unknown>>,
    options?: BulkOptions<TFacts, TView, TParams, '', TInput, TOutput>,
  ) => Unpaged<'collectionWrite', '', '', NoInfer<TInput>, NoInfer<TOutput>>
}

type WithUrl<TFacts extends Facts, TRequests> = [TFacts['url']] extends [never] ? unknown : TRequests

export type RowFactory<TFacts extends Facts, TView>
  = RowFunctions<TFacts, TView> & WithUrl<TFacts, RowRequests<TFacts, TView>>

/** A singleton has no collection. */
export type CollectionFactory<TFacts extends Facts, TView> = TFacts['single'] extends true
  ? undefined
  : CollectionFunctions<TFacts, TView> & WithUrl<TFacts, CollectionRequests<TFacts, TView>>
