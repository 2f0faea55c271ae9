import { onScopeDispose } from 'vue'
import type { AppContext } from '../store/app-context'
import { EPOCH_KEY, inTurn, outdateStored, PREFIX, readEpoch } from './storage'
import type { PersistStorage } from './storage'

/** The storages of every store whose module has been loaded in this tab. */
export const storages = new Set<PersistStorage>()

const firstEpochs = new WeakMap<AppContext, number>()

/** Makes `resetStores()` remove stored data, also that of stores which the app has not used. Returns the epoch that the app began in. */
export function forgetOnReset(app: AppContext): number {
  if (firstEpochs.has(app)) return firstEpochs.get(app)!
  firstEpochs.set(app, readEpoch())
  app.onReset.add(() => {
    outdateStored()
    storages.forEach(storage => inTurn(storage, async () => app.logger.guard('Removing stored data', async () => {
      for (const key of await storage.getKeys?.() ?? []) {
        if (key.startsWith(PREFIX)) await storage.removeItem(key)
      }
    })))
  })
  return readEpoch()
}

/** While the current scope lives, hears of another tab's reset whose record `localStorage.clear()` has erased. */
export function onErasedReset(callback: () => void): void {
  function hear({ key, newValue }: StorageEvent): void {
    if (key === EPOCH_KEY && Number(newValue) > readEpoch()) callback()
  }
  globalThis.window?.addEventListener('storage', hear)
  onScopeDispose(() => globalThis.window?.removeEventListener('storage', hear))
}
