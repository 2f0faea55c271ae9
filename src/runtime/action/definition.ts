import type { ComputedRef, MaybeRef, Ref } from 'vue'
import type { $ZodType, output } from 'zod/v4/core'
import { ActionApiMethod } from '../base/constants'
import type { ActionConcurrent, ActionStatus, ActionType } from '../base/constants'
import type { StoreError } from '../base/errors'
import type { ParamValue } from '../base/value'
import type { ActionCommit, DefinedCommit } from '../commit/call'
import { guessOperation } from '../guess/operation'
import { guessPending } from '../guess/pending'
import { overHttp } from '../http/transport'
import type { ModelDefinition, ModelDefinitions, ModeOf, RowOf, ValueOf } from '../model/definition'
import type { StoreModel } from '../model/mutations'
import type { StoreView } from '../view/definition'
import type { ApiDefinition } from './call'
import type {
  ActionCallOptions, ActionRequest, ActionRequestWithMethod, BaseCallOptions, CommonOptions, Dynamic, OutputOption,
} from './options'

/** What the type of an action is made of. `reads` is `boolean` when the method is only known at run time. */
export interface ActionTypes {
  call: object
  result: unknown
  reads: boolean
}

/** What a handler gets. Once `signal` is aborted, writes through `model` do nothing. */
export interface ActionHandlerContext<TModel = unknown, TView = unknown, TPayload = unknown> {
  model: TModel
  view: TView
  payload: TPayload
  signal: AbortSignal
}

export interface HandlerOptions<TPayload = unknown> extends CommonOptions<{ payload: TPayload }> {
  /** The payload of a call that gives none. */
  payload?: TPayload
  /** @default 'block' */
  concurrent?: ActionConcurrent
}

export interface HandlerDefinition {
  readonly type: 'handler'
  readonly handler: (context: ActionHandlerContext) => unknown
  readonly options: HandlerOptions
}

export type ActionDefinition<TTypes extends ActionTypes = ActionTypes> = (ApiDefinition | HandlerDefinition) & {
  /** Carries the action's types. It does not exist at run time. */
  readonly '~types'?: TTypes
}

export type ActionDefinitions = Record<string, ActionDefinition>

/** The options of a call, which may be left out if none of them is required. */
type CallArguments<TCall> = Record<never, never> extends TCall ? [options?: TCall] : [options: TCall]

/** An action of a store. A call rejects on failure. */
export interface Action<TTypes extends ActionTypes = ActionTypes> {
  (...options: CallArguments<TTypes['call']>): Promise<TTypes['result']>
  readonly 'status': Readonly<Ref<ActionStatus>>
  readonly 'loading': ComputedRef<boolean>
  readonly 'error': Readonly<Ref<StoreError | null>>
  /** Returns `status` to idle and clears `error`. Running calls go on, but no longer count. */
  readonly 'reset': () => void
  readonly 'actionType': ActionType
  readonly '~types'?: TTypes
}

export type StoreAction<TActions extends ActionDefinitions> = {
  readonly [TName in keyof TActions]: Action<NonNullable<TActions[TName]['~types']>>
}

type Delimiter
  = '/' | ':' | '.' | '-' | '?' | '&' | '#' | '=' | ',' | ';' | '(' | ')' | '@' | '+' | '~' | '*' | '!' | '$' | ']'
type Word<TText extends string, TWord extends string = ''> = TText extends `${infer TFirst}${infer TRest}`
  ? TFirst extends Delimiter ? TWord : Word<TRest, `${TWord}${TFirst}`>
  : TWord

type ParamAfter<TBefore, TAfter extends string> = TBefore extends `${string}${'/' | '.' | ',' | '=' | '-'}`
  ? Exclude<Word<TAfter>, '' | `${number}${string}`>
  : never

/** The names of a URL's `:name` segments. */
export type PathParams<TUrl extends string, TText extends string = `/${TUrl}`>
  = TText extends `${infer TBefore}:${infer TAfter}` ? ParamAfter<TBefore, TAfter> | PathParams<TUrl, TAfter> : never

/** The call options of an action with this URL: its params are required, and further ones are allowed. */
export type ApiCallOptions<TUrl extends string, TBody = unknown> = [PathParams<TUrl>] extends [never]
  ? ActionCallOptions<TBody>
  : ActionCallOptions<TBody> & { params: Record<PathParams<TUrl>, MaybeRef<ParamValue>> }

type CommitTo<TModels extends ModelDefinitions, TView> = {
  [TName in keyof TModels]: ActionCommit<TView, TName, ModeOf<TModels[TName]>, RowOf<TModels[TName]>>
}[keyof TModels]

/** TypeScript lets a misspelt key through in an argument whose type it infers. */
type NoUnknownKeys<TCommit> = {
  [TKey in TCommit extends unknown ? keyof TCommit : never]?: TKey extends keyof ActionCommit ? unknown : never
}

type CommittedToRecord<TRow, TMode> = TMode extends 'add' ? { key: string, value: TRow[] }
  : TMode extends 'remove' ? string : Record<string, TRow[]>

type Committed<TModel extends ModelDefinition, TMode, TRow = RowOf<TModel>>
  = TMode extends 'set' | 'reset' ? ValueOf<TModel>
    : TModel['kind'] extends 'one' ? Partial<TRow>
      : TModel['kind'] extends 'record' ? CommittedToRecord<TRow, TMode>
        : TMode extends 'add' ? TRow | TRow[] : Partial<TRow> | Partial<TRow>[]

type ResultOf<
  TModels extends ModelDefinitions, TCommits extends readonly { model: keyof TModels, mode: string }[], TOutput,
> = TCommits extends readonly []
  ? output<TOutput>
  : { [TCommit in TCommits[number] as TCommit['model']]: Committed<TModels[TCommit['model']], TCommit['mode']> }

/** With a commit, its model's shape is the one that checks the reply. */
type OutputFor<TCommits, TOutput> = OutputOption<TOutput & (TCommits extends readonly [] ? unknown : never)>

type ParamsOf<TUrl extends string> = Record<PathParams<TUrl>, ParamValue> & Record<string, ParamValue>

type ApiMethod<TModels extends ModelDefinitions, TView, TReads extends boolean> = <
  const TCommits extends readonly CommitTo<TModels, TView>[],
  TUrl extends string = string,
  TOutput extends $ZodType = $ZodType,
>(
  request: ActionRequest<TView, TUrl, ParamsOf<NoInfer<TUrl>>> & OutputFor<NoInfer<TCommits>, TOutput>,
  ...commits: TCommits & NoInfer<readonly NoUnknownKeys<TCommits[number]>[]>
) => ActionDefinition<{ call: ApiCallOptions<TUrl>, result: ResultOf<TModels, TCommits, TOutput>, reads: TReads }>

/** Defines an action that sends a request, and commits its reply to any number of models. */
export interface ApiFactory<TModels extends ModelDefinitions, TView> {
  <
    const TCommits extends readonly CommitTo<TModels, TView>[],
    TUrl extends string = string,
    TMethod extends ActionApiMethod = ActionApiMethod,
    TOutput extends $ZodType = $ZodType,
  >(
    request: ActionRequest<TView, TUrl, ParamsOf<NoInfer<TUrl>>> & OutputFor<NoInfer<TCommits>, TOutput> & {
      method: TMethod | Exclude<Dynamic<ActionApiMethod, TView>, string>
    },
    ...commits: TCommits & NoInfer<readonly NoUnknownKeys<TCommits[number]>[]>
  ): ActionDefinition<{
    call: ApiCallOptions<TUrl>
    result: ResultOf<TModels, TCommits, TOutput>
    reads: TMethod extends 'GET' | 'HEAD' ? true : false
  }>
  get: ApiMethod<TModels, TView, true>
  head: ApiMethod<TModels, TView, true>
  post: ApiMethod<TModels, TView, false>
  put: ApiMethod<TModels, TView, false>
  patch: ApiMethod<TModels, TView, false>
  delete: ApiMethod<TModels, TView, false>
}

type Handler<TModel, TView, TPayload, TResult>
  = (context: ActionHandlerContext<TModel, TView, TPayload>) => TResult | Promise<TResult>
type PayloadOption<TPayload> = undefined extends TPayload ? { payload?: TPayload } : { payload: TPayload }
type HandlerTypes<TCall, TResult> = { call: BaseCallOptions & TCall, result: TResult, reads: false }

/** Defines an action that runs your own code. Its payload is required, unless it has a default or is optional. */
export interface HandlerFactory<TModel, TView> {
  <TPayload = unknown, TResult = void>(
    handler: Handler<TModel, TView, TPayload, TResult>, options: HandlerOptions<TPayload> & { payload: TPayload },
  ): ActionDefinition<HandlerTypes<{ payload?: TPayload }, TResult>>
  <TPayload = unknown, TResult = void>(
    handler: Handler<TModel, TView, TPayload, TResult>, options?: HandlerOptions<TPayload>,
  ): ActionDefinition<HandlerTypes<PayloadOption<TPayload>, TResult>>
}

/** What a store's `action` section gets. */
export interface ActionFactory<TModels extends ModelDefinitions, TViews> {
  api: ApiFactory<TModels, StoreView<TViews>>
  handler: HandlerFactory<StoreModel<TModels>, StoreView<TViews>>
}

export function defineApi(request: ActionRequestWithMethod, ...commits: DefinedCommit[]): ApiDefinition {
  return { type: 'api', request, commits, declare: guessOperation, planPending: guessPending, transport: overHttp }
}

function defineHandler(handler: HandlerDefinition['handler'], options: HandlerOptions = {}): HandlerDefinition {
  return { type: 'handler', handler, options }
}

const shorthands = /* @__PURE__ */ Object.values(ActionApiMethod).map(method => [
  method.toLowerCase(),
  (request: ActionRequest, ...commits: ActionCommit[]) => defineApi({ ...request, method }, ...commits),
] as const)

/** The factories do not depend on a store's models and views; only their types do. */
export const actionFactory = {
  api: /* @__PURE__ */ Object.assign(defineApi, /* @__PURE__ */ Object.fromEntries(shorthands)),
  handler: defineHandler,
} as unknown as ActionFactory<ModelDefinitions, unknown>
