import type { Logger } from '../base/logger'
import type { Fields } from '../base/value'
import type { createRefresher } from '../http/refresh'
import type { Fetch } from '../http/send'
import type { Change } from '../model/change'
import type { Mode } from '../model/definition'
import type { Model } from '../model/model'
import type { Tagged } from './cache'
import type { ActionDefaults, RequestConfig } from './options'
import type { TemporaryIds } from './temporary-ids'

/** What a successful call left behind: for each commit the value that went in, if any did. */
export interface Outcome {
  steps: ({ mode: Mode, value: unknown } | undefined)[]
  /** A handler's result, or the reply of an action with no commit. */
  data?: unknown
  /** What a query keeps with its result. */
  meta?: unknown
}

/** A finished call, as it travels from the server to the browser. */
export type CallRecord = { outcome: Outcome, age: number, error?: undefined } | { error: Error }

/** Where the component that makes a call stands. */
export type Stage = 'hydrating' | 'mounting' | 'mounted'

/** The link between a server render and the browser that takes it over. */
export interface Page {
  /** On the server: `read` is called when the page is complete. */
  record?: (key: string, label: string, read: () => CallRecord) => void
  /** In the browser: the record that answers a call, and whether the models hold its commits already. */
  find?: (key: () => string, stage?: Stage) => (CallRecord & { committed: boolean }) | undefined
  /** In the browser: lets records answer every call, until the returned function is called. */
  extendHydration?: () => () => void
  /** In the browser: how an action stood when the server was done. */
  statusOf?: (store: string, action: string) => Error | 'success' | undefined
}

/** What actions need of their app. */
export interface ActionApp {
  readonly server: boolean
  readonly options: { action?: ActionDefaults }
  readonly config: RequestConfig
  readonly logger: Logger
  readonly fetch: Fetch
  readonly page: Page
  readonly refresher: ReturnType<typeof createRefresher>
  readonly temporaryIds: TemporaryIds
  readonly tagged: Tagged
  /** How often the stores have been reset. */
  readonly resets: number
  /** Runs user code with this app as the current one. */
  run: <TResult>(work: () => TResult) => TResult
}

/** One atomic step of a store. */
export interface Write {
  /** Changes to apply for good. */
  confirm?: Change[]
  /** Optimistic changes to show from now on. */
  hold?: Change[]
  /** Optimistic changes to take back. */
  drop?: Change[]
  /** Optimistic changes, of any store, whose values have been rewritten. */
  redo?: Change[]
}

/** What actions need of their store. */
export interface ActionHost {
  readonly app: ActionApp
  readonly name: string
  /** Differs from `name` for a local instance. */
  readonly storeName: string
  readonly view: Fields
  modelOf: (name: string) => Model
  /** The models' mutations, which do nothing once `isOver` holds or the stores have been reset. */
  guardedModel: (isOver: () => boolean) => Fields
  write: (write: Write) => void
  /** Tells Harlem's listeners. */
  emit: (event: string, name: string, payload: unknown, result?: unknown) => void
}
