import type { ComputedRef, MaybeRefOrGetter, VNode } from 'vue'
import type { $ZodType, output } from 'zod/v4/core'
import type { StoreError } from '../base/errors'
import type { DeepPartial, Fields } from '../base/value'
import type { TypesOf } from '../composables/use-store-action'

/** What an input edits as a whole. */
type Leaf = string | number | bigint | boolean | Date | Blob | ReadonlyMap<unknown, unknown> | ReadonlySet<unknown>

/** An instance of a class is no record, and stays as it is. */
type Writable<TValue> = TValue extends Fields | readonly unknown[]
  ? { -readonly [TKey in keyof TValue]: Writable<TValue[TKey]> }
  : TValue

type Flat<TObject> = { [TKey in keyof TObject]: TObject[TKey] } & {}
type KeyOf<TValue> = TValue extends unknown ? keyof TValue : never
type ValueAt<TValue, TKey> = TValue extends unknown ? TKey extends keyof TValue ? TValue[TKey] : never : never

/** The dotted paths into a value. A recursive shape has no last one, so past four steps any path counts. */
type Path<TValue, TSteps extends unknown[] = []> = TValue extends Leaf
  ? never
  : TSteps['length'] extends 4 ? string
    : TValue extends readonly (infer TItem)[] ? Step<number, TItem, TSteps>
      : TValue extends object
        ? { [TKey in keyof TValue & string]: Step<TKey, TValue[TKey], TSteps> }[keyof TValue & string]
        : never

type Step<TKey extends string | number, TValue, TSteps extends unknown[]>
  = `${TKey}` | `${TKey}.${Path<TValue, [...TSteps, unknown]>}`

/** A message for each path that is wrong, such as `'address.zip'` or `'tags.0'`. */
export type FormErrors<TValues> = { readonly [TPath in Path<TValues>]?: string }

/** Some of the fields, of any member of a union. */
type SomeFields<TValues> = { readonly [TKey in KeyOf<TValues>]?: ValueAt<TValues, TKey> }

export interface AnyStore { action: object, model: object }

/** The names of a store's actions that can be writes. */
export type WriteKey<TStore extends AnyStore> = {
  [TKey in keyof TStore['action'] & string]: false extends TypesOf<TStore['action'][TKey]>['reads'] ? TKey : never
}[keyof TStore['action'] & string]

/** A form gives the body, and runs its own calls. */
export type FormCall<TAction> = WithoutOwn<TypesOf<TAction>['call']>

type WithoutOwn<TCall> = TCall extends unknown
  ? Omit<TCall, 'body' | 'payload' | 'bind' | 'concurrent' | 'background' | 'force' | 'optimistic'>
  : never

type RowOfModel<TModel> = TModel extends { set: (value: infer TValue) => void }
  ? TValue extends readonly (infer TRow)[] ? TRow : TModel extends { keyOf: unknown } ? TValue : Fields
  : never

/** The rows of the models that an action commits to. */
type RowsWritten<TStore extends AnyStore, TName> = [TName & keyof TStore['model']] extends [never]
  ? Fields
  : RowOfModel<TStore['model'][TName & keyof TStore['model']]>

/** A resource with a `detail` writes to two models, of which `current` has the whole row. */
type WholeRow<TStore extends AnyStore, TResult>
  = RowsWritten<TStore, 'current' extends keyof TResult ? 'current' : keyof TResult>

/** Whether an action gives the whole of a row, as a create does, and no patch of one. */
type AddsRow<TResult, TFirst = 'list' extends keyof TResult ? TResult['list'] : TResult[keyof TResult]>
  = Record<never, never> extends TFirst ? false : true

type Optional<TRow> = TRow extends unknown
  ? { [TKey in keyof TRow]-?: undefined extends TRow[TKey] ? TKey : never }[keyof TRow]
  : never

/** A body may leave fields out, and a form has them all. One that the row may lack stays optional. */
type Filled<TBody, TRow> = TBody extends unknown
  ? Flat<Required<Omit<TBody, Optional<TRow>>> & Pick<TBody, Optional<TRow> & keyof TBody>>
  : never

/** A new row has no `id`, unless the form gives it one. */
type Unsaved<TRow> = TRow extends { id: infer TId } ? Flat<Omit<TRow, 'id'> & { id?: TId }> : TRow

type HasSameKeys<TLeft, TRight> = [KeyOf<TLeft>, KeyOf<TRight>] extends [KeyOf<TRight>, KeyOf<TLeft>] ? true : false

/** A body with just the rows' fields comes from no `input`. */
type ValuesOf<TCall, TRows, TRow> = TCall extends { body: infer TBody }
  ? HasSameKeys<TBody, TRows> extends true ? TRow : Filled<TBody, TRows>
  : 'payload' extends keyof TCall
    ? unknown extends TCall['payload'] ? Fields : NonNullable<TCall['payload']>
    : TRow

/** A form for a new row may have no more fields than its schema. */
type WithSchema<TValues, TSchema, TAdds> = TSchema extends $ZodType
  ? string extends keyof TValues
    ? output<TSchema>
    : Flat<output<TSchema> & (TAdds extends true ? Partial<TValues> : TValues)>
  : TValues

interface SentTypes { call: unknown, fields: unknown, row: unknown }

/** What a form is made from. An action with relations has it ready, with identifiers in the place of related rows. */
type SentOf<TStore extends AnyStore, TTypes extends { call: unknown, result: unknown }>
  = TTypes extends { sent: infer TSent extends SentTypes } ? TSent : {
    call: TTypes['call']
    fields: RowsWritten<TStore, keyof TTypes['result']>
    row: WholeRow<TStore, TTypes['result']>
  }

type ValuesOfAction<TSent extends SentTypes, TResult, TSchema> = WithSchema<
  ValuesOf<TSent['call'], TSent['fields'], AddsRow<TResult> extends true ? Unsaved<TSent['row']> : TSent['row']>,
  TSchema,
  AddsRow<TResult>
>

/**
 * The `values` of a form for one of a store's actions.
 *
 * @example
 * defineProps<{ values: FormValues<typeof books, 'update'> }>()
 */
export type FormValues<TStore extends AnyStore, TKey extends keyof TStore['action'], TSchema = undefined> = Writable<
  ValuesOfAction<SentOf<TStore, TypesOf<TStore['action'][TKey]>>, TypesOf<TStore['action'][TKey]>['result'], TSchema>
>

export interface UseStoreFormOptions<TValues = Fields, TSchema extends $ZodType | undefined = $ZodType | undefined> {
  /**
   * Laid over the zero value that the form starts as. For a row it only gives the fields that rows lack. Untouched
   * fields follow a ref or a getter.
   *
   * @default {}
   * @example
   * initial: { status: 'open', dueOn: null }
   */
  initial?: MaybeRefOrGetter<DeepPartial<TValues> | undefined>
  /**
   * What the values are checked with.
   *
   * @default the action's input, else the row's shape without its identifier
   * @example
   * schema: z.object({ title: z.string().min(1, 'Give it a title') })
   */
  schema?: TSchema
  /**
   * Shows a save in the store before the server has answered, if the action is optimistic.
   *
   * @default false
   */
  optimistic?: boolean
  /**
   * Saves this many milliseconds after the last edit, and at once when the form moves to another row, ends, or the page
   * is hidden. It is not for a form that creates rows.
   *
   * @example
   * autosave: 500
   */
  autosave?: number
  /**
   * Keeps unsaved edits in `sessionStorage`, so that they outlast leaving the page and a reload. Passwords and fields
   * that rows lack are never stored.
   *
   * @default false
   */
  draft?: boolean
}

/** What `field` gives, for `v-bind` on an `<input>`, a `<textarea>` or a `<select>`. */
export interface FormFieldProps {
  'name': string
  'value'?: string
  'checked'?: boolean
  'aria-invalid': true | undefined
  'onInput': (event: Event) => void
  'onChange': (event: Event) => void
  'onBlur': (event: Event) => void
  'onKeyup': (event: Event) => void
  'onVnodeMounted': (vnode: VNode) => void
  'onVnodeUpdated': (vnode: VNode) => void
}

/** The row that a form is on. */
export type FormRow<TStore extends AnyStore, TKey extends keyof TStore['action']>
  = WholeRow<TStore, TypesOf<TStore['action'][TKey]>['result']>

export interface UseStoreForm<
  TValues = Fields, TResult = unknown, TSchema = $ZodType<TValues, TValues>, TRow = unknown,
> {
  /** Reactive and deeply writable, for `v-model`. Untouched fields follow the row. */
  values: TValues
  /** The row as the store shows it, without the edits. It is `undefined` until it has come, and once it is gone. */
  row: ComputedRef<TRow | undefined>
  /**
   * Binds a native input to a path. It shows and reads numbers, dates and instants in the input's own format.
   *
   * @example
   * <input type="date" v-bind="field('dueOn')">
   */
  field(path: Path<TValues>): FormFieldProps
  /** The fields that differ from the row or the start. */
  changes: ComputedRef<SomeFields<TValues>>
  dirty: ComputedRef<boolean>
  /** The first `submit` checks all, and then each edit does. A server's message stays until its field is edited. */
  errors: ComputedRef<FormErrors<TValues>>
  /** A failure that belongs to no field of the form, that of loading the row included. */
  error: ComputedRef<StoreError | null>
  /** Someone else's values for the edited fields that they have changed since. */
  conflicts: ComputedRef<SomeFields<TValues>>
  /** Whether the row is still to come. */
  loading: ComputedRef<boolean>
  saving: ComputedRef<boolean>
  /** Checks and saves. It never rejects, and resolves `undefined` if the form is invalid or the write failed. */
  submit: (event?: unknown) => Promise<TResult | undefined>
  /** Drops the edits and the errors. */
  reset: () => void
  /** What the values are checked with, for a form library. */
  schema: TSchema
}
