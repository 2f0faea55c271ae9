import type { Logger } from '../base/logger'

/** `localStorage`, an unstorage instance, or anything else with these methods. Each may be async. */
export interface PersistStorage {
  getItem: (key: string) => unknown
  setItem: (key: string, value: string) => unknown
  removeItem: (key: string) => unknown
  /** Lets `resetStores()` also remove the data of stores that this tab has not used. */
  getKeys?: () => string[] | Promise<string[]>
}

/** Every key of a store starts with this. */
export const PREFIX = 'shapestore:'

/** In `localStorage`: when the stores were last reset, in any tab. Data from before that is never restored. */
export const EPOCH_KEY = 'shapestore-reset'

/** unstorage parses what looks like JSON. */
export function asText(item: unknown): string | null {
  if (item == null) return null
  return typeof item === 'string' ? item : JSON.stringify(item)
}

/** For a storage that may be full or forbidden, where the store's next update reports that or nothing depends on it. */
export function attempt<TResult>(work: () => TResult): TResult | undefined {
  try {
    return work()
  }
  catch {
    return undefined
  }
}

export function withLocalStorage<TResult>(work: (local: Storage) => TResult): TResult | undefined {
  return attempt(() => work(window.localStorage))
}

export const readEpoch = (): number => Number(withLocalStorage(local => local.getItem(EPOCH_KEY))) || 0

/** Makes the key exist, which tells a later reset that this origin has stored something. */
export function claimEpoch(): void {
  withLocalStorage(local => local.getItem(EPOCH_KEY) || local.setItem(EPOCH_KEY, '0'))
}

export function emptyWebStorages(...names: ('localStorage' | 'sessionStorage')[]): void {
  for (const name of names) {
    attempt(() => Object.keys(window[name]).filter(key => key.startsWith(PREFIX))
      .forEach(key => window[name].removeItem(key)))
  }
}

/**
 * Empties Web Storage of every store, used or not, and outdates what any other storage holds. It is over at once, as a
 * logout may leave the page.
 */
export function outdateStored(): void {
  emptyWebStorages('localStorage', 'sessionStorage')
  const epoch = Math.max(Date.now(), readEpoch() + 1)
  withLocalStorage(local => local.getItem(EPOCH_KEY) && local.setItem(EPOCH_KEY, String(epoch)))
}

const turns = /* @__PURE__ */ new WeakMap<PersistStorage, Promise<unknown>>()

/** Runs `work` after this tab's earlier work on the storage. */
export function inTurn(storage: PersistStorage, work: () => Promise<unknown>): Promise<unknown> {
  const turn = Promise.resolve(turns.get(storage)).then(work, work)
  turns.set(storage, turn)
  return turn
}

/** Removes every store's data from a storage that lists its keys. */
export function emptyStorage(storage: PersistStorage, logger: Logger): Promise<unknown> {
  async function removeAll(): Promise<void> {
    for (const key of await storage.getKeys?.() ?? []) {
      if (key.startsWith(PREFIX)) await storage.removeItem(key)
    }
  }
  return inTurn(storage, async () => logger.guard('Removing stored data', removeAll))
}
