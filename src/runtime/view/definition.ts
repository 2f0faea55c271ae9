import type { ComputedRef } from 'vue'
import type { ViewClone } from '../base/constants'
import type { Fields } from '../base/value'
import type { ModelDefinitions, RowOf, ValueOf } from '../model/definition'
import type { ViewHost } from './host'
import type { LazyResolver, LazyViewState } from './lazy'
import type { SelectOptions } from './select'

export interface ViewDefinition<TValue = unknown, TExtras = unknown> {
  readonly 'build': (host: ViewHost) => { read: () => unknown, extras?: object }
  /** Carries the view's types. It does not exist at run time. */
  readonly '~types'?: [TValue, TExtras]
}

/** Without `~types`, from which TypeScript would infer `unknown` for a view that has no resolver. */
export type ViewDefinitions = Record<string, Pick<ViewDefinition, 'build'>>

export type StoreView<TViews> = {
  readonly [TName in keyof TViews]: TViews[TName] extends ViewDefinition<infer TValue, infer TExtras>
    ? ComputedRef<TValue> & TExtras
    : never
}

export interface ViewOptions {
  /**
   * Gives the resolver a copy that it may sort or change: of the array or object itself, or at every depth.
   *
   * @default the module option, else no copy
   */
  clone?: ViewClone
}

type ListName<TModels extends ModelDefinitions> = {
  [TName in keyof TModels]: 'list' extends TModels[TName]['kind'] ? TName : never
}[keyof TModels]

type Identifier = string | number | bigint | boolean | Date | null | undefined

/** Only `map` decides what the rows become: TypeScript would otherwise make up a row from the name in `orderBy`. */
type Selection<TRow, TMapped, TContext> = Required<Pick<SelectOptions<TRow, TMapped, TContext>, 'map'>>
  & Omit<SelectOptions<TRow, NoInfer<TMapped>, TContext>, 'map'>

/** Finds a row by its identifier, or by a field. */
export type Lookup<TRow, TKey = Identifier> = (key: TKey) => TRow | undefined

/** Finds the rows whose field has a value, in list order. */
export type Group<TRow, TKey> = (key: TKey) => readonly TRow[]

/** How the functions of a `select` read their own store. */
export interface SelectContext<TModels extends ModelDefinitions> {
  /** A model's value, such as the filter that a `one` model holds. */
  value: <TName extends keyof TModels>(model: TName) => ValueOf<TModels[TName]>
  lookup: <TName extends ListName<TModels>>(
    model: TName, field?: keyof RowOf<TModels[TName]>,
  ) => Lookup<RowOf<TModels[TName]>, unknown>
  group: <TName extends ListName<TModels>, TField extends keyof RowOf<TModels[TName]>>(
    model: TName, field: TField,
  ) => Group<RowOf<TModels[TName]>, RowOf<TModels[TName]>[TField]>
}

/** What a store's `view` section gets. */
export interface ViewFactory<TModels extends ModelDefinitions> {
  /** A model's value, or what the resolver makes of it. */
  from: <TName extends keyof TModels, TValue = ValueOf<TModels[TName]>>(
    model: TName, resolver?: (value: ValueOf<TModels[TName]>) => TValue, options?: ViewOptions,
  ) => ViewDefinition<TValue>
  /** What the resolver makes of several models' values. */
  merge: <const TNames extends readonly (keyof TModels)[], TValue>(
    models: TNames,
    resolver: (...values: { -readonly [TIndex in keyof TNames]: ValueOf<TModels[TNames[TIndex]]> }) => TValue,
    options?: ViewOptions,
  ) => ViewDefinition<TValue>
  /** A function from a key to its row. A reader wakes only when that row changes. */
  lookup: {
    <TName extends ListName<TModels>>(model: TName): ViewDefinition<Lookup<RowOf<TModels[TName]>>>
    <TName extends ListName<TModels>, TField extends keyof RowOf<TModels[TName]>>(
      model: TName, field: TField,
    ): ViewDefinition<Lookup<RowOf<TModels[TName]>, RowOf<TModels[TName]>[TField]>>
  }
  /** A function from a key to its rows. A reader wakes only when that group changes. */
  group: <TName extends ListName<TModels>, TField extends keyof RowOf<TModels[TName]>>(
    model: TName, field: TField,
  ) => ViewDefinition<Group<RowOf<TModels[TName]>, RowOf<TModels[TName]>[TField]>>
  /** A list that is mapped, filtered, sorted and cut, in that order. Only changed rows are looked at again. */
  select: {
    // TypeScript checks `orderBy` once before it has looked at `map`, against this default, which has every field.
    <TName extends ListName<TModels>, TMapped = Fields>(
      model: TName, options: Selection<RowOf<TModels[TName]>, TMapped, SelectContext<TModels>>,
    ): ViewDefinition<readonly TMapped[]>
    <TName extends ListName<TModels>>(
      model: TName,
      options?: SelectOptions<RowOf<TModels[TName]>, RowOf<TModels[TName]>, SelectContext<TModels>>
        & { map?: undefined },
    ): ViewDefinition<readonly RowOf<TModels[TName]>[]>
  }
  /** An async view. It starts on first read, in the browser, and only its latest run counts. */
  lazy: <TName extends keyof TModels, TValue, TInitial = undefined>(
    model: TName, resolver: LazyResolver<ValueOf<TModels[TName]>, TValue>, initial?: TInitial,
  ) => ViewDefinition<[TInitial] extends [TValue] ? TValue : TValue | TInitial, LazyViewState>
}
