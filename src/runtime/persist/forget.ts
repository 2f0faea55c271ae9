import type { App } from '../store/app'
import { inTurn, outdateStored, PREFIX } from './storage'
import type { PersistStorage } from './storage'

/** The storages of every store whose module has been loaded in this tab. */
export const storages = new Set<PersistStorage>()

const guarded = new WeakSet<App>()

/** Makes `resetStores()` remove stored data, also that of stores which the app has not used. */
export function forgetOnReset(app: App): void {
  if (guarded.has(app)) return
  guarded.add(app)
  app.onReset.add(() => {
    outdateStored()
    storages.forEach(storage => inTurn(storage, async () => app.logger.guard('Removing stored data', async () => {
      for (const key of await storage.getKeys?.() ?? []) {
        if (key.startsWith(PREFIX)) await storage.removeItem(key)
      }
    })))
  })
}
