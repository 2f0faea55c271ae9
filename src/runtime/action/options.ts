import type { MaybeRef, Ref } from 'vue'
import type { $ZodType } from 'zod/v4/core'
import type { ActionApiMethod, ActionConcurrent, ActionStatus, ModelManyMode } from '../base/constants'
import type { ParamValue } from '../base/value'
import type { ActionCallContext } from '../commit/call'
import type { Client } from '../http/client'
import type { ActionHooks } from '../http/config'
import type { HeadersInput } from '../http/headers'
import type { QueryFormat, WireOptions } from '../http/options'
import type { ReplyLimits } from '../http/reply'
import type { ActionResolvedApi } from '../http/request'
import type { UploadProgress } from '../http/upload'
import type { MutationOptions } from '../model/definition'

/** A value, a ref, or a function of the store's views. It is read when the call is made. */
export type Dynamic<TValue, TView> = MaybeRef<TValue> | ((view: TView) => TValue)

/** What can be sent as a body. Objects, arrays and scalars other than strings go as JSON. */
export type BodyValue = object | string | number | boolean | null

/** What both the module options and a request can set. */
export interface RequestDefaults extends ReplyLimits, WireOptions {
  /** Goes before every URL that is not absolute. */
  endpoint?: string
  /**
   * How often to try again after a network error, a timeout, 408, 425, 429, 500, 502, 503 or 504. As a module option
   * it applies to reads only.
   *
   * @default 2 for reads in the browser, otherwise 0
   */
  retry?: number | false
  /**
   * What happens to a call that is made while another runs.
   *
   * @default reads share an identical request and run beside others; everything else is `'block'`
   */
  concurrent?: ActionConcurrent
  /**
   * Whether a reply that does not fit the shape is an error, is logged and stored, or is not checked.
   *
   * @default 'strict'
   */
  validate?: 'strict' | 'warn' | 'off'
  /**
   * For how many milliseconds an identical read is answered from the cache. `Infinity` means once.
   *
   * @default 0
   */
  staleTime?: number
  /**
   * For how many milliseconds a cached result that nothing uses is kept.
   *
   * @default five minutes, or `staleTime` if that is longer
   */
  gcTime?: number
  /**
   * Whether results are fetched again after a write. On a read, `false` keeps what the write has guessed, and `true`
   * also refetches a whole list, for servers that page or sort unasked. On a write, `false` says that it moves no row.
   *
   * @default results that the write cannot update exactly are fetched again
   * @example
   * like: row.post('like', { revalidate: false })
   */
  revalidate?: boolean
}

/** The module's `action` options. */
export interface ActionDefaults extends Omit<RequestDefaults, 'fieldErrors'> {
  /** How queries are spelled. A function cannot be a module option. */
  queryFormat?: QueryFormat
  /** Sent with every request. They are part of the browser's bundle, so keep secrets out. */
  headers?: Record<string, string>
  /** Sent with every request. */
  query?: Record<string, unknown>
  /**
   * The limit for each try, headers and body together, in milliseconds. `0` means none.
   *
   * @default 30_000 for reads, none for writes
   */
  timeout?: number
  /**
   * Whether `execute()` rejects on failure.
   *
   * @default false for reads, true for writes and handlers
   */
  throws?: boolean
}

/** What an API action and a handler have in common. */
export interface CommonOptions<TContext> {
  /**
   * Applies `concurrent` per key, so that calls for different rows do not wait for each other.
   *
   * @example
   * concurrentKey: ({ params }) => params.id
   */
  concurrentKey?(call: TContext): unknown
  /**
   * Whether the server's result travels in the page and answers the same call during hydration. With `false` it stays
   * out of the page, and the action runs on both sides.
   *
   * @default true
   */
  replay?: boolean
}

export interface ActionRequest<TView = unknown, TUrl extends string = string, TParams = Record<string, ParamValue>>
  extends RequestDefaults, CommonOptions<ActionCallContext<TParams>> {
  /** A path or an absolute URL. `:name` segments are filled from the call's `params`. */
  url: TUrl | Readonly<Ref<string>> | ((view: TView) => string)
  headers?: Dynamic<HeadersInput | undefined, TView>
  query?: Dynamic<Record<string, unknown> | undefined, TView>
  /** A plain object merges with the call's. */
  body?: Dynamic<BodyValue | undefined, TView>
  /**
   * The limit for each try, headers and body together, in milliseconds. `0` means none.
   *
   * @default 30_000 for reads, none for writes
   */
  timeout?: Dynamic<number | undefined, TView>
  hooks?: ActionHooks
  /**
   * The ofetch instance that sends the request, or a function that gives one.
   *
   * @default the `client` of `configureStores`
   * @example
   * client: () => useNuxtApp().$api
   */
  client?: Client
  /** On a read: the names under which writes can invalidate its results. */
  tags?: readonly string[] | ((call: ActionCallContext<TParams>) => readonly string[])
  /** On a write: the tags of the reads, in any store, that are out of date once the server has accepted it. */
  invalidates?: readonly string[] | ((call: ActionCallContext<TParams>) => readonly string[])
  /**
   * Shows a write in the model at once, and takes it back if it fails. With `true` the value is made of `params` and
   * `body`; a function gives the value itself.
   *
   * @default false
   * @example
   * optimistic: ({ params }) => ({ id: params.id, done: true })
   */
  optimistic?: boolean | ((call: ActionCallContext<TParams> & { view: TView }) => unknown)
}

export interface OutputOption<TOutput = $ZodType> {
  /**
   * The shape of a reply that goes into no model. It checks the reply and types the call's result.
   *
   * @default none: the result is `unknown`
   * @example
   * login: api.post({ url: '/login', output: z.object({ token: z.string() }) })
   */
  output?: TOutput
}

export type ActionRequestWithMethod<TView = unknown>
  = ActionRequest<TView> & OutputOption & { method: Dynamic<ActionApiMethod, TView> }

/** What every call takes. */
export interface BaseCallOptions {
  /** Ends this call. A request that other callers share goes on for them. */
  signal?: AbortSignal
  concurrent?: ActionConcurrent
  /** Refs to write this call's status and error to. The action's own are then left alone. */
  bind?: { status?: Ref<ActionStatus>, error?: Ref<Error | null> }
  /**
   * Leaves `status` and `loading` alone.
   *
   * @default false
   */
  background?: boolean
}

/** What a call of an API action takes. It beats the definition, which beats the module options. */
export interface ActionCallOptions<TBody = unknown> extends BaseCallOptions {
  params?: Record<string, MaybeRef<ParamValue | null | undefined>>
  query?: Record<string, unknown>
  headers?: HeadersInput
  body?: TBody
  timeout?: number
  retry?: number | false
  /**
   * Sends a new request, whatever is cached or running.
   *
   * @default false
   */
  force?: boolean
  /** With `false`, this call waits for the server although its action is optimistic. */
  optimistic?: boolean
  /** Replaces the action's `revalidate` for this call. */
  revalidate?: boolean
  /**
   * Called in the browser as the body goes out. It starts from zero again if the request is sent again.
   *
   * @example
   * onUploadProgress: ({ loaded, total }) => progress.value = loaded / total
   */
  onUploadProgress?: (progress: UploadProgress) => void
  transformer?: {
    /** Changes the request before it is sent. */
    request?: (request: ActionResolvedApi) => ActionResolvedApi | Promise<ActionResolvedApi>
    /** Changes the reply before the commits' own `transform`s. */
    response?(data: unknown): unknown
  }
  /** Overrides the mode or options of every commit, or, keyed by model, of some. */
  commit?: {
    mode?: ModelManyMode | Record<string, ModelManyMode | undefined>
    options?: MutationOptions | Record<string, MutationOptions | undefined>
  }
}

/** What the next page's call adds to the query's own. */
export type NextPage = Pick<ActionCallOptions, 'params' | 'query'> & { headers?: Record<string, string> }

/**
 * Gives the next page's options or URL from the last reply, as the server sent it, or nothing if there is no next
 * page. Of a URL only the query is taken. `page` counts the pages loaded so far, and `query` is the last call's.
 */
export type NextPageOf = {
  bivariant(
    reply: unknown, headers: Headers, page: number, query: Record<string, unknown>,
  ): NextPage | string | URL | false | null | undefined
}['bivariant']
