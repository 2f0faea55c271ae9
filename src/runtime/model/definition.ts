import type { output } from 'zod/v4/core'
import type { ModelManyKind, ModelManyMode, ModelOneMode, ModelSilent, ModelType } from '../base/constants'
import { isObjectSchema } from '../shape/inspect'
import type { ObjectSchema } from '../shape/inspect'

export type ModelKind = 'one' | ModelManyKind
export type Mode = ModelManyMode | 'move'

/** What a model's hooks get. `state` is frozen. */
export interface ModelHookContext<TValue> {
  mode: Mode
  state: TValue
}

export interface ModelOptions<TRow = Record<string, unknown>, TValue = unknown> {
  /**
   * Builds the starting value, anew for each app and each reset.
   *
   * @default the shape's zero value, `[]` or `{}`
   */
  default?: () => TValue
  /**
   * The field that identifies a row.
   *
   * @default the shape's marked field, else the module option, else `'id'`
   */
  identifier?: keyof TRow & string
  /**
   * Checks local writes against the shape too. Replies are always checked.
   *
   * @default false
   */
  validate?: boolean
  /**
   * Names an earlier model of the same shape. The two then hold the same rows: a row that changes or is removed in
   * one does so in the other.
   *
   * @example
   * ({ list: many(bookShape), current: one(bookShape, { shares: 'list' }) })
   */
  shares?: string
  /** Runs before each mutation. It cannot change the store or stop the write. */
  pre?(context: ModelHookContext<TValue>): void
  /** Runs after each mutation. It cannot change the store. */
  post?(context: ModelHookContext<TValue>): void
}

/** What only a list of rows can have. */
export interface ListOptions<TRow = Record<string, unknown>> {
  /**
   * The params or query keys that identify a row together with its identifier. Member 7 of one team and member 7 of
   * another are then two rows.
   *
   * @default []
   * @example
   * many(memberShape, { scope: ['teamId'] })
   */
  scope?: readonly string[]
  /**
   * A field that grows with each change of a row: a number or a date. A reply or a push with an older version of a
   * row that the store holds is dropped.
   *
   * @example
   * many(issueShape, { version: 'updatedAt' })
   */
  version?: keyof TRow & string
}

/** Every option that some mutation takes. */
export interface MutationOptions<TRow = Record<string, unknown>> {
  /** Skips the `pre` hook, the `post` hook, or with `true` both. */
  silent?: boolean | ModelSilent
  /**
   * Merges nested objects instead of replacing them. `undefined` is skipped and arrays are replaced.
   *
   * @default false
   */
  deep?: boolean
  /**
   * Adds at the start of the list.
   *
   * @default false
   */
  prepend?: boolean
  /**
   * Skips a row that the list holds already.
   *
   * @default false
   */
  unique?: boolean
  /**
   * Replaces the row that has the same identifier, where it is.
   *
   * @default false
   */
  upsert?: boolean
  /**
   * The field to match rows by.
   *
   * @default the identifier
   */
  by?: keyof TRow & string
  /** Where `move` puts the row. */
  toIndex?: number
}

export interface ModelDefinition<TKind extends ModelKind = ModelKind, TRow = unknown> {
  readonly 'type': ModelType
  readonly 'kind': TKind
  readonly 'shape': ObjectSchema
  readonly 'options': ModelOptions & ListOptions
  /** Carries the row's type. It does not exist at run time. */
  readonly '~row'?: TRow
}

export type ModelDefinitions = Record<string, ModelDefinition>

export type RowOf<TModel extends ModelDefinition> = NonNullable<TModel['~row']>

/** What a model holds. */
export type ValueOf<TModel extends ModelDefinition> = {
  one: RowOf<TModel>
  list: RowOf<TModel>[]
  record: Record<string, RowOf<TModel>[]>
}[TModel['kind']]

/** The modes that a commit to a model can have. */
export type ModeOf<TModel extends ModelDefinition> = TModel['kind'] extends 'one' ? ModelOneMode : ModelManyMode

/** What a store's `model` section gets. */
export interface ModelFactory {
  /** One row, which starts as the shape's zero value. */
  one: <TShape extends ObjectSchema>(
    shape: TShape, options?: ModelOptions<output<TShape>, output<TShape>>,
  ) => ModelDefinition<'one', output<TShape>>
  /** A list of rows, or with `kind: 'record'` lists under string keys. */
  many: {
    <TShape extends ObjectSchema>(
      shape: TShape,
      options?: ModelOptions<output<TShape>, output<TShape>[]> & ListOptions<output<TShape>> & { kind?: 'list' },
    ): ModelDefinition<'list', output<TShape>>
    <TShape extends ObjectSchema>(
      shape: TShape, options: ModelOptions<output<TShape>, Record<string, output<TShape>[]>> & { kind: 'record' },
    ): ModelDefinition<'record', output<TShape>>
  }
}

function define(type: ModelType, kind: ModelKind, shape: ObjectSchema, options: ModelOptions = {}): ModelDefinition {
  if (!isObjectSchema(shape)) throw new TypeError(`${type}() takes a shape or a Zod 4 object schema.`)
  return { type, kind, shape, options }
}

export const modelFactory = {
  one: (shape: ObjectSchema, options?: ModelOptions) => define('one', 'one', shape, options),
  many: (shape: ObjectSchema, options?: ModelOptions & { kind?: ModelManyKind }) =>
    define('many', options?.kind ?? 'list', shape, options),
} as ModelFactory
