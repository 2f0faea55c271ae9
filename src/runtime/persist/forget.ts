import type { Logger } from '../base/logger'
import type { AppContext } from '../store/app-context'
import { outdateStored, readEpoch } from './storage'
import type { PersistStorage } from './storage'

/** What empties each storage that a loaded store has named. `persist()` brings the code, so other apps go without. */
export const emptiers = new Map<PersistStorage, (logger: Logger) => unknown>()

const firstEpochs = new WeakMap<AppContext, number>()

/**
 * Makes `resetStores()` remove stored data, also that of stores which the app has not used. Returns the epoch that the
 * app began in.
 */
export function forgetOnReset(app: AppContext): number {
  if (firstEpochs.has(app)) return firstEpochs.get(app)!
  firstEpochs.set(app, readEpoch())
  app.onReset.add(() => {
    outdateStored()
    emptiers.forEach(empty => empty(app.logger))
  })
  return readEpoch()
}
