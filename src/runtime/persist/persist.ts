import { EVENTS } from '@harlem/core'
import type { InternalStore } from '@harlem/core'
import { computed, getCurrentInstance, onMounted, shallowRef } from 'vue'
import type { ComputedRef, Ref } from 'vue'
import type { Fields } from '../base/value'
import { useStage } from '../composables/stage'
import { instances } from '../store/instance'
import type { Instance } from '../store/instance'
import { confirmedValues } from './contents'
import type { Models } from './contents'
import { emptiers, logoutsOf } from './forget'
import { recordWrites, serverEdits } from './handover'
import type { PersistOptions } from './options'
import { followPage } from './page-events'
import { Persistence } from './persistence'
import { emptyStorage } from './storage'
import type { PersistStorage } from './storage'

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

/** A local instance with no `id` is named by its place in the page, which the next page gives to another. */
function isAnonymous({ name, source }: Instance): boolean {
  return name.startsWith(`${source.config.name}#${getCurrentInstance()?.appContext.config.idPrefix || 'v'}-`)
}

/** Waits for hydration, and for that of a lazily hydrated component which is the first to use the store. */
function whenHydrated({ app }: Instance, callback: () => void): void {
  let stage = useStage()()
  app.whenLive(() => stage === 'hydrating' ? onMounted(callback) : callback())
  stage = undefined
}

function keptModels({ models, modelOf }: Instance, names: PersistOptions['models']): Models {
  return names ? Object.fromEntries(names.map(name => [name, modelOf(name)])) : models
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
  if (globalThis.window && options.storage) emptiers.set(storage, logger => emptyStorage(storage, logger))

  function start(store: InternalStore<Fields>, instance: Instance, kept: Models, restored: Ref<boolean>): void {
    const persistence = new Persistence(instance, kept, storage, { ...options, version }, restored)
    const initial = confirmedValues(instance.models)
    let isHydrated = false
    // Extensions run before Harlem's hydration, which is the only mutation before the store is ready.
    const hydration = store.on(EVENTS.mutation.after, () => {
      isHydrated = true
    })
    store.once(EVENTS.store.ready, () => {
      hydration.dispose()
      const { firstEpoch } = logoutsOf(instance.app)
      followPage(persistence, instance, options)
      persistence.start(isHydrated ? serverEdits(instance, initial) : [], firstEpoch)
      whenHydrated(instance, () => persistence.goLive())
    })
  }

  return (store) => {
    const instance = instances.get(store)!
    const kept = keptModels(instance, options.models)
    const restored = shallowRef(false)
    const hasStorage = !!(globalThis.window || options.storage)

    if (import.meta.server !== false && instance.app.server) recordWrites(instance, kept)
    else if (hasStorage && !isAnonymous(instance)) start(store, instance, kept, restored)
    else {
      whenHydrated(instance, () => {
        restored.value = true
      })
    }
    return { restored: computed(() => restored.value) }
  }
}
