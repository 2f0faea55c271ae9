// Harlemify's names for our public types, so that a project that moves over keeps its annotations.
import type { Action, HandlerOptions } from './action/definition'
import type { ActionCallOptions, BaseCallOptions } from './action/options'
import type { PaceOptions } from './composables/pace'
import type { IsolatedInput, UseStoreAction } from './composables/use-store-action'
import type { TrackOptions } from './composables/use-store-view'
import type { ActionHooks } from './http/config'
import type { MutationOptions } from './model/definition'
import type { StoreOptions } from './store/app'
import type { Composed } from './store/compose'
import type { ViewOptions } from './view/definition'

/** The module's options. */
export type RuntimeConfig = StoreOptions

/** What a mutation of a `one()` model takes. */
export type ModelOneCommitOptions = Pick<MutationOptions, 'deep' | 'silent'>
/** What a mutation of a `many()` model takes. */
export type ModelManyCommitOptions<TRow = Record<string, unknown>> = MutationOptions<TRow>
export type ViewDefinitionOptions = ViewOptions
export type UseStoreModelOptions = PaceOptions
export type UseStoreViewTrackOptions = TrackOptions

export type ActionHandlerOptions<TPayload = unknown> = HandlerOptions<TPayload>
export type ActionCallBaseOptions = BaseCallOptions
export type ActionCallBindOptions = NonNullable<BaseCallOptions['bind']>
export type ActionCallCommitOptions = NonNullable<ActionCallOptions['commit']>
export type ActionCallTransformerOptions = NonNullable<ActionCallOptions['transformer']>
export type ActionApiCallOptions = ActionCallOptions
export type ActionHandlerCallOptions<TPayload = unknown> = BaseCallOptions & { payload?: TPayload }

export type ActionHookPreContext = Parameters<NonNullable<ActionHooks['pre']>>[0]
export type ActionHookPostContext = Parameters<NonNullable<ActionHooks['post']>>[0]
/** The request that either hook gets. Only `post` can find an `error` on it. */
export type ActionHookRequest = ActionHookPostContext['request']
export type ActionHookResponse = NonNullable<ActionHookPostContext['response']>

/** TypeScript compares a method's parameters both ways, so an action that requires params or a payload fits too. */
type LooseAction<TOptions, TResult> = Omit<Action, '~types'> & { call(options?: TOptions): Promise<TResult> }['call']

/** Any API action of a store. Unlike the action's own type, it does not check path params. */
export type ActionApiCall<TResult = unknown> = LooseAction<ActionApiCallOptions, TResult>
/** Any handler of a store. */
export type ActionHandlerCall<TPayload = unknown, TResult = unknown>
  = LooseAction<ActionHandlerCallOptions<TPayload>, TResult>
/** Any action of a store. */
export type ActionCall<TResult = unknown> = ActionApiCall<TResult> | ActionHandlerCall<unknown, TResult>

/** What `useStoreAction` returns with `isolated: true`. */
export type IsolatedActionCall<TResult = unknown, TCall = ActionCallOptions>
  = UseStoreAction<TResult, TCall> & IsolatedInput<TCall>

/** A function as it is written in a store's `compose` section. */
export type ComposeCallback<TArguments extends unknown[] = never[]> = (...args: TArguments) => unknown
/** The same function on the store, with its `active` ref. */
export type ComposeCall<TArguments extends unknown[] = never[]> = Composed<ComposeCallback<TArguments>>
