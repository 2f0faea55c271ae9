import { EVENTS } from '@harlem/core'
import type { InternalStore } from '@harlem/core'
import { computed, onScopeDispose, shallowRef } from 'vue'
import type { ComputedRef, Ref } from 'vue'
import type { Fields } from '../base/value'
import { Ledger } from '../port/ledger'
import { emptiers, logoutsOf } from './forget'
import { recordWrites, serverEdits } from './handover'
import type { PersistOptions } from './options'
import { followPage } from './page-events'
import { Persistence } from './persistence'
import { emptyStorage } from './storage'
import type { PersistStorage } from './storage'
import { StoredResults } from './stored-results'

export type { PersistOptions } from './options'

/** What `persist()` adds to a store. */
export type Persisted = {
  /** Whether the models hold the stored data, or it is known that there is none. It is never true on the server. */
  restored: ComputedRef<boolean>
}

/** Stands in until first use, since a browser that forbids a storage throws when it is so much as named. */
function deferred(find: () => PersistStorage): PersistStorage {
  let found: PersistStorage | undefined
  function storage(): PersistStorage {
    found ??= find()
    return found
  }
  return {
    getItem: key => storage().getItem(key),
    setItem: (key, value) => storage().setItem(key, value),
    removeItem: key => storage().removeItem(key),
    getKeys: () => storage().getKeys?.() ?? [],
  }
}

/**
 * Keeps a store's models in the browser's storage. Nothing is read or written on the server.
 *
 * @example
 * createStore({ name: 'cart', model, extensions: [persist({ models: ['lines'], sync: true })] })
 */
export function persist(options: PersistOptions = {}): (store: InternalStore<Fields>) => Persisted {
  const { storage: given = () => window.localStorage, version = 1 } = options
  for (const [name, limit] of Object.entries(Object(options.queries) as Fields)) {
    const isValid = limit === undefined || (typeof limit === 'number' && limit >= 0)
    if (!isValid) throw new TypeError(`persist(): \`queries.${name}\` must be a number of 0 or more, and is ${limit}.`)
  }
  const storage = typeof given === 'function' ? deferred(given) : given
  if (globalThis.window && options.storage) emptiers.set(storage, logger => emptyStorage(storage, logger))

  function start(store: InternalStore<Fields>, ledger: Ledger, restored: Ref<boolean>): void {
    const persistence = new Persistence(ledger, storage, { ...options, version }, restored)
    const initial = ledger.values()
    let isHydrated = false
    // Extensions run before Harlem's hydration, which is the only mutation before the store is ready.
    const hydration = store.on(EVENTS.mutation.after, () => {
      isHydrated = true
    })
    store.once(EVENTS.store.ready, () => {
      hydration.dispose()
      const { firstEpoch } = logoutsOf(ledger.instance.app)
      followPage(persistence, ledger, options)
      persistence.start(isHydrated ? serverEdits(ledger, initial) : [], firstEpoch)
      ledger.whenHydrated(() => persistence.goLive())
      if (options.queries) storeResults(ledger)
    })
  }

  function storeResults(ledger: Ledger): void {
    const { app, scope } = ledger.instance
    const results = new StoredResults(ledger, storage, { ...options, version })
    app.onReset.add(results.reset)
    scope.run(() => onScopeDispose(() => app.onReset.delete(results.reset)))
    ledger.whenHydrated(() => results.goLive())
  }

  return (store) => {
    const ledger = new Ledger(store, options.models)
    const restored = shallowRef(false)
    const hasStorage = !!(globalThis.window || options.storage)

    if (import.meta.server !== false && ledger.instance.app.server) recordWrites(ledger)
    else if (hasStorage && !ledger.isAnonymous) start(store, ledger, restored)
    else {
      ledger.whenHydrated(() => {
        restored.value = true
      })
    }
    return { restored: computed(() => restored.value) }
  }
}
