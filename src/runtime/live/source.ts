import type { MaybeRef } from 'vue'
import type { ParamValue } from '../base/value'
import type { Collection } from '../port/collection'

export type LiveParams = Record<string, MaybeRef<ParamValue | undefined>>

export interface PushOptions {
  /**
   * Names the parent that the rows belong to.
   *
   * @default the `params` of `useStoreLive`
   * @example
   * upsert(member, { params: { teamId: 7 } })
   */
  params?: LiveParams
}

/** What a source gets. Its functions never throw, and do nothing once `signal` has aborted. */
export interface LiveContext {
  /** Adds or changes rows. It takes a row, a part of one with its identifier, or an array, as the server sends them. */
  upsert: (rows: unknown, options?: PushOptions) => void
  /** Removes rows. It takes a row, an identifier, or an array. */
  remove: (rows: unknown, options?: PushOptions) => void
  /** Makes all the model's results stale. Call it when pushes may have been missed. */
  invalidate: () => void
  /** Aborts when the source has to end. */
  signal: AbortSignal
}

/** Connects to whatever brings the changes. It may be async, and may return a function that cleans up. */
export type LiveSource = (context: LiveContext) => unknown

export type LiveStatus = 'idle' | 'connecting' | 'open'

/** What a source of this library gets beyond its context. */
export interface Subscription {
  collection: Collection
  context: LiveContext
  /** Equal for subscriptions that would do the same with a push. */
  key: string
  /** Something may have changed since the rows were read, so the next opening of a stream has to catch up. */
  hasGap: boolean
  /** A source that calls this is not taken to be open just because it has returned. */
  setStatus: (status: LiveStatus) => void
  report: (error: unknown) => void
}

/** By their signals, so that a source which wraps another may pass it a context of its own. */
export const subscriptions = /* @__PURE__ */ new WeakMap<AbortSignal, Subscription>()
