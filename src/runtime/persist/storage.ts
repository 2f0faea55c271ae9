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
export const asText = (item: unknown): string | null => item == null ? null : typeof item === 'string' ? item : JSON.stringify(item)

/** For work on a storage that may be full or forbidden, where the store's next update reports that or nothing depends on it. */
export function attempt<TResult>(work: () => TResult): TResult | undefined {
  try {
    return work()
  }
  catch {
    return undefined
  }
}

export const withWebStorage = <TResult>(work: (storage: Storage) => TResult, name: 'localStorage' | 'sessionStorage' = 'localStorage'): TResult | undefined =>
  attempt(() => work(window[name]))

export const readEpoch = (): number => Number(withWebStorage(local => local.getItem(EPOCH_KEY))) || 0

/** Makes the key exist, which tells a later reset that this origin has stored something. */
export const claimEpoch = (): void => withWebStorage(local => local.getItem(EPOCH_KEY) ? undefined : local.setItem(EPOCH_KEY, '0'))

/** Empties Web Storage of every store, used or not, and outdates what any other storage holds. It is over at once, as a logout may leave the page. */
export function outdateStored(): void {
  for (const name of ['localStorage', 'sessionStorage'] as const) {
    withWebStorage(storage => Object.keys(storage).forEach(key => key.startsWith(PREFIX) && storage.removeItem(key)), name)
  }
  withWebStorage(local => local.getItem(EPOCH_KEY) && local.setItem(EPOCH_KEY, `${Math.max(Date.now(), readEpoch() + 1)}`))
}

const turns = new WeakMap<PersistStorage, Promise<unknown>>()

/** Runs `work` after this tab's earlier work on the storage. */
export function inTurn(storage: PersistStorage, work: () => Promise<unknown>): Promise<unknown> {
  const turn = Promise.resolve(turns.get(storage)).then(work, work)
  turns.set(storage, turn)
  return turn
}
