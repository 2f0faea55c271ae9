export {
  ActionApiMethod, ActionConcurrent, ActionStatus, ActionType, ModelManyKind, ModelManyMode, ModelOneMode,
  ModelSilent, ModelType, ViewClone,
} from './base/constants'
export {
  AbortError, ActionApiError, ActionCommitError, ActionConcurrentError, ActionHandlerError, ActionValidationError,
  isError, toError,
} from './base/errors'
export { shape } from './shape/shape'
export { createStore } from './store/create-store'
export { configureStores, invalidateTags, resetStores } from './store/configure'
export { provideStore } from './composables/provide-store'
export { useIsolatedActionError, useIsolatedActionStatus, useStoreAction } from './composables/use-store-action'
export { useStoreCompose } from './composables/use-store-compose'
export { useStoreModel } from './composables/use-store-model'
export { useStoreView } from './composables/use-store-view'
export { persist } from './persist/persist'
export { createResource } from './resource/create-resource'
export { relation } from './relations/relation'
export { useStoreForm } from './form/use-store-form'
export { nextLink } from './http/link'
export { useStoreInfiniteQuery } from './query/use-store-infinite-query'
export { useStoreQuery } from './query/use-store-query'
export { eventStream } from './live/event-stream'
export { useStoreLive } from './live/use-store-live'

export type { ActionApiErrorKind, FieldErrors, StoreError } from './base/errors'
export type { DeepPartial, ParamValue } from './base/value'
export type { Shape, ShapeFactory, ShapeInfer, ShapeOptions } from './shape/shape'
export type { ModelDefinition, ModelFactory, ModelHookContext, ModelOptions, MutationOptions } from './model/definition'
export type { ListModel, OneModel, RecordModel, StoreModel } from './model/mutations'
export type {
  Group, Lookup, SelectContext, StoreView, ViewDefinition, ViewFactory, ViewOptions,
} from './view/definition'
export type { LazyViewState } from './view/lazy'
export type { SelectOptions } from './view/select'
export type { Client } from './http/client'
export type { ActionHooks, HeadersContext } from './http/config'
export type { HeadersInput } from './http/headers'
export type { CsrfOptions, QueryFormat, WireOptions } from './http/options'
export type { ActionResponse } from './http/reply'
export type { ActionResolvedApi } from './http/request'
export type { UploadProgress } from './http/upload'
export type {
  Action, ActionDefinition, ActionFactory, ActionHandlerContext, ApiCallOptions, HandlerOptions, PathParams,
  StoreAction,
} from './action/definition'
export type {
  ActionCallOptions, ActionDefaults, ActionRequest, BaseCallOptions, NextPage, NextPageOf,
} from './action/options'
export type { ActionApiCommitContext, ActionCallContext, ActionCommit } from './commit/call'
export type { StoreOptions } from './store/app'
export type { Composed, StoreCompose } from './store/compose'
export type { StoresConfig } from './store/configure'
export type { None, Store } from './store/create-store'
export type { ComposeContext, ComposeDefinitions, StoreConfig } from './store/source'
export type { Trigger, TriggerEvent } from './store/triggers'
export type { PaceOptions } from './composables/pace'
export type { IsolatedInput, UseStoreAction, UseStoreActionOptions } from './composables/use-store-action'
export type { UseStoreCompose } from './composables/use-store-compose'
export type { UseStoreModel } from './composables/use-store-model'
export type { TrackOptions, UseStoreView } from './composables/use-store-view'
export type { Persisted, PersistOptions } from './persist/persist'
export type { FormErrors, FormValues, UseStoreForm, UseStoreFormOptions } from './form/types'
export type { EventStreamOptions } from './live/event-stream'
export type { LiveContext, LiveSource, LiveStatus } from './live/source'
export type { UseStoreLive, UseStoreLiveOptions } from './live/use-store-live'
export type { PersistStorage } from './persist/storage'
export * from './harlemify'
export type { RelationOptions } from './relations/relation'
export type { Relation } from './resource/options'
export type { ResourceActions, ResourceModels, ResourceOptions, ResourceViews } from './resource/types'
export type { UseStoreQuery, UseStoreQueryOptions } from './query/options'
export type { UseStoreInfiniteQuery, UseStoreInfiniteQueryOptions } from './query/use-store-infinite-query'
