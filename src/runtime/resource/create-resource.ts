import type { $ZodObject, output } from 'zod/v4/core'
import type { ActionDefinitions, ActionFactory } from '../action/definition'
import type { ModelDefinitions, ModelFactory } from '../model/definition'
import type { ObjectSchema } from '../shape/inspect'
import { createStore } from '../store/create-store'
import type { Added, None, Store } from '../store/create-store'
import type { ComposeContext, ComposeDefinitions, Extensions, StoreConfig } from '../store/source'
import type { StoreView, ViewDefinitions, ViewFactory } from '../view/definition'
import { byId } from './by-id'
import { linkDetail } from './detail'
import { defineActions } from './factories'
import type { ActionSection } from './factories'
import type { CollectionFactory, RowFactory, Source } from './factory-types'
import type { AnyOptions, BaseOptions, InputShapes, NextResult, Relation, ResourceActionName } from './options'
import type { RelationsOption } from './relation-types'
import { describeResource, ownIdentifier } from './resource'
import type { Resource } from './resource'
import type {
  Blueprints, BuiltInsOf, Facts, FactsOf, ModelsOf, ParentsOf, Resolved, ViewsOf,
} from './types'

type Merged<TBase, TMore> = Omit<TBase, keyof TMore> & TMore

/** The facts that follow from what `createResource` has inferred. */
type Known<
  TShape, TUrl extends string, TId extends string, TDetail, TInput, TRowUrl extends string,
  TMethod, TSingle, TScope extends string, TRelations,
> = FactsOf<
  output<TShape>, TUrl, TId, output<TDetail>, TInput, TRowUrl, TMethod, TSingle, ParentsOf<TUrl, TScope, TInput>,
  TRelations
>

/** What a resource's `action` section gets. */
interface ResourceFactory<TModels extends ModelDefinitions, TViews, TFacts extends Facts>
  extends ActionFactory<TModels, TViews> {
  row: RowFactory<TFacts, StoreView<TViews>>
  collection: CollectionFactory<TFacts, StoreView<TViews>>
}

interface Sections<
  TModels extends ModelDefinitions, TViews, TActions extends ActionDefinitions, TFacts extends Facts,
  TMoreModels, TMoreViews, TMoreActions, TCompose, TExtensions,
> {
  /** Further models. */
  model?: (factory: ModelFactory) => TMoreModels
  /** Further views. One with a built-in name replaces it. */
  view?: (factory: ViewFactory<TModels>) => TMoreViews
  /**
   * Further actions. One with a built-in name replaces it. Those of `row` and `collection` inherit every option.
   *
   * @example
   * action: ({ row, collection }) => ({ archive: row.post('archive'), feed: collection.get('feed') })
   */
  action?: (factory: ResourceFactory<TModels, TViews, TFacts>) => TMoreActions
  compose?: (context: ComposeContext<TModels, TViews, TActions>) => TCompose & ThisType<TCompose>
  extensions?: TExtensions
}

/** The options that decide which actions there are, and what they take. */
interface Origin<TSource, TSourced extends string, TSingle, TScope> {
  /**
   * Functions in place of URLs, for an SDK or a typed client. With no `url`, only these actions exist.
   *
   * @default none
   * @example
   * source: { list: ({ query }) => trpc.tasks.list.query(query), get: ({ params }) => trpc.tasks.get.query(params.id) }
   */
  source?: TSource & Record<TSourced, unknown>
  /**
   * Makes it a singleton: one row at a fixed URL or source, with `current`, `get` and `update`, and no identifier.
   *
   * @default false
   * @example
   * createResource({ name: 'me', url: '/me', shape: userShape, single: true })
   */
  single?: TSingle & ([NoInfer<TSourced>] extends ['get' | 'update'] ? unknown : false)
  scope?: readonly TScope[]
}

type AnyConfig = AnyOptions & Omit<Partial<StoreConfig>, 'action'> & {
  action?: ActionSection
  relations?: Record<string, Relation>
}

function defineModels(resource: Resource, { many, one }: ModelFactory): ModelDefinitions {
  const { shape, detail, identifier, scope, isScopeImplied, version } = resource
  const options = { identifier, scope, isScopeImplied, version }
  // The names of the fields are only known at run time here.
  const [row, whole] = [shape, detail] as [$ZodObject, $ZodObject?]
  if (resource.single) return { current: one(row, options) }
  return { list: many(row, options), current: whole ? one(whole, options) : one(row, { shares: 'list' }) }
}

/**
 * Defines a store for a collection, at a `url` or a `source`: the models `list` and `current`, the views `list`,
 * `current` and `byId`, and the actions `list`, `get`, `create`, `update` and `delete`. Its reads are tagged with its
 * name.
 *
 * @example
 * export const books = createResource({ name: 'books', shape: bookShape, url: '/books' })
 */
export function createResource<
  TShape extends ObjectSchema,
  TUrl extends string = never,
  TId extends string = 'id',
  TMethod extends 'PATCH' | 'PUT' = 'PATCH',
  TModels extends ModelDefinitions = None,
  TViews extends ViewDefinitions = None,
  TActions extends Blueprints = None,
  TCompose extends ComposeDefinitions = None,
  const TExtensions extends Extensions = Extensions,
  TDetail extends ObjectSchema = never,
  TInput extends InputShapes = None,
  TRowUrl extends string = never,
  TMeta = never,
  TNext extends NextResult = never,
  TSourced extends ResourceActionName = never,
  TSingle extends boolean = false,
  TScope extends string = never,
  TRelations = unknown,
>(
  config: ({ url: string } | { source: object }) & BaseOptions<
    StoreView<ViewsOf<output<TShape>, output<TDetail>, NoInfer<TSingle>>>,
    TShape, TUrl, TId, TMethod, TDetail, TInput, TRowUrl, TMeta, TNext
  > & Origin<
    NoInfer<Source<Known<TShape, TUrl, TId, TDetail, TInput, TRowUrl, TMethod, TSingle, TScope, TRelations>, TShape>>,
    TSourced, TSingle, TScope
  > & RelationsOption<TRelations, output<TShape> | output<TDetail>> & Sections<
    ModelsOf<output<TShape>, output<TDetail>, TSingle> & TModels,
    Merged<ViewsOf<output<TShape>, output<TDetail>, TSingle>, TViews>,
    Resolved<
      Known<TShape, TUrl, TId, TDetail, TInput, TRowUrl, TMethod, TSingle, TScope, TRelations>,
      Merged<BuiltInsOf<TMethod, TSingle, TUrl, TSourced>, TActions>, TMeta, TNext
    >,
    Known<TShape, TUrl, TId, TDetail, TInput, TRowUrl, TMethod, TSingle, TScope, TRelations>,
    TModels, TViews, TActions, TCompose, TExtensions
  >,
): Store<
  ModelsOf<output<TShape>, output<TDetail>, TSingle> & TModels,
  Merged<ViewsOf<output<TShape>, output<TDetail>, TSingle>, TViews>,
  Resolved<
    Known<TShape, TUrl, TId, TDetail, TInput, TRowUrl, TMethod, TSingle, TScope, TRelations>,
    Merged<BuiltInsOf<TMethod, TSingle, TUrl, TSourced>, TActions>, TMeta, TNext
  >,
  TCompose
> & Added<TExtensions>
export function createResource(config: object): object {
  const { lazy, extensions, model, view, action, compose, relations = {}, ...options } = config as AnyConfig
  // The code for relations comes with `relation()`, so that other apps go without it.
  const related = Object.values(relations)[0]?.install(options, relations)
  const own = [options.detail && linkDetail, related?.extension].filter(extension => !!extension)
  const store: StoreConfig = {
    name: options.name,
    extensions: [...own, ...extensions ?? []],
    compose,
    // Where only the module option can tell the identifier, the sections wait for an app.
    lazy: lazy || !ownIdentifier(options),
    model: factory => ({ ...defineModels(describeResource(options), factory), ...model?.(factory) }),
    view: factory => ({
      ...!options.single && { list: factory.from('list') },
      current: factory.from('current'),
      ...!options.single && { byId },
      ...view?.(factory),
    }),
    action: factory => defineActions(describeResource(options, related?.references), factory, action),
  }
  return createStore(store)
}
