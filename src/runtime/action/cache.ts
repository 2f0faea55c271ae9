import { shallowRef } from 'vue'
import { after, startAge } from '../base/clock'
import { equal, getOwn, patched, toArray } from '../base/value'
import type { Fields } from '../base/value'
import type { Change } from '../model/change'
import type { Model } from '../model/model'
import type { Membership, Order } from '../model/order'
import type { Slot } from '../model/table'
import { aliasesOf } from '../shape/inspect'
import type { Outcome } from './host'
import type { ApiCall } from './resolve'

type Step = NonNullable<Outcome['steps'][number]>

const GC_TIME = 300_000
/** How many results that nothing uses are kept for one action, however young. */
const MOST_UNUSED = 100

/** What has tags in one app: running reads, as the functions that start them over, and cached results. */
export class Tagged {
  readonly reads = new Map<() => void, readonly string[]>()
  readonly results = new Map<Entry, readonly string[]>()

  invalidate(tags: readonly string[]): void {
    const hit = <TOwner>(owners: Map<TOwner, readonly string[]>) => [...owners.keys()].filter(owner => owners.get(owner)!.some(tag => tags.includes(tag)))
    const results = hit(this.results)
    results.forEach(entry => entry.invalidated = true)
    // Reads start over before queries hear of it, so that those join the new request.
    hit(this.reads).forEach(restart => restart())
    results.forEach(entry => entry.users.forEach(user => user()))
  }
}

/**
 * A new row belongs in a result if it was posted to the same URL and passes every filter in the query. A result that
 * was first asked for after the write, such as a new search, does not get the benefit of the doubt.
 */
function membershipOf({ request: { url, query }, context, host }: ApiCall, { identifier, definition: { shape } }: Model, since: number): Membership {
  const fields = new Map(Object.entries(aliasesOf(shape)).map(([field, alias]) => [alias, field]))
  const passes = (row: Fields, [name, wanted]: [string, unknown]) => {
    const value = getOwn(row, fields.get(name) ?? name)
    return value === undefined || Object(value) === value ? undefined : toArray(wanted).some(option => String(option) === String(value))
  }
  const filters = Object.entries(query).filter(([name, value]) => value !== undefined && !Object.hasOwn(host.app.options.action?.query ?? {}, name))
  // In `/projects/:id/tasks`, `id` is not the task's.
  const params = Object.entries(context.params).filter(([name]) => name !== identifier)
  return (row, origin) => {
    if (origin?.path === url && filters.every(filter => passes(row, filter))) return true
    return [...filters, ...params].some(filter => passes(row, filter) === false) || (origin && origin.started < since) ? false : undefined
  }
}

/** Whether a single or record model still shows what a read patched into it. Such a result has no rows of its own that writes would reach. */
function stillShown(model: Model, { mode, value }: Step): boolean {
  if (model.kind === 'list' || (mode !== 'patch' && mode !== 'add')) return true
  const shown = model.value.value as Fields
  return patched(shown, model.change(mode, value).rows[0]!) === shown
}

/** Two actions have different URLs in any case, as a list and its rows do, so between those only the params tell. */
function hasOtherParent(earlier: ApiCall, { label, request, context: { params } }: ApiCall): boolean {
  if (earlier.label === label) return earlier.request.url !== request.url
  return Object.entries(earlier.context.params).some(([name, value]) => String(params[name] ?? value) !== String(value))
}

/** The result of one request. Its rows are orders over the models' tables, so later writes show in it. */
export class Entry {
  /** The queries that show this result. Each hears when it is invalidated. */
  readonly users = new Set<() => void>()
  /** Milliseconds since the reply came. */
  age = () => Infinity
  /** What a query has set in place of the action's options. */
  times: { gcTime?: number, staleTime?: number } = {}
  invalidated = false
  /** The last reply, as it landed. */
  readonly outcome = shallowRef<Outcome>()

  readonly #results: ({ model: Model, order: Order } | undefined)[] = []
  #call?: ApiCall
  #started = 0
  #cancelCollection?: () => void

  constructor(private readonly cache: Cache, readonly key: string) {}

  /** Whether there is something to show. A single row that has been deleted since is not. Reactive. */
  get filled(): boolean {
    const steps = this.outcome.value?.steps
    const [result] = this.#results
    return !!steps && !(steps.length === 1 && steps[0]?.mode === 'set' && result?.model.kind === 'one' && !result.order.rows.value.length)
  }

  isFresh(staleTime = 0): boolean {
    const outdated = this.invalidated || this.#results.some(result => result?.order.incomplete)
      || this.outcome.value?.steps.some((step, index) => step && !stillShown(this.#call!.commits[index]!.model, step))
    return this.filled && !outdated && (staleTime === Infinity || this.age() < staleTime)
  }

  /** The order that keeps a commit's rows. */
  orderAt(index: number): Order | undefined {
    return this.#results[index]?.order
  }

  /** Each commit's rows, without the pending writes. */
  confirmedRows(): (readonly Fields[] | undefined)[] {
    return this.#results.map(result => result?.model.confirmedRows(result.order))
  }

  /** Sets a reply's changes up to fill this result, unless it holds a newer reply. Returns what to call once they have landed. */
  receive(call: ApiCall, changes: (Change | undefined)[], tags: readonly string[], started: number, age = 0): (outcome: Outcome) => void {
    if (started < this.#started) return () => {}
    changes.forEach((change, index) => {
      if (change?.mode !== 'set' && !(change?.mode === 'add' && change.model.kind === 'list')) return
      const { model } = change
      this.#evictClashes(call, change)
      change.into = (this.#results[index] ??= { model, order: model.createResult(membershipOf(call, model, started)) }).order
    })
    return (outcome) => {
      this.#call = call
      this.#started = started
      this.invalidated = false
      this.age = startAge(age)
      this.tag(tags)
      this.outcome.value = outcome
      this.release()
    }
  }

  /**
   * Under another parent, as in `/repos/:repo/issues`, the same identifier may be another row. So a result for
   * another parent is no longer trusted once this reply replaces one of its rows.
   */
  #evictClashes(call: ApiCall, { model: { table }, rows }: Change): void {
    let replaced: Slot[] | undefined
    const clashes = (order: Order) => order.table === table
      && (replaced ??= rows.flatMap(row => table.find(table.keyOf(row)).filter(slot => !equal(slot.row, row)))).some(slot => order.has(slot))

    for (const other of this.cache.tagged.results.keys()) {
      if (other === this || !other.#call || !hasOtherParent(other.#call, call) || !other.#results.some(result => result && clashes(result.order))) continue
      if (other.users.size) other.invalidated = true
      else other.drop()
    }
  }

  /** Hears of invalidations from now on, even if the first request fails. */
  tag(tags: readonly string[]): void {
    this.cache.tagged.results.set(this, tags)
  }

  /** The outcome with its rows as they are now. Reactive. */
  current(): Outcome | undefined {
    const outcome = this.filled ? this.outcome.value : undefined
    return outcome && {
      ...outcome,
      steps: outcome.steps.map((step, index) => {
        const result = this.#results[index]
        const { kind, value } = this.#call!.commits[index]!.model
        if (step?.mode === 'add' && kind === 'record') {
          const { key } = step.value as { key: string }
          return { ...step, value: { key, value: getOwn(value.value as Fields, key) ?? [] } }
        }
        if (!step || !result || step.mode === 'reset') return step
        const rows = result.order.rows.value
        return { mode: step.mode, value: step.mode === 'set' ? result.model.valueOf(rows) : Array.isArray(step.value) ? rows : rows[0] }
      }),
    }
  }

  /** Starts the wait for collection, if nothing uses the result. */
  release(): void {
    this.retain()
    if (this.users.size) return
    if (!this.#call) return this.drop()
    const { settings, host: { app } } = this.#call
    const { unused } = this.cache
    if (unused.add(this).size > MOST_UNUSED) unused.values().next().value!.drop()
    // A server's results go with its request.
    const gcTime = this.times.gcTime ?? settings.gcTime ?? Math.max(GC_TIME, this.times.staleTime ?? settings.staleTime ?? 0)
    if (!app.server) this.#cancelCollection = after(gcTime, () => this.drop(), { keepsAlive: false })
  }

  retain(): void {
    this.cache.unused.delete(this)
    this.#cancelCollection?.()
  }

  drop(): void {
    this.retain()
    const { entries, tagged } = this.cache
    if (entries.get(this.key) === this) entries.delete(this.key)
    tagged.results.delete(this)
    this.outcome.value = this.#call = undefined
    this.#results.splice(0).forEach(result => result?.model.dropResult(result.order))
  }
}

/** The cached results of one action, by request. */
export class Cache {
  readonly entries = new Map<string, Entry>()
  /** Oldest first. */
  readonly unused = new Set<Entry>()

  constructor(readonly tagged: Tagged) {}

  /** Finds or makes an entry. A new one must get a user or a reply. */
  open(key: string): Entry {
    const entry = this.entries.get(key) ?? new Entry(this, key)
    this.entries.set(key, entry)
    return entry
  }

  clear(): void {
    this.entries.forEach(entry => entry.drop())
  }
}
