import type { Fields } from '../base/value'
import type { CachedCall } from '../cache/outcome'
import type { Result, Results } from '../cache/result'
import type { ActionCallContext, Changes, DefinedCommit, PendingPlanner } from '../commit/call'
import type { ActionResolvedApi } from '../http/request'
import type { Reply, SentCall } from '../http/transport'
import type { Declaration } from '../model/operation'
import type { ObjectSchema } from '../shape/inspect'
import type { ActionHost, Stage } from './host'
import type { ActionCallOptions, ActionRequestWithMethod, NextPageOf } from './options'
import type { PreparedCall } from './queues'

/** Carries a call to the server. It rejects with an error that `failureOf` can tell the meaning of. */
export type Transport = (call: ApiCall, signal: AbortSignal) => Promise<Reply>

/** What a write's body is, for a form: some fields of a row, all of them, anything else, or usually nothing. */
export type BodyKind = 'changes' | 'row' | 'input' | 'none'

export interface ParsedBody {
  /** A form has made the body by parsing with the action's `input`, whose transforms must not run on it again. */
  isParsed?: boolean
}

/** What a resource says of its rows, for whoever else brings some. */
export interface CollectionDefinition {
  /** The model that holds them: `list`, or a singleton's `current`. */
  model: string
  /** The params that name a row's parents. */
  parents: readonly string[]
  /** Whether a new row goes to the start. */
  prepend?: boolean
  /** Takes a row out of its envelope. */
  unwrap?: (wire: unknown) => unknown
}

/** How the fields that hold other stores' rows travel: as identifiers. */
export interface References {
  /** A shape with identifiers in the place of those rows. */
  shapeOf: (shape: ObjectSchema) => ObjectSchema
  /** A row or a body with identifiers in their place. */
  toSent: <TValue>(value: TValue) => TValue
  /** A body with the rows that it names, as far as they are known. */
  toShown: (body: unknown, call: ApiCall) => unknown
}

/** An API action. Only a resource sets the optional parts. */
export interface ApiDefinition {
  readonly type: 'api'
  readonly request: ActionRequestWithMethod
  readonly commits: readonly DefinedCommit[]
  /** Says what a call means. It gets the call before that has an `operation`. */
  readonly declare: (call: ApiCall) => Declaration
  readonly transport: Transport
  /** The changes to show while a write waits. */
  readonly planPending?: PendingPlanner
  readonly references?: References
  readonly collection?: CollectionDefinition
  readonly write?: { body: BodyKind, isOnRow: boolean }
  /** Names a call's queue, so that calls of several actions can wait for each other. */
  readonly queue?: (call: ApiCall) => string
  /** The shape of a read's query, or of a write's body if the first commit's model has another. */
  readonly input?: ObjectSchema
  /** The shape whose names the fields of an error get, where it is not that of the first commit's model. */
  readonly wireShape?: ObjectSchema
  /** Gives the body as it is sent, in place of the first commit's aliases. It may throw to refuse the call. */
  readonly encodeBody?: (
    context: ActionCallContext, host: ActionHost, options: ActionCallOptions & ParsedBody,
  ) => unknown
  /** Gives a query its wire form. It may throw to refuse the call. */
  readonly encodeQuery?: (query: Fields) => Fields
  /** Gives what a write expects its rows to hold, in place of its body. It runs when the call is made. */
  readonly expect?: (call: ApiCall) => unknown
  /** Gives the changes to commit, in place of those of a reply that is not enough. */
  readonly complete?: (call: ApiCall, changes: Changes, signal: AbortSignal) => Promise<Changes>
  readonly meta?: (reply: unknown, headers: Headers) => unknown
  readonly next?: NextPageOf
  readonly previous?: NextPageOf
}

/** A call with everything settled that is read when it is made. It shares no object with its caller. */
export interface ApiCall extends CachedCall, Pick<SentCall, 'headers' | 'search'> {
  host: ActionHost
  definition: ApiDefinition
  /** The definition over the module options, apart from their `retry`. */
  settings: Omit<ActionRequestWithMethod, keyof ActionResolvedApi>
  options: ActionCallOptions
}

/** A reply that has been checked and is ready to commit. */
export interface Loaded {
  changes: Changes
  reply: Reply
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
  /** No one waits for it. Unless another call joins it, it is no activity, and `onError` does not hear of it. */
  isPrefetch?: boolean
  /** It repeats a plain call, though it has a `query` for its result. */
  isPlain?: boolean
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
