import { computed, shallowRef, unref } from 'vue'
import type { ComputedRef, Ref, UnwrapRef } from 'vue'
import type { CallSite } from '../action/call'
import type { ActionTypes } from '../action/definition'
import type { ActionCallOptions } from '../action/options'
import type { AnyCallOptions } from '../action/prepare'
import { createStatus } from '../action/status'
import type { ActionStatus } from '../base/constants'
import { ActionConcurrentError, memberOf } from '../base/errors'
import type { StoreError } from '../base/errors'
import { copy, mapValues } from '../base/value'
import type { Fields } from '../base/value'
import { onReset, useInstance } from './locate'
import { useStage } from '../store/stage'
import { usePrefetch } from './prefetch'

/** The types of one of a store's actions. */
export type TypesOf<TAction> = TAction extends { '~types'?: infer TTypes extends ActionTypes } ? TTypes : never

export interface UseStoreActionOptions<
  TIsolated extends boolean = boolean, TThrows extends boolean | undefined = boolean | undefined,
> {
  /**
   * Gives this caller a status and an error of its own, and the last accepted call's input as refs.
   *
   * @default false
   */
  isolated?: TIsolated
  /**
   * Whether `execute()` rejects on failure. Otherwise it resolves `undefined`.
   *
   * @default false for GET and HEAD, true for writes, handlers and blocked calls
   */
  throws?: TThrows
}

/**
 * @example
 * const loader: UseStoreAction<{ current: Book } | undefined, { params: { id: number } }>
 *   = useStoreAction(bookStore, 'get')
 */
export interface UseStoreAction<TResult = unknown, TCall = ActionCallOptions> {
  /** Calls the action. Where it needs no options, it can be an event listener too. */
  execute: (
    ...options: Record<never, never> extends TCall ? [options?: TCall | Event] : [options: TCall]
  ) => Promise<TResult>
  status: ComputedRef<ActionStatus>
  loading: ComputedRef<boolean>
  error: ComputedRef<StoreError | null>
  /** Returns `status` to idle and clears `error`. */
  reset: () => void
}

/** The input of the last accepted call, until `reset()`. */
export type IsolatedInput<TCall> = {
  readonly [TName in keyof TCall & ('params' | 'query' | 'payload')]: ComputedRef<
    (TName extends 'params' ? UnwrapRef<TCall[TName]> : TCall[TName]) | undefined
  >
}

/** What a failed call resolves to, if it does not reject. */
type Failed<TTypes extends ActionTypes, TThrows> = TThrows extends boolean
  ? TThrows extends true ? never : undefined
  : true extends TTypes['reads'] ? undefined : never

type Bound<TTypes extends ActionTypes, TIsolated, TThrows>
  = UseStoreAction<TTypes['result'] | Failed<TTypes, TThrows>, TTypes['call']>
    & (TIsolated extends true ? IsolatedInput<TTypes['call']> : unknown)

/** What was sent stays on show, whatever the caller does with its objects afterwards. */
const valuesOf = (fields?: Fields) => fields && mapValues(unref(fields), value => copy(unref(value)))

/**
 * Binds an action to a component. A call made in `setup` runs on the server and is not repeated during hydration.
 *
 * @example
 * const { execute, loading, error } = useStoreAction(bookStore, 'list')
 * await execute()
 */
export function useStoreAction<
  TStore extends { action: object },
  TKey extends keyof TStore['action'] & string,
  TIsolated extends boolean = false,
  TThrows extends boolean | undefined = undefined,
>(
  store: TStore, key: TKey, options?: UseStoreActionOptions<TIsolated, TThrows>,
): NoInfer<Bound<TypesOf<TStore['action'][TKey]>, TIsolated, TThrows>>
export function useStoreAction(store: object, key: string, { isolated, throws }: UseStoreActionOptions = {}): object {
  const instance = useInstance(store)
  const { app } = instance.value
  const runner = () => memberOf(instance.value.runners, key, 'Action', instance.value.name)
  const own = isolated ? createStatus() : undefined
  const state = () => own ?? runner().state
  const input = shallowRef<Fields>()
  const stage = useStage()
  const prefetch = usePrefetch()
  runner()

  function execute(options: AnyCallOptions = {}): Promise<unknown> {
    // `@click="execute"` passes the event.
    const given = options instanceof Event ? {} : options
    let isRead = false
    const rejects = throws ?? app.options.action?.throws
    const site: CallSite = {
      stage: stage(),
      isQuiet: rejects === false,
      prepared(call) {
        isRead = !!call.read
      },
      accepted() {
        if (own) input.value = { params: valuesOf(given.params), query: valuesOf(given.query), payload: given.payload }
      },
    }
    const call = runner().call({ ...given, bind: given.bind ?? own }, site)
    prefetch(call)
    return call.catch((error) => {
      if (rejects ?? (!isRead || error instanceof ActionConcurrentError)) throw error
    })
  }

  function reset(): void {
    state().reset()
    input.value = undefined
  }

  const inputRef = (name: string) => computed(() => input.value?.[name])
  if (own) onReset(app, reset)
  return {
    execute,
    reset,
    status: computed(() => state().status.value),
    loading: computed(() => state().loading.value),
    error: computed(() => state().error.value),
    ...own && { params: inputRef('params'), query: inputRef('query'), payload: inputRef('payload') },
  }
}

/** A status ref for a call's `bind`. */
export const useIsolatedActionStatus = (): Ref<ActionStatus> => shallowRef('idle')

/** An error ref for a call's `bind`. */
export const useIsolatedActionError = (): Ref<StoreError | null> => shallowRef(null)
