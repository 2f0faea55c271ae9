import { shallowRef } from 'vue'
import { after, startAge, tick } from '../base/clock'
import { getOwn, patched } from '../base/value'
import type { Fields } from '../base/value'
import { changeOf } from '../model/describe'
import type { Model } from '../model/model'
import type { Insertion } from '../model/operation'
import { RowList } from '../model/row-list'
import { originOf } from './outcome'
import type { CachedCall, Outcome, Step } from './outcome'

const GC_TIME = 300_000
/** For how long a prefetched result answers a query with no request. */
export const PREFETCH_TIME = 30_000
/** When a result from storage was requested, on the logical clock: before all else, so it is stale from the start. */
export const STORED = -1
/** How many results that nothing uses are kept for one action, however young. */
const MOST_UNUSED = 100

/** Where the results of one action are kept. */
export interface Results {
  byKey: Map<string, Result>
  /** Oldest first. */
  unused: Set<Result>
  /** Those of the whole app. */
  all: Set<Result>
  /** Hears of a result that a query starts to show, and may fill it from storage. */
  onUse?: (result: Result) => void
}

/** Whether a single or record model still shows what a read patched into it. That has no rows of its own. */
function isStillShown(model: Model, { mode, value }: Step): boolean {
  if (model.kind === 'list' || (mode !== 'patch' && mode !== 'add')) return true
  const shown = model.value.value as Fields
  return patched(shown, changeOf(model, mode, value).rows[0]!) === shown
}

/** The answer to one request. Its lists point at the models' rows, so later writes show in it. */
export class Result {
  /** The queries that show it, as the functions that make them fetch it again. */
  readonly users = new Set<(options?: { evenIfGone: boolean }) => void>()
  /** The requests that are running for it, as the functions that start them over. */
  readonly reads = new Set<() => void>()
  /** The last reply, as it landed. */
  readonly outcome = shallowRef<Outcome>()
  /** The rows of each commit that has any. */
  readonly lists: (RowList | undefined)[] = []
  /** It is about to be fetched again. */
  readonly due = shallowRef(false)
  /** When the store learned that its one row was deleted or renamed, or 0. */
  readonly goneAt = shallowRef(0)
  /** The last call that asked for it. */
  call?: CachedCall
  /** The `revalidate` of its calls. Where they differ, the one that asks for more counts. */
  revalidate?: boolean
  tags: readonly string[] = []
  /** What a query has set in place of the action's options. */
  times: { gcTime?: number, staleTime?: number } = {}
  /** Milliseconds since the reply came. */
  age = () => Infinity
  /** It holds the pages of an infinite query. */
  isPaged = false
  /** How new rows join it, given the pages that it holds, if an infinite query has said so. */
  insertion?: (paging: unknown) => Insertion
  /** The reply that a prefetch has brought. */
  prefetched?: Outcome
  /** Its rows are from the answer to another request, so it serves only those who are using it now. */
  isBorrowed = false

  // On the logical clock: when it was first and last asked for, and last requested.
  readonly since = tick()
  askedAt = 0
  requestedAt = 0
  /** When the request whose reply it holds was sent, and when that reply landed. */
  sentAt = 0
  landedAt = 0

  #outdatedAt = 0
  #cancelCollection?: () => void

  constructor(private readonly results: Results, readonly key: string) {
    results.byKey.set(key, this)
    results.all.add(this)
  }

  /** Whether there is something to show. A single row that has been deleted since is not. Reactive. */
  get filled(): boolean {
    return this.#isOneRow ? !!this.lists[0]?.shown.value.length : !!this.outcome.value
  }

  /** Whether it was one row, and that row is no more. */
  get hasLostRow(): boolean {
    return this.#isOneRow && !this.lists[0]?.values('confirmed').length
  }

  get #isOneRow(): boolean {
    const steps = this.outcome.value?.steps
    return steps?.length === 1 && steps[0]?.mode === 'set' && this.call!.commits[0]!.model.kind === 'one'
  }

  get stale(): boolean {
    return this.#outdatedAt > this.sentAt
  }

  isFresh(staleTime = 0): boolean {
    if (!this.filled || this.stale || this.isBorrowed || this.goneAt.value) return false
    const { steps } = this.outcome.value!
    const isShown = this.call!.commits.every(({ model }, index) => !steps[index] || isStillShown(model, steps[index]))
    return isShown && (staleTime === Infinity || this.age() < staleTime)
  }

  isFreshForQuery(staleTime = 0): boolean {
    const isPrefetched = this.prefetched === this.outcome.value
    return this.isFresh(isPrefetched ? Math.max(staleTime, PREFETCH_TIME) : staleTime)
  }

  /** The list for a commit's rows, if its mode has rows of its own. `paging` is that of the reply that fills it. */
  listFor(index: number, mode: string, paging?: unknown): RowList | undefined {
    const { operation, commits } = this.call!
    const { model, scope } = commits[index]!
    const hasRows = mode === 'set' || (mode === 'add' && model.kind === 'list')
    if (!hasRows) return undefined
    const list = this.lists[index] ??= new RowList(model.table)
    const { since, isPaged } = this
    const insertion = this.insertion?.(paging)
    list.operation = { ...operation, scope, since, isCut: operation.isCut || isPaged, insertion }
    model.results.add(list)
    return list
  }

  /** Notes a call that asks for it. */
  use(call: CachedCall): void {
    const isSame = !this.call || this.revalidate === call.revalidate
    this.revalidate = isSame ? call.revalidate : this.revalidate || call.revalidate || undefined
    this.call = call
  }

  /** Notes that the server may now answer otherwise. */
  outdate(): void {
    this.#outdatedAt = tick()
  }

  /** Its one row has been deleted. If the call names no row, as `/cart` does, it may get another later. */
  loseRow(): void {
    this.goneAt.value ||= tick()
    if (!this.call!.operation.target) return
    // A reply that is on its way would bring the row back.
    this.sentAt = tick()
    this.outcome.value = undefined
  }

  fill(outcome: Outcome, sentAt: number, age = 0): void {
    this.sentAt = sentAt
    this.landedAt = tick()
    this.isBorrowed = false
    if (sentAt > this.goneAt.value) this.goneAt.value = 0
    this.age = startAge(age)
    this.outcome.value = outcome
  }

  /** Has its queries fetch it again, unless they have since it went stale. It waits for a running read. */
  fetchIfStale(): void {
    const isNeeded = this.stale && this.#outdatedAt > this.requestedAt
    if (isNeeded && this.reads.size) return
    if (isNeeded) this.users.forEach(fetch => fetch())
    this.due.value = false
  }

  /** The outcome with its rows as they are now. Reactive. */
  current(): Outcome | undefined {
    const outcome = this.filled ? this.outcome.value : undefined
    return outcome && { ...outcome, steps: outcome.steps.map((step, index) => step && this.#currentStep(step, index)) }
  }

  /** Puts it into the models. Its rows are live, so this undoes no write. */
  show(): void {
    const call = this.call!
    this.askedAt = tick()
    call.host.learn(this.current()!.steps.map((step, index) => {
      const commit = call.commits[index]!
      const from = this.lists[index]
      if (!step || !(from || step.mode === 'reset')) return undefined
      const change = changeOf(commit.model, step.mode, step.value ?? [], commit.options)
      const rows = step.mode === 'reset' ? change.rows : from!.values('confirmed')
      return { change: { ...change, rows, origin: originOf(call, commit, this.askedAt) }, from }
    }))
  }

  /** Starts the wait for collection, if nothing uses the result. */
  release(): void {
    this.retain()
    if (this.users.size || this.reads.size) return
    if (!this.outcome.value || this.isBorrowed) return this.drop()
    const { settings, host } = this.call!
    const { unused } = this.results
    if (unused.add(this).size > MOST_UNUSED) unused.values().next().value!.drop()
    const staleTime = this.times.staleTime ?? settings.staleTime ?? 0
    const gcTime = this.times.gcTime ?? settings.gcTime ?? Math.max(GC_TIME, staleTime)
    // A server's results go with its request.
    if (!host.app.server) this.#cancelCollection = after(gcTime, () => this.drop(), { keepsAlive: false })
  }

  retain(): void {
    this.results.unused.delete(this)
    this.#cancelCollection?.()
  }

  drop(): void {
    const { byKey, all } = this.results
    this.retain()
    if (byKey.get(this.key) === this) byKey.delete(this.key)
    all.delete(this)
    this.due.value = false
    this.outcome.value = undefined
    this.lists.splice(0).forEach((list, index) => {
      const { model } = this.call!.commits[index]!
      if (model.source === list) model.source = undefined
      model.results.delete(list!)
      list!.dispose()
    })
  }

  #currentStep(step: Step, index: number): Step {
    const { model } = this.call!.commits[index]!
    const { mode, value } = step
    if (mode === 'add' && model.kind === 'record') {
      const { key } = value as { key: string }
      return { mode, value: { key, value: getOwn(model.value.value as Fields, key) ?? [] } }
    }
    const rows = mode === 'reset' ? undefined : this.lists[index]?.shown.value
    if (!rows) return step
    if (mode === 'set') return { mode, value: model.valueOf(rows) }
    return { mode, value: Array.isArray(value) ? rows : rows[0] }
  }
}

export const openResult = (results: Results, key: string): Result => results.byKey.get(key) ?? new Result(results, key)
