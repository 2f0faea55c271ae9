import type { Fields } from '../base/value'
import { originOf } from '../composables/locate'
import { browserFetch } from '../http/csrf'
import { localChange } from '../model/describe'
import { EPOCH_KEY, withLocalStorage } from '../persist/storage'
import { App } from '../store/app'
import type { StoreOptions } from '../store/app'
import { findAppWith } from '../store/current-app'
import { createScript } from './script'
import type { Reply, TestRequest } from './script'

export interface TestAppOptions extends StoreOptions {
  /**
   * Sends a request that has no scripted reply to the network, and leaves retries on. Otherwise it fails with a 404
   * that names it.
   *
   * @default false
   */
  network?: boolean
  /**
   * Fetches results again after a write, as the app does. A fixed script would undo the write, so turn it on only
   * where the replies follow the writes.
   *
   * @default the value of `network`
   */
  revalidate?: boolean
}

type Seed<TStore extends { model: object }> = {
  [TName in keyof TStore['model']]?: TStore['model'][TName] extends { set: (value: infer TValue) => void }
    ? TValue
    : never
}

export interface TestApp {
  /** Sets models, without their hooks. */
  seed: <TStore extends { model: object }>(store: TStore, models: Seed<TStore>) => void
  /**
   * Scripts the reply to a route, whose path may leave out the endpoint's. A later one for the same route wins.
   *
   * @example
   * app.reply('GET /books/:id', ({ params }) => ({ id: Number(params.id), title: 'Dune' }))
   * app.reply('DELETE /books/:id', { message: 'In use' }, { status: 409 })
   */
  reply: (route: string, reply?: Reply, init?: ResponseInit) => void
  /** Every request so far, in order. */
  readonly requests: readonly TestRequest[]
  /** Ends the app's calls and queries, removes what it has persisted, and gives the stores back to the previous app. */
  dispose: () => void
}

let active: TestApp | undefined

/**
 * Gives every store a fresh start, in an app of its own. It ends the previous test app, so a call in `beforeEach` is
 * all that is needed. Under `@nuxt/test-utils` it starts from the module's options and `configureStores()`.
 */
export function createTestApp({ network = false, revalidate = network, ...options }: TestAppOptions = {}): TestApp {
  active?.dispose()
  const previous = findAppWith((): App => app)
  const host = previous?.()
  const action = { ...host?.options.action, ...!network && { retry: 0 }, ...options.action }
  const { fetch, reply, requests } = createScript(action.endpoint, network ? browserFetch : undefined)
  const app = new App({ fetch, revalidates: revalidate, options: { ...host?.options, ...options, action } })
  Object.assign(app.config, host?.config)

  const testApp: TestApp = {
    reply,
    requests,
    seed(store, models) {
      const { source, locate, fixed } = originOf(store)
      const instance = (fixed ? locate() : app.instanceOf(source)).value
      instance.learn(Object.entries(models as Fields).map(([name, value]) => ({
        change: localChange(instance.modelOf(name), 'set', value, { silent: true }),
      })))
    },
    dispose() {
      if (active !== testApp) return
      active = undefined
      app.onReset.forEach(listener => listener({}))
      app.stores.forEach(({ value }) => value.dispose())
      // The next test may put data of any age into the storage.
      withLocalStorage(local => local.removeItem(EPOCH_KEY))
      findAppWith(previous)
    },
  }
  active = testApp
  return testApp
}
