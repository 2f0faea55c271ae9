import type { App } from '../store/app'
import { inTurn, outdateStored, PREFIX, readEpoch } from './storage'
import type { PersistStorage } from './storage'

/** The storages of every store whose module has been loaded in this tab. */
export const storages = new Set<PersistStorage>()

const firstEpochs = new WeakMap<App, number>()

/** Makes `resetStores()` remove stored data, also that of stores which the app has not used. Returns the epoch that the app began in. */
export function forgetOnReset(app: App): number {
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
