import type { TemporaryIds } from '../base/temporary-ids'
import type { Fields } from '../base/value'
import type { Cache } from '../cache/cache'
import type { CacheHost, Outcome } from '../cache/outcome'
import type { Revalidation } from '../cache/revalidation'
import type { ActionResolvedApi } from '../http/request'
import type { TransportApp } from '../http/transport'
import type { Exchange } from '../http/tries'
import type { Change } from '../model/change'
import type { Model } from '../model/model'
import type { ActionDefaults } from './options'
import type { PackedList } from './unpack'

/** A finished call, as it travels from the server to the browser. */
export type CallRecord = { outcome: Outcome, age: number, error?: undefined } | { error: Error }

/** Where the component that makes a call stands. */
export type Stage = 'hydrating' | 'mounting' | 'mounted'

/** The link between a server render and the browser that takes it over. */
export interface Page {
  /** On the server: `read` is called when the page is complete. */
  record?: (key: string, label: string, read: () => CallRecord) => void
  /** In the browser: each page's packed lists, once. They must be filled before its state or records are read. */
  takeLists?: () => PackedList[][]
  /** In the browser: the record that answers a call, and whether the models hold its commits already. */
  find?: (key: () => string, stage?: Stage) => (CallRecord & { committed: boolean }) | undefined
  /** In the browser: lets records answer every call, until the returned function is called. */
  extendHydration?: () => () => void
  /** In the browser: whether a store's state in the page is that of a user who has logged out since. */
  isRevoked?: (store: string) => boolean
  /** In the browser: the scope that a model showed when the server was done. */
  scopeOf?: (model: string) => string | undefined
  /** In the browser: how an action stood when the server was done. */
  statusOf?: (store: string, action: string) => Error | 'success' | undefined
}

/** What actions need of their app. */
export interface ActionApp extends TransportApp {
  readonly options: { action?: ActionDefaults }
  readonly page: Page
  readonly temporaryIds: TemporaryIds
  readonly cache: Cache
  /** The running and waiting calls that someone waits for, each with its store. */
  readonly activity: Map<{ read?: boolean }, ActionHost>
  /** How often the stores have been reset. */
  readonly resets: number
  readonly isAbandoned: boolean
  /** Lets DevTools hear of each call of a source's function, which goes past `fetch`. */
  readonly onInvoke?: (request: ActionResolvedApi, exchange: Promise<Exchange>) => void
}

/** What actions need of their store. */
export interface ActionHost extends CacheHost {
  readonly app: ActionApp
  readonly name: string
  readonly revalidation: Revalidation
  /** Runs `work` as one step of the store, between the hooks and events of these changes. It confirms nothing. */
  transact: (changes: readonly (Change | undefined)[], work: () => void, rolledBack?: Change[]) => void
  modelOf: (name: string) => Model
  /** The models' mutations, which do nothing once `isOver` holds or the stores have been reset. */
  guardedModel: (isOver: () => boolean) => Fields
  /** Tells Harlem's listeners. */
  emit: (event: string, name: string, payload: unknown, result?: unknown) => void
}
