import { computed, getCurrentInstance, onActivated, onDeactivated, onMounted, shallowRef, toValue, watch } from 'vue'
import type { MaybeRefOrGetter } from 'vue'
import type { CallSite } from '../action/call'
import type { ActionCallOptions } from '../action/options'
import { createStatus } from '../action/status'
import { tick } from '../base/clock'
import { memberOf } from '../base/errors'
import { equal } from '../base/value'
import { returnValueOf } from '../cache/outcome'
import type { Outcome } from '../cache/outcome'
import { openResult, STORED } from '../cache/result'
import type { Result } from '../cache/result'
import { onEnd, onReset, useInstance } from '../composables/locate'
import { useStage } from '../store/stage'
import { usePrefetch } from '../composables/prefetch'
import { failureOf } from '../http/failure'
import type { UseStoreQuery, UseStoreQueryOptions } from './options'
import { listedRow } from './preview'
import { watchRefetch } from './refetch'
import { targetOf } from './target'
import type { Target } from './target'

/** A query's use of one result. */
export interface Use {
  target: Target
  result: Result
  /** When the query first asked for it, on the logical clock. */
  since: number
  /** Ends the query's part in the running request. */
  controller?: AbortController
  /** Lets go of the result. */
  release: () => void
}

export type Load = NonNullable<CallSite['query']>['load']

interface FetchOptions {
  /** Sends a request of its own, also if an equal one is running. */
  force?: boolean
  /** A write or an invalidation asks for it, and not the user. */
  isRefetch?: boolean
  load?: Load
}

/** Components that mount one after another, as a page and its children do, share a result this young. */
const JUST_FETCHED = 1000

/** A query that has seen its row go asks no more. One that comes later asks the server, like any other. */
const hasSeenItGo = (use?: Use) => !!use && use.result.goneAt.value > use.since && !!use.target.call?.operation.target

export interface QuerySettings extends UseStoreQueryOptions {
  /**
   * Makes it a query in the background, which takes no model from what anyone else has asked for. The function may
   * answer it with what the store holds, and then nothing is fetched until that goes stale.
   */
  borrow?: (use: Use) => boolean
}

/** What an infinite query adds. Its result takes several requests. */
interface Pages {
  load: (use: Use, options: { force: boolean }) => Load
  insertion: Result['insertion']
}

/** Binds a component to the result that its arguments name. */
export function createQuery(
  store: object,
  name: string,
  given: MaybeRefOrGetter<object | undefined>,
  settings: QuerySettings,
  pages?: Pages,
) {
  const instance = useInstance(store)
  const { app } = instance.value
  const stage = useStage()
  const prefetch = usePrefetch()
  const state = createStatus()
  const requests = shallowRef(0)
  const current = shallowRef<Use>()
  const previous = shallowRef<Use>()
  /** The reply that the result held when this query's last request ended. */
  const outcomeAtEnd = shallowRef<Outcome>()
  /** The result whose row the server has said is not there. Asking again clears the error, and not that. */
  const missing = shallowRef<Result>()
  // A query that skips the server must first render as the server did.
  let live = settings.server !== false || (!app.server && stage() !== 'hydrating')
  /** The component has ended, or is kept alive out of sight. */
  let paused = false
  /** Resolves when the last request has ended, and tells whether it did so by itself. */
  let running = Promise.resolve(true)

  // A getter may make a new transformer, and so a new key, each time. It must not run for what the definition reads.
  const options = computed<ActionCallOptions>(() => toValue(given) ?? {})

  const target = computed<Target | undefined>((last) => {
    const runner = memberOf(instance.value.runners, name, 'Action', instance.value.name)
    const enabled = settings.enabled === undefined || !!toValue(settings.enabled)
    const next = targetOf(runner, enabled ? options.value : undefined, { isPaged: !!pages })
    // Options outside the cache key, such as a timeout, apply to the next request.
    return next && last?.key === next.key && last.runner === next.runner ? Object.assign(last, next) : next
  })

  function use(target: Target): Use {
    const result = openResult(target.runner.results, target.key)
    function refetch({ evenIfGone = false } = {}): void {
      if (current.value === made && (evenIfGone || !hasSeenItGo(made))) fetch({ isRefetch: true })
    }
    const made: Use = {
      target,
      result,
      since: current.value?.result === result ? current.value.since : tick(),
      release() {
        made.controller?.abort()
        if (result.users.delete(refetch)) result.release()
      },
    }
    result.users.add(refetch)
    result.retain()
    result.times = settings
    result.isPaged = !!pages
    result.insertion = pages?.insertion ?? result.insertion
    return made
  }

  function fetch({ force = false, isRefetch, load }: FetchOptions = {}): void {
    const used = current.value
    if (!used || paused) return
    const { target: { runner, options }, result, controller: superseded } = used
    used.controller = new AbortController()
    const { signal } = used.controller
    // A row that a pending write hides is not loading either.
    const background = result.filled || (isRefetch && !!result.outcome.value)
    let hasEnded = true
    const call = runner.call({ ...options, force, background, signal, bind: state }, {
      stage: force || isRefetch ? 'mounted' : stage(),
      query: { result, isRefetch: isRefetch || !!settings.borrow, load: load ?? pages?.load(used, { force }) },
      accepted: () => requests.value++,
      ended() {
        requests.value--
        hasEnded = !signal.aborted
        if (hasEnded) outcomeAtEnd.value = result.outcome.value
        if (failureOf(state.error.value) === 'missing') missing.value = result
      },
    })
    // Only now, so that a request that both want goes on.
    superseded?.abort()
    running = call.catch(() => {}).then(() => {
      if (hasEnded) forgetPrevious()
      return hasEnded
    })
  }

  /**
   * Resolves when the running request has ended, or the one that has taken its place. In the browser it does not wait
   * for a refetch that follows: under a busy stream there is always another.
   */
  async function settled(): Promise<void> {
    const awaited = running
    const hasEnded = await awaited
    if (awaited !== running && (!hasEnded || app.server)) await settled()
  }

  function forgetPrevious(): void {
    previous.value?.release()
    previous.value = undefined
  }

  function isFresh({ result, target: { call } }: Use): boolean {
    const shared = result.users.size > 1 && stage() !== 'mounted' ? JUST_FETCHED : 0
    // Within one render on the server, and in the hydration that follows, nothing goes stale.
    const timeless = app.server || stage() === 'hydrating'
    const staleTime = Math.max(shared, settings.staleTime ?? call?.settings.staleTime ?? 0)
    return result.isFreshForQuery(timeless ? Infinity : staleTime)
  }

  /** Starts to show what the arguments name now. */
  function follow(): void {
    if (paused) return
    app.cache.waiting.delete(follow)
    const old = current.value
    const used = target.value && live ? use(target.value) : undefined
    current.value = used
    state.reset()
    running = Promise.resolve(true)
    leave(old, { keep: !!settings.keepPrevious && !used?.result.filled })
    if (!used) {
      if (target.value) state.status.value = 'pending'
      return
    }

    const { result } = used
    if (settings.borrow?.(used)) return
    if (result.filled && stage() !== 'hydrating' && !settings.borrow) result.show()
    if (!hasSeenItGo(used) && !isFresh(used)) fetch({ isRefetch: result.filled && result.stale })
    if (stage() !== 'hydrating') announceUse()
  }

  /** Storage may then fill the result, so a component that hydrates waits until it is mounted. */
  function announceUse(): void {
    const used = current.value
    if (used?.result.call) used.target.runner.results.onUse?.(used.result)
  }

  /** Lets go of a result, or keeps it on show until the next has come. */
  function leave(old: Use | undefined, { keep }: { keep: boolean }): void {
    if (!keep || old?.result.filled) forgetPrevious()
    if (keep && old?.result.filled) {
      previous.value = old
      old.controller?.abort()
    }
    else old?.release()
  }

  function letGo(): void {
    app.cache.waiting.delete(follow)
    current.value?.release()
    forgetPrevious()
  }

  function followBrowser(): void {
    watch(target, next => current.value?.target === next || follow())
    const isIdle = (used?: Use): used is Use => !!used && !requests.value && !hasSeenItGo(used)
    const ifStale = () => current.value ? isIdle(current.value) && !isFresh(current.value) && fetch() : follow()
    watchRefetch(settings, ifStale, () => {
      if (isIdle(current.value)) fetch()
      return settled()
    })
    onEnd(app, () => {
      paused = true
      letGo()
    })
    if (!getCurrentInstance()) return
    onMounted(() => {
      if (live) return announceUse()
      live = true
      follow()
    })
    onDeactivated(() => paused = true)
    onActivated(() => {
      if (!paused) return
      paused = false
      follow()
    })
  }

  follow()
  // An awaited query does not hold the page back for a result that it can show.
  const first = current.value?.result.filled ? Promise.resolve() : settled()
  // On the server, a write that `setup` makes afterwards may have it fetched again.
  prefetch(settled)
  if (!app.server) followBrowser()
  // Whoever has just logged out would only get a 401, so the query waits for a reason to fetch.
  onReset(app, () => {
    const tags = current.value?.result.tags
    letGo()
    current.value = undefined
    state.reset()
    if (tags) app.cache.waiting.set(follow, tags)
  })

  const shown = () => current.value?.result.filled ? current.value : previous.value
  // Another component's request may have brought the result after this one's failed.
  const status = computed(() => {
    const isAnswered = current.value?.result.filled || hasSeenItGo(current.value)
    return isAnswered ? 'success' : state.status.value
  })
  const query: UseStoreQuery = {
    data: computed((last) => {
      const result = shown()?.result
      const outcome = result?.current()
      const data = outcome && returnValueOf(result!.call!, outcome)
      return equal(last, data) ? last : data
    }),
    preview: computed((): unknown => {
      const used = current.value
      if (query.data.value !== undefined || !used?.target.call) return undefined
      const isGone = !!used.result.goneAt.value || missing.value === used.result
      return isGone ? undefined : listedRow(used.target.call, Object.values(instance.value.models))
    }),
    status,
    loading: computed(() => status.value === 'pending'),
    fetching: computed(() => requests.value > 0 || !!current.value?.result.due.value),
    error: computed(() => {
      const result = current.value?.result
      const hasNewerReply = result?.outcome.value !== outcomeAtEnd.value && result?.sentAt !== STORED
      return hasNewerReply || hasSeenItGo(current.value) ? null : state.error.value
    }),
    async refresh() {
      // The arguments may have changed since the watcher last ran.
      if (current.value?.target !== target.value) follow()
      else fetch({ force: true })
      await settled()
    },
  }
  return { query, current, fetch, first, settled }
}
