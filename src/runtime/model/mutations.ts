import type { ModelManyMode, ModelOneMode } from '../base/constants'
import type { DeepPartial, Fields } from '../base/value'
import { aliasesOf } from '../shape/inspect'
import type { Mode, ModelDefinition, MutationOptions, RowOf } from './definition'
import { EFFECTS } from './describe'
import type { Model } from './model'

type Options<TRow, TName extends keyof MutationOptions = never> = Pick<MutationOptions<TRow>, TName | 'silent'>
type OneOrMany<TItem> = TItem | readonly TItem[]

type Patches<TValue, TDeep, TOptions> = {
  /** Changes some fields. A patch that matches no row changes nothing. */
  (patch: TValue, options?: TOptions & { deep?: boolean }): void
  (patch: TDeep, options: TOptions & { deep: true }): void
}

interface BaseMutations<TRow, TMode> {
  /** Returns to the starting value. */
  reset: (options?: Options<TRow>) => void
  /** Runs the mutation named by `mode`. */
  commit: (mode: TMode, value?: unknown, options?: MutationOptions<TRow>) => void
  /** The wire name of each field that has one. */
  aliases: () => Record<string, string>
}

interface RowState<TRow> {
  /** Whether an optimistic write to this row is waiting for the server. Reactive. */
  isPending: (row: Partial<TRow>) => boolean
  /** Whether the server has yet to create this row, so that its identifier may be a stand-in. Reactive. */
  isTemporary: (row: Partial<TRow>) => boolean
  /** A key for `v-for`. It is the row's identifier, and stays the same when an optimistic row gets its real one. */
  keyOf: (row: Partial<TRow>) => string | number
}

/** The mutations of a `one()` model. */
export interface OneModel<TRow> extends BaseMutations<TRow, ModelOneMode>, RowState<TRow> {
  set: (value: TRow, options?: Options<TRow>) => void
  patch: Patches<Partial<TRow>, DeepPartial<TRow>, Options<TRow>>
}

/** The mutations of a `many()` model. Iterating it gives its rows. */
export interface ListModel<TRow> extends BaseMutations<TRow, ModelManyMode>, RowState<TRow>, Iterable<TRow> {
  set: (rows: readonly TRow[], options?: Options<TRow>) => void
  add: (rows: OneOrMany<TRow>, options?: Options<TRow, 'prepend' | 'unique' | 'upsert' | 'by'>) => void
  patch: Patches<OneOrMany<Partial<TRow>>, OneOrMany<DeepPartial<TRow>>, Options<TRow, 'by'>>
  /** A matcher that holds the identifier matches by it, any other on all of its fields, and an empty one nothing. */
  remove: (matchers: OneOrMany<Partial<TRow>>, options?: Options<TRow, 'by'>) => void
  /** Moves the row with this identifier. An index outside the list means its nearest end. */
  move: (id: string | number | bigint | Date, toIndex: number, options?: Options<TRow>) => void
}

/** The mutations of a `many(shape, { kind: 'record' })` model. */
export interface RecordModel<TRow> extends BaseMutations<TRow, ModelManyMode> {
  set: (record: Record<string, readonly TRow[]>, options?: Options<TRow>) => void
  /** Puts a list under a key, in place of the one there. */
  add: (entry: { key: string, value: readonly TRow[] }, options?: Options<TRow>) => void
  patch: (record: Record<string, readonly TRow[]>, options?: Options<TRow, 'deep'>) => void
  remove: (key: string, options?: Options<TRow>) => void
}

export type MutationsOf<TModel extends ModelDefinition> = {
  one: OneModel<RowOf<TModel>>
  list: ListModel<RowOf<TModel>>
  record: RecordModel<RowOf<TModel>>
}[TModel['kind']]

export type StoreModel<TModels extends Record<string, ModelDefinition>> = {
  readonly [TName in keyof TModels]: MutationsOf<TModels[TName]>
}

export type Commit = (mode: Mode, value?: unknown, options?: MutationOptions) => void

/** The row that a caller means: the one whose value it has, else the one with that identifier in the scope on show. */
function rowMeant(model: Model, fields: Fields) {
  return model.rowOf(fields) ?? model.table.find(model.table.keyOf(fields), model.scope)[0]
}

function createRowState(current: () => Model): RowState<Fields> {
  function isPending(fields: Fields): boolean {
    const { table } = current()
    // Read first, so that the caller depends on this identifier alone.
    if (!table.pendingKeys.get(table.keyOf(fields))) return false
    table.track()
    return !!rowMeant(current(), fields)?.overlay?.edits.some(({ edit }) => edit.kind !== 'derive')
  }
  return {
    isPending,
    isTemporary: fields => isPending(fields) && current().table.creations.has(rowMeant(current(), fields)!),
    keyOf(fields) {
      const { table } = current()
      const key = table.firstKeys.get(rowMeant(current(), fields)!) ?? table.keyOf(fields)
      return typeof key === 'number' ? key : String(key)
    },
  }
}

/** The public face of a model. Every mutation goes through `commit`, which a caller may guard or delay. */
export function createMutations(current: () => Model, commit: Commit): Fields {
  const { kind, definition } = current()
  const mutations: Fields & Partial<Iterable<unknown>> = { commit, aliases: () => aliasesOf(definition.shape) }
  for (const mode of Object.keys(EFFECTS[kind]) as Mode[]) {
    mutations[mode] = (value: unknown, options?: MutationOptions) => commit(mode, value, options)
  }
  mutations.reset = (options?: MutationOptions) => commit('reset', undefined, options)
  if (kind !== 'record') Object.assign(mutations, createRowState(current))
  if (kind === 'list') {
    mutations.move = (id: unknown, toIndex: number, options?: MutationOptions) =>
      commit('move', id, { ...options, toIndex })
    mutations[Symbol.iterator] = () => current().list.shown.value.values()
  }
  return mutations
}
