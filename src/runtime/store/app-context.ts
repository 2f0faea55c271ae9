import { createInstance } from '@harlem/core'
import type { EventBus, HarlemPlugin } from '@harlem/core'
import { shallowReactive } from 'vue'
import type { App as VueApp } from 'vue'
import type { ActionApp, Page } from '../action/host'
import type { ActionDefaults } from '../action/options'
import type { ViewClone } from '../base/constants'
import { createLogger } from '../base/logger'
import type { Logger } from '../base/logger'
import { TemporaryIds } from '../base/temporary-ids'
import { Cache } from '../cache/cache'
import type { Dependent } from '../cache/revalidation'
import type { RequestConfig } from '../http/config'
import type { Endpoints } from '../http/credentials'
import { browserFetch } from '../http/csrf'
import { createRefresher } from '../http/refresh'
import type { Fetch } from '../http/send'

/** The options that every store of an app follows. */
export interface StoreOptions {
  /** Defaults for every action. A definition beats them, and a call beats the definition. */
  action?: ActionDefaults
  model?: {
    /**
     * The field that identifies a row, where neither the model nor its shape names one.
     *
     * @default 'id'
     */
    identifier?: string
  }
  view?: {
    /** Gives every resolver a copy that it may sort or change. */
    clone?: ViewClone
  }
  /**
   * A level on consola's scale: -999 is silent, 0 logs errors, 1 warnings too, and 4 each call.
   *
   * @default 1
   */
  logger?: number
}

/** How an app is tied to what hosts it. */
export interface AppEnvironment {
  options?: StoreOptions
  endpoints?: Endpoints
  server?: boolean
  /** Whether results are fetched again after a write. */
  revalidates?: boolean
  vueApp?: VueApp
  fetch?: Fetch
  page?: Page
  /** Runs a callback, synchronously, in the host's own context. */
  enter?: (callback: () => void) => void
  /** Runs a callback in the browser once hydration is over, and on the server never. */
  whenLive?: (callback: () => void) => void
}

/** Why the stores are reset. */
export interface Reset {
  /** Another tab has logged out, and has seen to what the tabs share. */
  isFromOtherTab?: boolean
}

/** The app whose `run` is on the stack. It is never set across an `await`. */
let entered: AppContext | undefined

export const enteredApp = (): AppContext | undefined => entered

/** What the stores of one app share. */
export abstract class AppContext implements ActionApp {
  readonly server: boolean
  readonly revalidates: boolean
  readonly options: StoreOptions
  readonly endpoints?: Endpoints
  readonly logger: Logger
  readonly fetch: Fetch
  readonly page: Page
  readonly whenLive: (callback: () => void) => void
  readonly config: RequestConfig = {}
  readonly harlem = createInstance()
  /** The one under `harlem` and its stores. */
  bus!: EventBus
  readonly refresher = createRefresher()
  readonly temporaryIds = new TemporaryIds()
  readonly cache = new Cache()
  readonly dependents = new Set<Dependent>()
  readonly activity: ActionApp['activity'] = shallowReactive(new Map())
  /** What must let go of the past when the stores are reset. It runs before they are. */
  readonly onReset = new Set<(cause: Reset) => void>()
  /** How often the stores have been reset. */
  resets = 0
  /** The visitor of a server render has left, so no one waits for its reads. */
  isAbandoned = false

  constructor(private readonly environment: AppEnvironment = {}) {
    this.server = !!environment.server
    this.revalidates = environment.revalidates ?? true
    this.options = environment.options ?? {}
    this.endpoints = environment.endpoints
    this.logger = createLogger(this.options.logger)
    this.fetch = environment.fetch ?? browserFetch
    this.page = environment.page ?? {}
    this.whenLive = environment.whenLive ?? (callback => callback())
    // Harlem announces no store before its first install.
    this.use([(_, bus) => {
      this.bus = bus
    }])
  }

  /** Ends every call, and returns every store to its start. */
  abstract reset(cause?: Reset): void

  /** Installs Harlem plugins. They hear every store of the app. */
  use(plugins: HarlemPlugin[]): void {
    // Harlem only hands the Vue app on to the plugins, and outside Nuxt there is none.
    this.harlem.createVuePlugin({ plugins }).install!(this.environment.vueApp!)
  }

  run<TResult>(work: () => TResult): TResult {
    const outer = entered
    let outcome: { value: TResult } | { error: unknown } | undefined
    const callback = () => {
      // eslint-disable-next-line @typescript-eslint/no-this-alias -- this is the point of the method
      entered = this
      // On the server, Nuxt turns what is thrown into a rejection.
      try {
        outcome = { value: work() }
      }
      catch (error) {
        outcome = { error }
      }
      entered = outer
    }
    if (this.environment.enter && outer !== this) this.environment.enter(callback)
    else callback()
    if ('error' in outcome!) throw outcome.error
    return outcome!.value
  }
}
