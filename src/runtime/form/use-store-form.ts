import { computed } from 'vue'
import type { MaybeRefOrGetter } from 'vue'
import type { $ZodType } from 'zod/v4/core'
import { awaitable } from '../base/awaitable'
import type { TypesOf } from '../composables/use-store-action'
import { publicSchema } from './check'
import { createForm } from './form'
import { createSubmit } from './submit'
import type { AnyStore, FormCall, FormValues, UseStoreForm, UseStoreFormOptions, WriteKey } from './types'

type FormArguments<TCall, TOptions> = Record<never, never> extends TCall
  ? [call?: MaybeRefOrGetter<TCall | undefined>, options?: TOptions]
  : [call: MaybeRefOrGetter<TCall>, options?: TOptions]

type Awaitable<TForm> = TForm & Promise<TForm>

type FormOf<TValues, TAction, TSchema> = Awaitable<
  UseStoreForm<TValues, TypesOf<TAction>['result'], TSchema extends $ZodType ? TSchema : $ZodType<TValues, TValues>>
>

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
): NoInfer<FormOf<FormValues<TStore, TKey, TSchema>, TStore['action'][TKey], TSchema>>
export function useStoreForm(
  store: object, key: string, call?: MaybeRefOrGetter<object | undefined>, options: UseStoreFormOptions = {},
): object {
  const form = createForm(store, key, call, options)
  const { changes, conflicts, feedback, row, running } = form
  const submit = createSubmit(form, options.optimistic)
  return awaitable({
    values: form.draft.values,
    changes,
    conflicts,
    dirty: computed(() => Object.keys(changes.value).length > 0),
    errors: feedback.errors,
    error: computed(() => feedback.error.value ?? row.query?.error.value ?? null),
    loading: computed(() => !!row.query?.loading.value && !row.hasFound()),
    saving: computed(() => !!running.value),
    submit,
    reset: form.reset,
    schema: publicSchema(form.layout, form.draft),
  }, row.ready)
}
