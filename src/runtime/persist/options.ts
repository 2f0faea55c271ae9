import type { Fields } from '../base/value'
import type { PersistStorage } from './storage'

export interface PersistOptions {
  /**
   * The models to store.
   *
   * @default all of them
   */
  models?: readonly string[]
  /**
   * Also stores the results that queries used last, with their `meta` and pages. A query shows its stored result at
   * once, while it asks the server. `max` is a number of results, and `maxAge` is in milliseconds.
   *
   * @default false; `true` means `{ max: 50, maxAge: 86_400_000 }`
   */
  queries?: boolean | { max?: number, maxAge?: number }
  /**
   * Where to store them. A function is only called in the browser.
   *
   * @default localStorage
   * @example
   * storage: () => sessionStorage
   */
  storage?: PersistStorage | (() => PersistStorage)
  /**
   * Raise it when stored data no longer fits the models.
   *
   * @default 1
   */
  version?: number
  /**
   * Turns the models of an older version, by name, into today's. Without it, older data is set aside.
   *
   * @example
   * migrate: ({ items }, from) => ({ lines: items })
   */
  migrate?(models: Fields, from: number): Fields
  /**
   * Shows other tabs' changes as they happen. Otherwise a tab takes them in when it next stores a change.
   *
   * @default false
   */
  sync?: boolean
  /**
   * With an async storage, leaves the changes that are unsaved when the page closes in `localStorage`, until the next
   * page has stored them. Turn it off if the storage encrypts.
   *
   * @default true
   */
  rescue?: boolean
}
