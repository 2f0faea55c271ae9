import type { ViewClone } from '../base/constants'
import type { Model } from '../model/model'

/** What a view needs of its store. */
export interface ViewHost {
  modelOf: (name: string) => Model
  clone?: ViewClone
  /** Runs code in the store's effect scope. */
  scoped: <TResult>(work: () => TResult) => TResult
  /** Runs a callback in the browser, once hydration is over. On the server it never runs. */
  whenLive: (callback: () => void) => void
  /** Runs a callback each time that the store has been reset. */
  onReset: (callback: () => void) => void
}
