import { computed, getCurrentInstance, onActivated, onDeactivated, onMounted, shallowRef, toValue, watch } from 'vue'
import type { ComputedRef, MaybeRefOrGetter } from 'vue'
import type { Entry } from '../action/cache'
import type { Outcome } from '../action/host'
import type { ActionCallOptions } from '../action/options'
import { resultOf, showCached } from '../action/outcome'
import { cacheKeyOf, resolveCall, tagsOf } from '../action/resolve'
import type { ApiCall } from '../action/resolve'
import type { Runner } from '../action/runner'
import { createStatus } from '../action/status'
import type { Via } from '../action/via'
import type { ActionStatus } from '../base/constants'
import { memberOf } from '../base/errors'
import { equal } from '../base/value'
import { onEnd, onReset, useInstance, useStage } from '../composables/locate'
import { usePrefetch } from '../composables/prefetch'
import { watchRefetch } from './refetch'
import type { RefetchOptions } from './refetch'

export interface UseStoreQueryOptions extends RefetchOptions {
  /**
   * Nothing is fetched while this is false.
   *
   * @default true
   */
  enabled?: MaybeRefOrGetter<boolean>
  /**
   * For how many milliseconds a cached result is shown without being refetched.
   *
   * @default the action's, else 0
   */
  staleTime?: number
  /**
   * For how many milliseconds the result is kept once nothing uses it.
   *
   * @default the action's, else five minutes
   */
  gcTime?: number
  /**
   * Keeps the last result in `data` while the one for new arguments loads.
   *
   * @default false
   */
  keepPrevious?: boolean
  /**
   * Whether to fetch on the server. Otherwise the page is sent with `loading` set, and the browser fetches.
   *
   * @default true
   */
  server?: boolean
}

export interface UseStoreQuery<TResult = unknown> {
  /** This request's result. Its rows are live: later patches, removals and optimistic writes show in it. */
  data: ComputedRef<TResult | undefined>
  status: ComputedRef<ActionStatus>
  /** Whether there is no result for the current arguments yet. */
  loading: ComputedRef<boolean>
  /** Whether a request is running, also behind a result that is on show. */
  fetching: ComputedRef<boolean>
  /** Why the last request failed. A result that was on show stays. */
  error: ComputedRef<Error | null>
  /** Fetches again, whatever is cached. It never rejects. */
  refresh: () => Promise<void>
}

/** What a query is after at the moment. `call` is missing if its options cannot make a request. */
interface Target {
  runner: Runner
  options: ActionCallOptions
  key: string
  call?: ApiCall
}

/** A target together with this query's hold on its cached result. */
interface Held {
  target: Target
  entry: Entry
  /** Ends the query's part in the running request. */
  controller?: AbortController
  /** Lets go of the result. */
  release: () => void
}

type Load = NonNullable<Via['query']>['load']

/** How a query gets its result, where that is more than one request. */
export interface Paging {
  variant: string
  load: (options: ActionCallOptions, entry: Entry) => Load
}

/** Components that mount one after another, as a page and its children do, share a result this young. */
const JUST_FETCHED = 1000

export function createQuery(store: object, name: string, given: MaybeRefOrGetter<object | undefined>, settings: UseStoreQueryOptions, paging?: Paging) {
  const slot = useInstance(store)
  const { app } = slot.value
  const runnerOf = () => memberOf(slot.value.runners, name, 'Action', slot.value.name)
  const stage = useStage()
  const prefetch = usePrefetch()
  const state = createStatus()
  const requests = shallowRef(0)
  const current = shallowRef<Held>()
  const previous = shallowRef<Held>()
  // A query that skips the server must first render as the server did.
  let live = settings.server !== false || (!app.server && stage() !== 'hydrating')
  /** The component has ended, or is kept alive out of sight. */
  let paused = false
  let running: Promise<void> = Promise.resolve()
  /** The reply that the result held when this query's last request ended. */
  const outcomeAtEnd = shallowRef<Outcome>()

  // A getter may make a new transformer, and so a new key, each time. It must not run for what the definition reads.
  const givenOptions = computed<ActionCallOptions>(() => toValue(given) ?? {})

  function aim(): Target | undefined {
    const runner = runnerOf()
    const { definition, host, label } = runner
    if (definition.type !== 'api') throw new TypeError(`${label} is a handler. A query needs a GET or HEAD action.`)
    if (settings.enabled !== undefined && !toValue(settings.enabled)) return
    const options = givenOptions.value
    let call: ApiCall
    try {
      call = resolveCall(host, label, definition, options)
    }
    catch (error) {
      // The call fails the same way, and so reports why.
      return { runner, options, key: String(error) }
    }
    if (!call.read) throw new TypeError(`${label} is a ${call.request.method} action. A query needs a GET or HEAD action.`)
    return { runner, options, call, key: cacheKeyOf(call, paging?.variant) }
  }

  function hold(target: Target): Held {
    const entry = target.runner.cache.open(target.key)
    const onInvalidate = () => current.value === held && fetch()
    const held: Held = {
      target,
      entry,
      release() {
        held.controller?.abort()
        if (entry.users.delete(onInvalidate)) entry.release()
      },
    }
    entry.users.add(onInvalidate)
    entry.retain()
    entry.times = settings
    return held
  }

  /** Resolves when the request has ended, however it ended. */
  function fetch({ force = false, load }: { force?: boolean, load?: Load } = {}): Promise<void> {
    const held = current.value
    if (!held || paused) return Promise.resolve()
    const { target: { runner, options }, entry, controller: superseded } = held
    const { signal } = held.controller = new AbortController()
    const background = entry.filled
    const query = { entry, variant: paging?.variant, load: load ?? paging?.load(options, entry) }
    const ended = () => {
      requests.value--
      if (!signal.aborted) outcomeAtEnd.value = entry.outcome.value
    }
    const call = runner.call({ ...options, force, background, signal, bind: state }, { stage: force ? 'mounted' : stage(), query, ended, accepted: () => requests.value++ })
    // Only now, so that a request that both want goes on.
    superseded?.abort()
    return running = call.then(forgetPrevious, () => signal.aborted || forgetPrevious()).then(() => {})
  }

  /** Resolves when no request of this query runs, also if one has taken another's place. */
  async function settled(): Promise<void> {
    for (let awaited; awaited !== running;) await (awaited = running)
  }

  function forgetPrevious(): void {
    previous.value?.release()
    previous.value = undefined
  }

  function isFresh({ entry, target: { call } }: Held): boolean {
    const shared = entry.users.size > 1 && stage() !== 'mounted' ? JUST_FETCHED : 0
    // Within one render on the server, and in the hydration that follows, nothing goes stale.
    const timeless = app.server || stage() === 'hydrating'
    return entry.isFresh(timeless ? Infinity : Math.max(shared, settings.staleTime ?? call?.settings.staleTime ?? 0))
  }

  function follow(target: Target | undefined): void {
    if (paused) return
    app.tagged.reads.delete(resume)
    const old = current.value
    const held = current.value = target && live ? hold(target) : undefined
    const keeps = settings.keepPrevious && !held?.entry.filled
    state.reset()
    running = Promise.resolve()
    if (!keeps || old?.entry.filled) forgetPrevious()
    if (keeps && old?.entry.filled) {
      previous.value = old
      old.controller?.abort()
    }
    else old?.release()

    if (!held) return void (target && (state.status.value = 'pending'))
    if (!held.entry.filled) return void fetch()
    if (stage() !== 'hydrating') showCached(held.target.call!, held.entry)
    if (!isFresh(held)) fetch()
  }

  const target = computed<Target | undefined>((last) => {
    const next = aim()
    // Options outside the cache key, such as a timeout, apply to the next request.
    if (!next || !last || next.key !== last.key || next.runner !== last.runner) return next
    return Object.assign(last, next)
  })

  function resume(): void {
    follow(target.value)
  }

  function letGo(): void {
    app.tagged.reads.delete(resume)
    current.value?.release()
    forgetPrevious()
  }

  resume()
  // An awaited query does not hold the page back for a result that it can show.
  const first = current.value?.entry.filled ? Promise.resolve() : settled()
  prefetch(first)
  if (!app.server) {
    watch(target, next => current.value?.target === next || follow(next))
    const isIdle = () => !!current.value && !requests.value
    watchRefetch(settings, () => current.value ? isIdle() && !isFresh(current.value) && fetch() : resume(), async () => isIdle() && fetch())
    if (getCurrentInstance()) {
      onMounted(() => live || (live = true, resume()))
      onDeactivated(() => paused = true)
      onActivated(() => paused && (paused = false, resume()))
    }
    onEnd(app, () => {
      paused = true
      letGo()
    })
  }
  // Whoever has just logged out would only get a 401, so the query waits for a reason to fetch.
  onReset(app, () => {
    const call = current.value?.target.call
    letGo()
    current.value = undefined
    state.reset()
    if (call) app.tagged.reads.set(resume, tagsOf(call, call.settings.tags))
  })

  const shown = () => current.value?.entry.filled ? current.value : previous.value
  const outcome = computed<Outcome | undefined>(() => shown()?.entry.current())
  // Another component's request may have brought the result after this one's failed.
  const status = computed(() => current.value?.entry.filled ? 'success' : state.status.value)
  const query: UseStoreQuery = {
    data: computed((last) => {
      const result = outcome.value && resultOf(shown()!.target.call!, outcome.value)
      return equal(last, result) ? last : result
    }),
    status,
    loading: computed(() => status.value === 'pending'),
    fetching: computed(() => requests.value > 0),
    error: computed(() => current.value?.entry.outcome.value === outcomeAtEnd.value ? state.error.value : null),
    async refresh() {
      // The arguments may have changed since the watcher last ran.
      if (current.value?.target !== target.value) resume()
      else fetch({ force: true })
      await settled()
    },
  }
  return { query, outcome, current, fetch, first, settled }
}

/** Lets a query be awaited. What it resolves to has no `then`, or it would be awaited again. */
export const awaitable = <TQuery extends object>(query: TQuery, ready: Promise<void>): TQuery & Promise<TQuery> => Object.assign(ready.then(() => query), query)
