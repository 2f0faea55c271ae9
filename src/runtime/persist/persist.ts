import { EVENTS } from '@harlem/core'
import type { InternalStore } from '@harlem/core'
import { computed, getCurrentInstance, onMounted, onScopeDispose, shallowRef } from 'vue'
import type { ComputedRef } from 'vue'
import type { Fields } from '../base/value'
import { useStage } from '../composables/locate'
import { instances } from '../store/instance'
import type { Instance } from '../store/instance'
import { confirmedValues } from './edits'
import { forgetOnReset, storages } from './forget'
import { recordWrites, serverEdits } from './handover'
import { Keeper } from './keeper'
import { EPOCH_KEY, readEpoch } from './storage'
import type { PersistStorage } from './storage'

export interface PersistOptions {
  /**
   * The models to store.
   *
   * @default all of them
   */
  models?: readonly string[]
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

/** What `persist()` adds to a store. */
export type Persisted = {
  /** Whether the models hold the stored data, or it is known that there is none. It is never true on the server. */
  restored: ComputedRef<boolean>
}

/** Stands in until first use, since a browser that forbids a storage throws when it is so much as named. */
function deferred(find: () => PersistStorage): PersistStorage {
  let found: PersistStorage | undefined
  const storage = () => found ??= find()
  return {
    getItem: key => storage().getItem(key),
    setItem: (key, value) => storage().setItem(key, value),
    removeItem: key => storage().removeItem(key),
    getKeys: () => storage().getKeys?.() ?? [],
  }
}

/** A local instance with no `id` is named by its place in the page, which the next page gives to another. */
function isAnonymous({ name, source }: Instance): boolean {
  return name.startsWith(`${source.config.name}#${getCurrentInstance()?.appContext.config.idPrefix || 'v'}-`)
}

/** Ties a keeper to its page and to the other tabs, for as long as its store lives. */
function connect(keeper: Keeper, { app, scope }: Instance, sync?: boolean): void {
  const listeners = new AbortController()
  const { signal } = listeners
  const channel = sync ? new BroadcastChannel(keeper.key) : undefined
  const update = () => void keeper.update()
  const reset = () => keeper.reset()
  keeper.onSave = () => channel?.postMessage(0)
  channel?.addEventListener('message', update)
  // Another tab's write to `localStorage` can become visible after its message has come.
  globalThis.window?.addEventListener('storage', ({ key }) => (key === EPOCH_KEY ? readEpoch() : sync && key === keeper.key) && update(), { signal })
  globalThis.window?.addEventListener('pagehide', () => keeper.leave(), { signal })
  globalThis.window?.addEventListener('pageshow', () => keeper.resume(), { signal })
  app.onReset.add(reset)
  scope.run(() => onScopeDispose(() => keeper.update().then(() => {
    app.onReset.delete(reset)
    listeners.abort()
    keeper.onSave = undefined
    channel?.close()
  })))
}

/** Waits for hydration, and for that of a lazily hydrated component which is the first to use the store. */
function whenHydrated({ app }: Instance, callback: () => void): void {
  let stage = useStage()()
  app.whenLive(() => stage === 'hydrating' ? onMounted(callback) : callback())
  stage = undefined
}

/**
 * Keeps a store's models in the browser's storage. Nothing is read or written on the server.
 *
 * @example
 * createStore({ name: 'cart', model, extensions: [persist({ models: ['lines'], sync: true })] })
 */
export function persist(options: PersistOptions = {}): (store: InternalStore<Fields>) => Persisted {
  const { storage: given = () => window.localStorage, version = 1 } = options
  const storage = typeof given === 'function' ? deferred(given) : given
  if (globalThis.window && options.storage) storages.add(storage)

  return (store) => {
    const instance = instances.get(store)!
    const kept = options.models ? Object.fromEntries(options.models.map(name => [name, instance.modelOf(name)])) : instance.models
    const restored = shallowRef(false)

    if (instance.app.server) recordWrites(instance, kept)
    else if (isAnonymous(instance) || !(globalThis.window || options.storage)) whenHydrated(instance, () => restored.value = true)
    else {
      const keeper = new Keeper(instance, kept, storage, { ...options, version }, restored)
      const initial = confirmedValues(instance.models)
      let hydrated = false
      // Extensions run before Harlem's hydration, which is the only mutation before the store is ready.
      const hydration = store.on(EVENTS.mutation.after, () => hydrated = true)
      store.once(EVENTS.store.ready, () => {
        hydration.dispose()
        const epoch = forgetOnReset(instance.app)
        connect(keeper, instance, options.sync)
        keeper.start(hydrated ? serverEdits(instance, initial) : [], epoch)
        whenHydrated(instance, () => keeper.goLive())
      })
    }
    return { restored: computed(() => restored.value) }
  }
}
