import { sha256 } from '../base/sha-256'
import { getOwn, patched } from '../base/value'
import type { Fields } from '../base/value'
import { originOf } from '../cache/outcome'
import type { Outcome } from '../cache/outcome'
import { STORED } from '../cache/result'
import type { Result } from '../cache/result'
import { isServerWrite } from '../model/change'
import type { Change } from '../model/change'
import { changeOf } from '../model/describe'
import { namedKey } from '../model/edit'
import type { Scope } from '../model/scope'
import { inScope } from '../model/scope'
import { isProgress, progressOf } from '../query/progress'
import type { Instance } from '../store/instance'
import type { Models } from './contents'

/** A query's result as plain data. It is a stored format. Keys and scopes may hold headers, so both are hashed. */
export interface KeptResult extends Pick<Outcome, 'meta' | 'paging'> {
  key: string
  /** When the server gave it, in milliseconds since 1970. */
  at: number
  commits: { model: string, scope?: string, rows: readonly Fields[] }[]
  /** When a write last changed a row, by its identifier. That row is newer than the rest. */
  writtenAt?: Record<string, number>
}

/** Applies a write to the rows of a result that may not be in memory. */
export type Revision = (kept: KeptResult) => KeptResult

/** A stored time on the logical clock. It is below zero, and still tells which of two stored values is the newer. */
const tickOf = (time: number) => time - Number.MAX_SAFE_INTEGER

const hashOf = (scope: Scope) => scope && sha256(scope)

/** The results of a store's queries: the way out to storage, and back in. */
export class KeptResults {
  readonly #keys = new WeakMap<Result, string>()
  readonly #times = new WeakMap<Outcome, number>()

  constructor(private readonly instance: Instance, private readonly kept: Models) {}

  /** `onUse` hears of a result that a query starts to show, and `onChange` of anything that may have changed one. */
  subscribe(onUse: (result: Result) => void, onChange: (revision?: Revision) => void): void {
    for (const [name, { results }] of Object.entries(this.instance.runners)) {
      results.onUse = (result) => {
        if (!this.#isStorable(result)) return
        this.#keys.set(result, sha256(`${name} ${result.key}`))
        onUse(result)
      }
    }
    for (const table of new Set(Object.values(this.kept).map(model => model.table))) {
      table.subscribe({ onFact: change => onChange(isServerWrite(change) ? this.#revisionFor(change) : undefined) })
    }
  }

  keyOf(result: Result): string {
    return this.#keys.get(result)!
  }

  /** What there is to store of a result: `null` if its row is gone, and nothing while it has no reply of its own. */
  take(result: Result): KeptResult | null | undefined {
    const outcome = result.outcome.value
    if (result.goneAt.value || result.hasLostRow) return null
    if (!outcome || result.isBorrowed || !outcome.steps.every((_, index) => result.lists[index])) return undefined
    if (!this.#times.has(outcome)) this.#times.set(outcome, Date.now())
    const commits = result.call!.commits.map(({ model, scope }, index) =>
      ({ model: model.name, scope: hashOf(scope), rows: result.lists[index]!.values('confirmed') }))
    const progress = progressOf(result)
    const links = progress?.pages.flatMap(({ asked, next, previous }) => [asked, next, previous]) ?? []
    const pagesByHeader = [...links, ...Object.values(progress?.dropped ?? {}).flat()].some(link => link?.headers)
    const paging = pagesByHeader ? undefined : progress
    return { key: this.keyOf(result), at: this.#times.get(outcome)!, commits, meta: outcome.meta, paging }
  }

  /** Whether a query waits for a result of which nothing is known. */
  isWaiting({ users, outcome, sentAt, goneAt }: Result): boolean {
    return users.size > 0 && !outcome.value && sentAt <= 0 && !goneAt.value
  }

  /** Gives a result its stored rows, as the oldest of all replies: a row that the store holds keeps its value. */
  restore(result: Result, { commits, meta, paging, at, writtenAt }: KeptResult): void {
    const call = result.call!
    if (call.commits.some(({ model }, index) => commits[index]?.model !== model.name)) return
    const progress = isProgress(paging) ? paging : undefined
    const facts = call.commits.map((commit, index) => {
      const { model, mode, options, scope } = commit
      const change = changeOf(model, mode, model.valueOf(commits[index]!.rows), { ...options, silent: true })
      const origin = originOf(call, commit, tickOf(at), result.askedAt)
      return { change: { ...change, scope, origin }, into: result.listFor(index, mode, progress) }
    })
    const steps = facts.map(({ change: { mode, value } }) => ({ mode, value }))
    const outcome = { steps, meta, paging: progress }
    // Or a copy in another store's result, read before the write and after this one, would undo the write.
    const written = call.commits.flatMap((commit, index) => commits[index]!.rows.flatMap((row) => {
      const { model, scope } = commit
      const key = model.table.keyOf(row)
      const time = writtenAt && getOwn(writtenAt, String(key))
      if (!time) return []
      const origin = originOf(call, commit, tickOf(time))
      return { change: { ...changeOf(model, 'patch', row, { silent: true }), key, heldOnly: true, scope, origin } }
    }))
    this.#times.set(outcome, at)
    call.host.learn([...facts, ...written])
    result.fill(outcome, STORED, Infinity)
  }

  /** A `transformer` is known by its identity, which does not outlast the page. */
  #isStorable({ call }: Result): boolean {
    const { commits, options } = call!
    return commits.length > 0 && !options.transformer && commits.every(({ model, mode }) =>
      Object.hasOwn(this.kept, model.name) && (mode === 'set' || (mode === 'add' && model.kind === 'list')))
  }

  #revisionFor(change: Change): Revision {
    const { models } = this.instance
    const written = models[change.model]!
    const { table } = written
    const scope = hashOf(change.scope)
    const edits = new Map(change.rows.map(fields => [namedKey(change) ?? table.keyOf(fields), fields]))
    const now = Date.now()
    return (kept) => {
      const writtenAt = { ...kept.writtenAt }
      const commits = kept.commits.map((commit) => {
        const model = models[commit.model]
        if (model?.table !== table || !inScope(commit.scope, scope) || change.kind === 'clear') return commit
        const rows = commit.rows.flatMap((row) => {
          const key = table.keyOf(row)
          const fields = key === undefined ? undefined : edits.get(key)
          if (!fields) return [row]
          const revised = patched(row, fields, change.options.deep)
          // A result of one row was asked for by a name that a rename has ended.
          const isRenamed = model.kind === 'one' && table.keyOf(revised) !== key
          if (change.kind === 'remove' || isRenamed) return []
          writtenAt[String(table.keyOf(revised))] = now
          return [revised]
        })
        return { ...commit, rows }
      })
      return Object.keys(writtenAt).length ? { ...kept, commits, writtenAt } : { ...kept, commits }
    }
  }
}
