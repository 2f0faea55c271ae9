import type { $ZodType } from 'zod/v4/core'
import type { ModelManyMode } from '../base/constants'
import type { Logger } from '../base/logger'
import type { Fields, ParamValue } from '../base/value'
import type { ActionResolvedApi } from '../http/request'
import type { Change } from '../model/change'
import type { MutationOptions } from '../model/definition'
import type { Model } from '../model/model'
import type { Operation } from '../model/operation'
import type { Scope } from '../model/scope'

/** What functions of a call get. */
export interface ActionCallContext<TParams = Record<string, ParamValue>, TBody = unknown> {
  params: TParams
  query: Record<string, unknown>
  body: TBody
}

/** What a commit's `transform` and `key` get. */
export interface ActionApiCommitContext<TView = unknown> {
  request: ActionResolvedApi
  params: Record<string, ParamValue>
  view: TView
}

type Transform<TContext> = { bivariant(data: unknown, context: TContext): unknown }['bivariant']

/**
 * Fits a transform that is annotated as Harlemify has it, with a `body` that is not optional. The generic overload
 * keeps TypeScript from typing the parameters of other transforms by it.
 */
interface AnnotatedTransform<TView, TContext = ActionApiCommitContext<TView> & { request: { body: unknown } }> {
  (data: never, context: TContext): unknown
  <TData extends never>(data: TData, context: TContext): unknown
}

/** How a reply goes into one model. */
export interface ActionCommit<TView = unknown, TName = string, TMode = ModelManyMode, TRow = Record<string, unknown>> {
  model: TName
  mode: TMode
  options?: MutationOptions<TRow>
  /**
   * Picks this commit's value out of the reply, before aliases and validation.
   *
   * @example
   * transform: (reply: { data: unknown }) => reply.data
   */
  transform?: Transform<ActionApiCommitContext<TView>> | AnnotatedTransform<TView>
  /** Names the row that a `patch` or `remove` is meant for, or a record model's key. */
  key?(context: ActionApiCommitContext<TView>): unknown
}

/** A commit with what only a resource's actions can say. */
export interface DefinedCommit extends ActionCommit {
  transform?(data: unknown, context: ActionApiCommitContext): unknown
  /** The option that messages recommend in place of `transform`. */
  adapter?: string
  /** Without one, what the reply means is guessed. */
  planner?: Planner
}

export interface Commit extends Omit<DefinedCommit, 'model'> {
  model: Model
  options: MutationOptions
  planner: Planner
  /** The scope of its rows. */
  scope: Scope
  /** The identifier of the row that a single model showed when the call was made. */
  shown: unknown
  /** The scope that the model showed then. */
  shownScope: Scope
}

/** What commits need of their store. */
export interface CommitHost {
  readonly app: {
    readonly logger: Logger
    /** Runs user code with this app as the current one. */
    run: <TResult>(work: () => TResult) => TResult
  }
  readonly view: Fields
}

/** What commits need of a call. */
export interface CommitCall {
  host: CommitHost
  label: string
  read: boolean
  /** When it was made, on the logical clock. */
  made: number
  /** Whether the write shows before its reply. */
  optimistic: boolean
  settings: { validate?: 'strict' | 'warn' | 'off', output?: $ZodType }
  options: { transformer?: { response?: (data: unknown) => unknown } }
  operation: Operation
  /** With the body as it was given. */
  context: ActionCallContext
  commits: Commit[]

  // How it is spelled on the wire. Transports send this, user code sees it, and only `guess` reads meaning out of it.
  definition: { request: { url: unknown } }
  /** The URL without its endpoint and params. */
  template: string
  /** Without the headers of `configureStores`, which are read when it is sent. */
  request: ActionResolvedApi
}

/** One commit of one call, and what there is to go on. */
export interface Plan {
  call: CommitCall
  commit: Commit
  /** The commit's part of the reply. `undefined` if there was none, or if the write is still pending. */
  data: unknown
  /** What the commit's `key` gave. */
  key: unknown
  /** What the caller sent, or wants shown. */
  sent: unknown
  /** Without a reply yet, nothing is checked: the server has the last word. */
  pending?: boolean
  /** Nothing else reads `data`, so its rows need no copy. */
  inPlace?: boolean
}

/** Gives the change that a commit makes, or nothing if it has none to make. */
export type Planner = (plan: Plan) => Change | undefined

/** Gives the temporary identifier of the row at a position, of the same type as `example`. */
export type TemporaryId = (position: number, example: unknown) => unknown

export type PendingPlanner = (call: CommitCall, expected: unknown, temporaryId: TemporaryId) => Changes

/** A change, if there is one, for each commit of a call. */
export type Changes = (Change | undefined)[]
