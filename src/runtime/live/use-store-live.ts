import { computed, getCurrentInstance, onActivated, onDeactivated, onMounted, shallowRef, toValue, watch } from 'vue'
import type { ComputedRef, MaybeRefOrGetter } from 'vue'
import { toError } from '../base/errors'
import type { StoreError } from '../base/errors'
import { stableKey } from '../base/key'
import { untracked } from '../base/reactivity'
import { onEnd, onReset, useInstance } from '../composables/locate'
import { useStage } from '../store/stage'
import { mainModelOf, openCollection } from '../port/collection'
import type { LiveParams, LiveSource, LiveStatus } from './source'
import { plainParams, subscribe } from './subscribe'

export interface UseStoreLiveOptions<TModel extends string = string> {
  /**
   * The model that the pushes are for: a list, or a single model.
   *
   * @default 'list', or a singleton's 'current'
   * @example
   * model: 'members'
   */
  model?: TModel
  /**
   * Names the parent that the rows belong to. When it changes, the source starts anew.
   *
   * @default the parent that a row's own fields name, else the one that the model shows
   * @example
   * params: () => ({ teamId: props.teamId })
   */
  params?: MaybeRefOrGetter<LiveParams | undefined>
  /**
   * The source only runs while this is true.
   *
   * @default true
   * @example
   * enabled: () => !!user.value
   */
  enabled?: MaybeRefOrGetter<boolean | undefined>
  /**
   * With `false`, a push changes rows in place, and filters, searches and pages are not fetched again.
   *
   * @default true
   * @example
   * revalidate: false
   */
  revalidate?: boolean
  /**
   * When `eventStream` first opens, what was read before is fetched again, once. With `false`, a change between that
   * read and the opening is missed. Later gaps are caught up either way.
   *
   * @default true
   * @example
   * catchUp: false
   */
  catchUp?: boolean
}

export interface UseStoreLive {
  status: ComputedRef<LiveStatus>
  /** Why the source has stopped, or what was wrong with the last bad push. A new start of the source clears it. */
  error: ComputedRef<StoreError | null>
}

/**
 * Brings other people's changes into a store, for as long as the component is on show. Nothing runs on the server.
 *
 * @example
 * const { status } = useStoreLive(issues, eventStream('/api/issues/events'))
 */
export function useStoreLive<TStore extends { model: object }>(
  store: TStore, source: LiveSource, options: UseStoreLiveOptions<keyof TStore['model'] & string> = {},
): UseStoreLive {
  const instance = useInstance(store)
  const { app } = instance.value
  const { model: name = mainModelOf(instance.value), revalidate = true, catchUp = true } = options
  const { kind, label } = instance.value.modelOf(name)
  // These mistakes show on the first run, so they need no check in production.
  if (process.env.NODE_ENV !== 'production') {
    if (kind === 'record') throw new TypeError(`${label} is a record. Pushes need a list or a single model.`)
    if (typeof source !== 'function') throw new TypeError(`${label}: a source is a function, as eventStream() returns.`)
  }

  const status = shallowRef<LiveStatus>('idle')
  const error = shallowRef<Error | null>(null)
  const live = { status: computed(() => status.value), error: computed(() => error.value) }
  if (app.server) return live

  const isEnabled = () => options.enabled === undefined || !!toValue(options.enabled)
  const params = () => plainParams(toValue(options.params))
  /** What keeps the source from running. */
  const holds = new Set(['hydration'])
  let unsubscribe: (() => void) | undefined
  /** The source was stopped while the store went on, so it has missed pushes. */
  let wasPaused = false

  function setStatus(next: LiveStatus): void {
    if (status.value === 'idle' && next !== 'idle') error.value = null
    status.value = next
  }

  function report(thrown: unknown): void {
    error.value = toError(thrown)
    app.logger.error(error.value.message, thrown)
  }

  function restart(): void {
    const runs = !holds.size && isEnabled() && instance.value.scope.active
    wasPaused ||= !!unsubscribe && !runs
    unsubscribe?.()
    unsubscribe = undefined
    if (!runs) return
    const collection = openCollection(instance.value, instance.value.modelOf(name), params())
    const settings = { revalidates: revalidate, catchesUp: wasPaused, hasGap: catchUp }
    unsubscribe = subscribe(collection, source, { ...settings, setStatus, report })
    wasPaused = false
  }

  function hold(reason: string): void {
    holds.add(reason)
    untracked(restart)
  }

  function release(reason: string): void {
    if (holds.delete(reason)) untracked(restart)
  }

  watch([() => instance.value, () => isEnabled() && stableKey(params())], restart)
  onEnd(app, () => hold('end'))
  onReset(app, () => {
    hold('reset')
    wasPaused = false
    // By then the stores are empty, and a logout has changed `enabled` and the credentials.
    queueMicrotask(() => release('reset'))
  })
  if (getCurrentInstance()) {
    onDeactivated(() => hold('hidden'))
    onActivated(() => release('hidden'))
  }
  // A component may hydrate long after its page has.
  const start = () => app.whenLive(() => release('hydration'))
  if (useStage()() === 'hydrating') onMounted(start)
  else start()
  return live
}
