import type { output } from 'zod/v4/core'
import type { References } from '../action/call'
import type { ActionRequest, NextPageOf, OutputOption } from '../action/options'
import type { Fields, ParamValue } from '../base/value'
import type { ActionCallContext } from '../commit/call'
import type { ListOptions } from '../model/definition'
import type { ObjectSchema } from '../shape/inspect'
import type { StoreConfig } from '../store/source'
import type { SourceFunction } from './source'

export type ResourceActionName = 'list' | 'get' | 'create' | 'update' | 'delete'

/** Lets a function declare its first parameter as the type that the API uses. */
type Reader<TRest extends unknown[], TResult> = { bivariant(value: unknown, ...rest: TRest): TResult }['bivariant']

export type Unwrapper = string | Reader<[action: ResourceActionName | (string & {})], unknown>

export type NextResult = ReturnType<NextPageOf>

/** What `wrap` is told of a call. */
export interface WrapContext {
  /** The action's name. */
  action: string
  /** The call's params. The one that names the row comes last. */
  params: Record<string, ParamValue>
  /** The resource's name. */
  name: string
  /** Set for a write of `collection` other than `create`. No param names a row there. */
  isBulk?: true
}

export interface EnvelopeOptions {
  /**
   * Takes the rows out of an envelope: the name of its key, or a function of the reply and the action's name. Lists
   * and single rows can each have their own. An empty reply is not unwrapped.
   *
   * @default none
   * @example
   * unwrap: { list: 'articles', row: 'article' }
   */
  unwrap?: Unwrapper | { list?: Unwrapper, row?: Unwrapper }
  /**
   * Puts a body into an envelope, after its aliases: the name of a key, or a function.
   *
   * @default none
   * @example
   * wrap: 'article'
   */
  wrap?: string | Reader<[context: WrapContext], unknown>
}

export interface PagingOptions<TMeta = unknown, TNext = NextResult> {
  /**
   * Reads what a list's reply holds beside its rows, for `data.meta`. It gets the reply as the server sent it.
   *
   * @default none
   * @example
   * meta: (reply: { count: number }) => ({ total: reply.count })
   */
  meta?: Reader<[headers: Headers], TMeta>
  /**
   * The default `next` of `useStoreInfiniteQuery`: gives the next page's options or URL, or nothing at the end.
   *
   * @default none
   * @example
   * next: (reply: { next: string | null }) => reply.next
   */
  next?: Reader<[headers: Headers, page: number, query: Record<string, unknown>], TNext>
  /**
   * The default `previous` of `useStoreInfiniteQuery`: as `next`, for the page before.
   *
   * @default none
   * @example
   * previous: (reply: { previous: string | null }) => reply.previous
   */
  previous?: Reader<[headers: Headers, page: number, query: Record<string, unknown>], TNext | NextResult>
}

/** What `relation()` gives. */
export interface Relation<TStore = object, TAs extends string | undefined = string | undefined> {
  readonly store: TStore | (() => TStore)
  readonly as: TAs
  /** Ties a resource to the stores that its relations name. */
  readonly install: (
    resource: { name: string, shape: ObjectSchema, detail?: ObjectSchema }, relations: Record<string, Relation>,
  ) => { references: References, extension: (store: object) => Fields }
}

export interface InputShapes {
  create?: ObjectSchema
  update?: ObjectSchema
  /** The query of `list`. */
  query?: ObjectSchema
}

/** What one action can set for itself, in place of what it inherits from its resource. */
export type InheritedOptions<TView = unknown, TParams = Record<string, ParamValue>>
  = Omit<ActionRequest<TView, string, TParams>, 'url' | 'optimistic'> & EnvelopeOptions

export interface InputOption<TInput> {
  /**
   * The shape of a write's body, or of a read's query. It is checked before sending, in part under PATCH.
   *
   * @default the resource's, for an action named `create`, `update` or `list`
   * @example
   * assign: row.post('assign', { input: z.object({ userId: z.number() }) })
   */
  input?: TInput
}

export interface RowGuess<TRow, TPatch, TCall> {
  /**
   * Gives the patch to show until the server answers, from the row as it is shown. `true` shows the body's fields.
   *
   * @default the resource's, for a PUT or PATCH; the body of any other method is not shown
   * @example
   * optimistic: ({ likes }) => ({ liked: true, likes: likes + 1 })
   */
  optimistic?: boolean | ((row: TRow, call: TCall) => TPatch | undefined)
}

export interface BulkGuess<TPatch, TCall> {
  /**
   * Gives the patches to show until the server answers. Each has the identifier of its row.
   *
   * @default none: the write shows with its reply
   * @example
   * optimistic: ({ body }) => body.ids.map(id => ({ id, status: 'done' }))
   */
  optimistic?: (call: TCall) => readonly TPatch[] | undefined
}

/** The options of any of a resource's actions. */
export type AnyActionOptions = InheritedOptions & PagingOptions & InputOption<ObjectSchema> & OutputOption
  & RowGuess<Record<string, unknown>, object, ActionCallContext>

export interface BaseOptions<
  TView, TShape extends ObjectSchema, TUrl, TId, TMethod, TDetail, TInput, TRowUrl, TMeta, TNext,
> extends Omit<ActionRequest<TView>, 'url' | 'body' | 'optimistic'>, Pick<StoreConfig, 'name' | 'lazy'>,
  ListOptions<output<TShape>>, EnvelopeOptions, PagingOptions<TMeta, TNext> {
  /** The shape of a row. */
  shape: TShape
  /** The collection's URL, or with `single` the row's. Without one, there are only the actions of `source`. */
  url?: TUrl
  /**
   * A row's URL. Its params beside the row's own are the default `scope`.
   *
   * @default `url/:<identifier>`
   * @example
   * rowUrl: '/comments/:id'
   */
  rowUrl?: TRowUrl
  /**
   * The shape of what `get` answers, where lists are thinner. It is the shape of `current`.
   *
   * @default `shape`
   * @example
   * detail: shape.extend(articleShape, { body: z.string() })
   */
  detail?: TDetail
  /**
   * The shapes of the bodies and of `list`'s query, which are checked before sending. `update` defaults to `create`,
   * and under PATCH any of its fields may be left out.
   *
   * @default any fields of a row, unchecked
   * @example
   * input: { create: z.object({ email: z.email(), password: z.string().min(8) }) }
   */
  input?: TInput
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
}

export type AnyOptions = BaseOptions<
  unknown, ObjectSchema, string, string, 'PATCH' | 'PUT', ObjectSchema, InputShapes, string, unknown, NextResult
> & { single?: boolean, source?: Record<string, SourceFunction> }
