import { computed } from 'vue'
import type { MaybeRefOrGetter } from 'vue'
import type { $ZodType } from 'zod/v4/core'
import { awaitable } from '../base/awaitable'
import type { TypesOf } from '../composables/use-store-action'
import { autosave } from './autosave'
import { publicSchema } from './check'
import { createField } from './field'
import { createForm } from './form'
import { keyed } from './keyed'
import type { AnyStore, FormCall, FormRow, FormValues, UseStoreForm, UseStoreFormOptions, WriteKey } from './types'

type FormArguments<TCall, TOptions> = Record<never, never> extends TCall
  ? [call?: MaybeRefOrGetter<TCall | undefined>, options?: TOptions]
  : [call: MaybeRefOrGetter<TCall>, options?: TOptions]

type Awaitable<TForm> = TForm & Promise<TForm>

type FormOf<TValues, TAction, TSchema, TRow> = Awaitable<UseStoreForm<
  TValues, TypesOf<TAction>['result'], TSchema extends $ZodType ? TSchema : $ZodType<TValues, TValues>, TRow
>>

/**
 * A form for a write: writable values, validation, the server's field errors, dirty state and conflicts. For an action
 * on a row it starts as that row, on the server too. It may be awaited.
 *
 * @example
 * const { values, errors, submit } = await useStoreForm(books, 'update', () => ({ params: { id: props.id } }))
 */
export function useStoreForm<
  TStore extends AnyStore, TKey extends WriteKey<TStore>, TSchema extends $ZodType | undefined = undefined,
>(
  store: TStore,
  key: TKey,
  ...rest: FormArguments<
    FormCall<TStore['action'][TKey]>, UseStoreFormOptions<NoInfer<FormValues<TStore, TKey, TSchema>>, TSchema>
  >
): NoInfer<FormOf<FormValues<TStore, TKey, TSchema>, TStore['action'][TKey], TSchema, FormRow<TStore, TKey>>>
export function useStoreForm(
  store: object, key: string, call?: MaybeRefOrGetter<object | undefined>, options: UseStoreFormOptions = {},
): object {
  const form = createForm(store, key, call, options)
  const { values, current, layout, row } = form
  const changes = keyed(() => current.value.look.value.changes)
  const errors = keyed(() => current.value.errors.value)
  if (options.autosave !== undefined) autosave(form, options.autosave)
  return awaitable({
    values,
    row: form.shownRow,
    field: createField(form, errors),
    changes,
    conflicts: keyed(() => current.value.conflicts.value),
    dirty: computed(() => Object.keys(changes.value).length > 0),
    errors,
    error: computed(() => current.value.error.value ?? form.leftError.value ?? row.query?.error.value ?? null),
    loading: computed(() => !!row.query?.loading.value && !current.value.place.hasFound()),
    saving: computed(() => !!current.value.running.value),
    submit: form.submit,
    reset: form.reset,
    schema: publicSchema(layout, values => current.value.judge(values)),
  }, row.ready)
}
