import type { ActionResponse } from '../http/reply'
import type { Change } from '../model/change'
import type { Entry } from './cache'
import type { Stage } from './host'
import type { Job } from './lanes'
import type { ActionCallOptions } from './options'

/** A reply that has been checked and is ready to commit. `changes` has one place for each commit. */
export interface Loaded {
  changes: (Change | undefined)[]
  response: ActionResponse
  /** The reply after `transformer.response`. */
  data: unknown
  meta?: unknown
  /** How old the oldest part of it is, in milliseconds. */
  age?: number
}

/** Fetches one reply for the call, with some of its options replaced. */
export type LoadPage = (overrides?: ActionCallOptions) => Promise<Loaded>

/** What a composable adds to a call. */
export interface Via {
  stage?: Stage
  /** Runs when the call's job is known. */
  prepared?: (job: Job) => void
  /** Runs unless the call is blocked. */
  accepted?: () => void
  /** Runs when an accepted call has ended. */
  ended?: () => void
  query?: {
    /** The cached result to fill. */
    entry: Entry
    /** Sets apart results that are not those of one plain request. */
    variant?: string
    load?: (loadPage: LoadPage) => Promise<Loaded>
  }
}
