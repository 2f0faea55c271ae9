import type { Extension } from '@harlem/core'
import type { ActionDefinitions, ActionFactory, StoreAction } from '../action/definition'
import type { ModelDefinitions, ModelFactory } from '../model/definition'
import type { StoreModel } from '../model/mutations'
import type { StoreView, ViewDefinitions, ViewFactory } from '../view/definition'

/** What a store's `compose` section gets. It stays bound to its app after any `await`. */
export interface ComposeContext<
  TModels extends ModelDefinitions = ModelDefinitions,
  TViews = ViewDefinitions,
  TActions extends ActionDefinitions = ActionDefinitions,
> {
  model: StoreModel<TModels>
  view: StoreView<TViews>
  action: StoreAction<TActions>
}

export type ComposeDefinitions = Record<string, (...args: never[]) => unknown>

export type Extensions = readonly Extension<Record<string, unknown>>[]

export interface StoreConfig<
  TModels extends ModelDefinitions = ModelDefinitions,
  TViews extends ViewDefinitions = ViewDefinitions,
  TActions extends ActionDefinitions = ActionDefinitions,
  TCompose extends ComposeDefinitions = ComposeDefinitions,
  TExtensions extends Extensions = Extensions,
> {
  /** Names the store in messages, in the page's payload and in storage. It must be unique in the app. */
  name: string
  /** What the store holds. */
  model: (factory: ModelFactory) => TModels
  /** What components read. */
  view?: (factory: ViewFactory<TModels>) => TViews
  /** Requests and handlers, each with a status. */
  action?: (factory: ActionFactory<TModels, TViews>) => TActions
  /** Functions that combine the rest. */
  compose?: (context: ComposeContext<TModels, TViews, TActions>) => TCompose & ThisType<TCompose>
  /**
   * Runs the sections on first use, once per app, so that they may call Nuxt composables.
   *
   * @default false
   */
  lazy?: boolean
  /** Harlem extensions, such as `persist()`. What they return becomes part of the store. */
  extensions?: TExtensions
}

export interface Definitions {
  model: ModelDefinitions
  view: ViewDefinitions
  action: ActionDefinitions
}

/** What one `createStore` call describes. It is shared by every app, and so holds no state. */
export interface Source {
  config: StoreConfig
  /** Absent for a lazy store. */
  definitions?: Definitions
  /** The source that hot reload has put in this one's place. */
  successor?: Source
}

export const latest = (source: Source): Source => source.successor ? latest(source.successor) : source
