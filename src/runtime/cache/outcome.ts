import { settleArray } from '../base/value'
import type { Fields } from '../base/value'
import type { Commit, CommitCall, CommitHost } from '../commit/call'
import type { Change, Origin } from '../model/change'
import type { Mode } from '../model/definition'
import type { Fact, Ordered } from '../model/facts'

export interface Step {
  mode: Mode
  value: unknown
}

/** What a successful call left behind: for each commit the value that went in, if any did. */
export interface Outcome {
  steps: (Step | undefined)[]
  /** A handler's result, or the reply of an action with no commit. */
  data?: unknown
  /** What a list's reply holds beside its rows. */
  meta?: unknown
  /** How far an infinite query has come. */
  paging?: unknown
}

/** What goes into one step of a store, beside its facts. */
export interface Alongside {
  /** Runs when the facts have been applied, before anyone has heard of them. */
  work?: () => void
  /** The pending changes that it takes back. */
  rolledBack?: Change[]
}

/** What the cache needs of a store. */
export interface CacheHost extends CommitHost {
  readonly app: CommitHost['app'] & { readonly server: boolean }
  /** The same for a store's local instances. */
  readonly storeName: string
  /** Puts facts in order with those that have overtaken them, and applies them in one step. Gaps stay gaps. */
  learn: (facts: readonly (Fact | undefined)[], alongside?: Alongside) => (Ordered | undefined)[]
}

/** What the cache needs of a call. */
export interface CachedCall extends CommitCall {
  host: CacheHost
  settings: CommitCall['settings'] & { staleTime?: number, gcTime?: number, revalidate?: boolean }
  definition: CommitCall['definition'] & { meta?: unknown }
  /** The definition's and the call's headers, in lower case. They may choose a language, say. */
  variant: Fields
  revalidate?: boolean
  /** It is a read that no query has made. */
  isPlain?: boolean
}

export function originOf(call: CachedCall, { scope }: Commit, sentAt: number, askedAt = sentAt): Origin {
  const plainCall = call.isPlain ? call : undefined
  return { kind: call.read ? 'read' : 'write', operation: { ...call.operation, scope }, sentAt, askedAt, plainCall }
}

/** What a change put in. Its rows, and a list that is on show, are the store's own, so that a page holds each once. */
export function stepOf({ model, change: { mode, value }, rows: stored }: Ordered): Step {
  if (!stored) return { mode, value }
  const isOnShow = mode === 'set' && stored === model.list.top.rows() && !model.table.pendingRows.size
  if (isOnShow) return { mode, value: model.value.value }
  const rows = stored.map(row => row.confirmed).filter(fields => !!fields)
  if (mode !== 'add') return { mode, value: model.valueOf(settleArray(rows, model.list.shown.value)) }
  return { mode, value: Array.isArray(value) ? Object.freeze(rows) : rows[0] ?? value }
}

/** What the caller gets: the reply, or each model's committed value. */
export function returnValueOf({ commits, definition }: CachedCall, { steps, data, meta }: Outcome): unknown {
  if (!commits.length) return data
  const values = Object.fromEntries(commits.map(({ model }, index) => [model.name, steps[index]?.value]))
  return definition.meta ? { ...values, meta } : values
}
