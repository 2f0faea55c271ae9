import type { ActionDefinitions, StoreAction } from '../action/definition'
import type { ModelDefinitions } from '../model/definition'
import type { StoreModel } from '../model/mutations'
import type { StoreView, ViewDefinitions } from '../view/definition'
import type { StoreSource } from './app'
import type { StoreCompose } from './compose'
import { currentApp } from './current-app'
import { define } from './define'
import { createHandle } from './handle'
import { createInstance } from './instance'
import type { ComposeDefinitions, Extensions, StoreConfig } from './source'
import type { StoreTriggers } from './triggers'

/** The type of a section that a store does not have. */
export type None = Record<never, never>

/** A store. It holds no state of its own: each use reaches that of the current app, and so of the current request. */
export interface Store<
  TModels extends ModelDefinitions = None, TViews = None, TActions extends ActionDefinitions = None, TCompose = None,
> extends StoreTriggers<TModels, TActions> {
  readonly name: string
  readonly model: StoreModel<TModels>
  readonly view: StoreView<TViews>
  readonly action: StoreAction<TActions>
  readonly compose: StoreCompose<TCompose>
}

/** What extensions add to a store. One that is typed as returning any record adds nothing. */
export type Added<TExtensions extends Extensions>
  = TExtensions extends readonly [(store: never) => infer TFirst, ...infer TRest extends Extensions]
    ? (string extends keyof TFirst ? unknown : TFirst) & Added<TRest>
    : unknown

/**
 * Defines a store.
 *
 * @example
 * export const bookStore = createStore({
 *   name: 'books',
 *   model: ({ many }) => ({ list: many(bookShape) }),
 *   view: ({ from }) => ({ books: from('list') }),
 *   action: ({ api }) => ({ list: api.get({ url: '/books' }, { model: 'list', mode: 'set' }) }),
 * })
 */
export function createStore<
  TModels extends ModelDefinitions,
  TViews extends ViewDefinitions = None,
  TActions extends ActionDefinitions = None,
  TCompose extends ComposeDefinitions = None,
  const TExtensions extends Extensions = Extensions,
>(
  config: StoreConfig<TModels, TViews, TActions, TCompose, TExtensions>,
): Store<TModels, TViews, TActions, TCompose> & Added<TExtensions>
export function createStore(config: StoreConfig): object {
  if (!config.name || typeof config.model !== 'function') {
    throw new TypeError('createStore() needs a `name` and a `model` function.')
  }
  const source: StoreSource = { config, createInstance, definitions: config.lazy ? undefined : define(config) }
  return createHandle({ source, locate: () => currentApp().instanceOf(source) })
}
