import type { ModelManyMode } from '../base/constants'
import type { Logger } from '../base/logger'
import type { Fields } from '../base/value'
import type { ActionResolvedApi } from '../http/request'
import type { LastSegment } from '../http/url'
import type { Change, Scope } from '../model/change'
import type { MutationOptions } from '../model/definition'
import type { Model } from '../model/model'

export type ParamValue = string | number | bigint | boolean | Date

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
  transform?(data: unknown, context: ActionApiCommitContext<TView>): unknown
  /** Names the row that a `patch` or `remove` is meant for, or a record model's key. */
  key?(context: ActionApiCommitContext<TView>): unknown
}

/** A commit with what only a resource's actions can say. */
export interface DefinedCommit extends ActionCommit {
  /** The option that messages recommend in place of `transform`. */
  adapter?: string
  /** Declares the row that the request is about, so that it need not be read off the URL. It may be unknown. */
  row?: { key: (call: CommitCall, commit: Commit) => unknown, isOwnUrl: boolean }
  /** Takes the place of the planner for the commit's mode. */
  planner?: Planner
}

export interface Commit extends Omit<DefinedCommit, 'model'> {
  model: Model
  options: MutationOptions
  /** The identifier of the row that a single model showed when the call was made. */
  shown: unknown
  /** The scope that the model showed then. */
  shownScope?: Scope
}

/** What commits need of their store. */
export interface CommitHost {
  readonly app: {
    readonly logger: Logger
    readonly options: { action?: { query?: Fields } }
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
  settings: { validate?: 'strict' | 'warn' | 'off' }
  options: { transformer?: { response?: (data: unknown) => unknown } }
  definition: { isCollection?: boolean }
  /** The URL without its endpoint and params. */
  template: string
  /** With the body as it was given. */
  context: ActionCallContext
  /** Without the headers of `configureStores`, which are read when it is sent. */
  request: ActionResolvedApi
  /** `fixed` means that the definition spells it out, so that it is rarely a row. */
  lastSegment: LastSegment & { fixed: boolean }
  commits: Commit[]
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
}

/** Gives the change that a commit makes, or nothing if it has none to make. */
export type Planner = (plan: Plan) => Change | undefined

/** A change, if there is one, for each commit of a call. */
export type Changes = (Change | undefined)[]
