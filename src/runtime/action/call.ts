import type { CachedCall } from '../cache/outcome'
import type { Result, Results } from '../cache/result'
import type { ActionCallContext, Changes, DefinedCommit } from '../commit/call'
import type { HeadersInput } from '../http/headers'
import type { ActionResponse } from '../http/reply'
import type { ActionResolvedApi } from '../http/request'
import type { ObjectSchema } from '../shape/inspect'
import type { ActionHost, Stage } from './host'
import type { ActionCallOptions, ActionRequestWithMethod, NextPageOf } from './options'
import type { PreparedCall } from './queues'

/** An API action. Only a resource sets the optional parts. */
export interface ApiDefinition {
  readonly type: 'api'
  readonly request: ActionRequestWithMethod
  readonly commits: readonly DefinedCommit[]
  /** Names a call's queue, so that calls of several actions can wait for each other. */
  readonly queue?: (call: ApiCall) => string
  /** It reads the whole collection, wherever the rows' own URLs are. */
  readonly isCollection?: boolean
  /** The shape of the body, where it is not that of the first commit's model. */
  readonly input?: ObjectSchema
  /** The shape whose names the fields of an error get, where it is not that of the first commit's model. */
  readonly wireShape?: ObjectSchema
  /** Gives the body as it is sent, in place of the first commit's aliases. It may throw to refuse the call. */
  readonly encodeBody?: (context: ActionCallContext, host: ActionHost) => unknown
  /** Runs when a write is accepted. What it returns runs when the write's turn has come, and may change the call. */
  readonly accept?: (call: ApiCall) => (() => void) | undefined
  /** Gives the reply's body to commit, in place of one that is not enough. */
  readonly complete?: (call: ApiCall, response: ActionResponse, signal: AbortSignal) => unknown
  readonly meta?: (reply: unknown, headers: Headers) => unknown
  readonly next?: NextPageOf
}

/** A call with everything settled that is read when it is made. It shares no object with its caller. */
export interface ApiCall extends CachedCall {
  host: ActionHost
  definition: ApiDefinition
  /** The definition over the module options, apart from their `retry`. */
  settings: Omit<ActionRequestWithMethod, keyof ActionResolvedApi>
  options: ActionCallOptions
  /** The definition's and the call's headers. */
  headers: HeadersInput[]
  /** A next page's query, which is sent as it is written. */
  search?: string
}

/** A reply that has been checked and is ready to commit. */
export interface Loaded {
  changes: Changes
  response: ActionResponse
  /** The reply after `transformer.response`. */
  data: unknown
  meta?: unknown
  paging?: unknown
  /** How old the oldest part of it is, in milliseconds. */
  age?: number
}

/** Fetches one reply for a call, with other options or a query of its own. */
export type LoadPage = (options?: ActionCallOptions, search?: string) => Promise<Loaded>

/** What a composable adds to a call. */
export interface CallSite {
  stage?: Stage
  /** Runs when the call is ready to run. */
  prepared?: (call: PreparedCall) => void
  /** Runs unless the call is blocked. */
  accepted?: () => void
  /** Runs when an accepted call has ended. */
  ended?: () => void
  /** The caller does not hear of a rejection, so a blocked call has to show in `error`. */
  isQuiet?: boolean
  query?: {
    /** The result to fill. */
    result: Result
    /** No one has asked for it anew, so it does not take a model from what was asked for since. */
    isRefetch?: boolean
    load?: (loadPage: LoadPage) => Promise<Loaded>
  }
}

/** What a call needs of its action. */
export interface CalledAction {
  readonly host: ActionHost
  readonly name: string
  readonly label: string
  /** Whether its results travel in the server's page. */
  readonly replays: boolean
  readonly results: Results
  /** The queue for a call with this `concurrentKey`. */
  queueOf: (key: unknown) => string
}
