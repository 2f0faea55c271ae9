import type { Logger } from '../base/logger'
import type { Ledger } from '../port/ledger'
import { emptyWebStorages, EPOCH_KEY, outdateStored, readEpoch } from './storage'
import type { PersistStorage } from './storage'

type App = Ledger['instance']['app']

/** What empties each storage that a loaded store has named. `persist()` brings the code, so other apps go without. */
export const emptiers = new Map<PersistStorage, (logger: Logger) => unknown>()

/** Ties an app's `resetStores()` to the device: to what is stored there, and to the other tabs. */
export class Logouts {
  /** The epoch that the app began in. */
  readonly firstEpoch = readEpoch()
  /** The last logout that the app has made or followed. */
  #epoch = this.firstEpoch

  constructor(private readonly app: App) {
    app.onReset.add(({ isFromOtherTab }) => {
      if (isFromOtherTab) return emptyWebStorages('sessionStorage')
      this.announce()
      // Also the data of stores that the app has not used.
      emptiers.forEach(empty => empty(app.logger))
    })
  }

  /** Outdates all that is stored, which the other tabs take for a logout. */
  announce(): void {
    outdateStored()
    this.#epoch = readEpoch()
  }

  /** Resets the app if another tab has logged out. An event still tells of one that `localStorage.clear()` erased. */
  follow(event?: StorageEvent): void {
    const announced = event?.key === EPOCH_KEY ? Number(event.newValue) : 0
    const isNew = Math.max(announced, readEpoch()) > this.#epoch
    this.#epoch = readEpoch()
    if (isNew) this.app.reset({ isFromOtherTab: true })
  }

  /** Follows other tabs as soon as the browser tells of them. A page in the history hears nothing until it is back. */
  listen(signal?: AbortSignal): void {
    globalThis.window?.addEventListener('storage', event => this.follow(event), { signal })
    globalThis.window?.addEventListener('pageshow', () => this.follow(), { signal })
  }
}

const byApp = new WeakMap<App, Logouts>()

export function logoutsOf(app: App): Logouts {
  if (!byApp.has(app)) byApp.set(app, new Logouts(app))
  return byApp.get(app)!
}
