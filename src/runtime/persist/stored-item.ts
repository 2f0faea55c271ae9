import { copy, isPlain, own } from '../base/value'
import type { Contents } from '../port/contents'
import type { Ledger } from '../port/ledger'
import { check, decode, encode, NewerDataError } from './format'
import type { Envelope } from './format'
import type { PersistOptions } from './options'
import { asText, claimEpoch, readEpoch } from './storage'
import type { PersistStorage } from './storage'
import type { WriteLog } from './write-log'

/** What is stored under a store's key. */
export interface Saved extends Envelope, Contents {
  /** It changes with each write that other tabs should hear of. */
  stamp: number
  log?: WriteLog
}

/** Waits for the storage, and throws if the stores have been reset meanwhile. */
export async function unlessReset(work: unknown, signal: AbortSignal): Promise<unknown> {
  const result = await work
  signal.throwIfAborted()
  return result
}

/** One store's item in a storage, as this tab last read or wrote it. */
export class StoredItem {
  readonly asideKey: string
  /** Absent if the storage held nothing that could be used. */
  saved?: Saved
  /** The last reset that this tab has followed. */
  epoch = readEpoch()
  /** The storage holds data from before a reset. */
  mustWipe = false
  #text?: string | null

  constructor(
    readonly key: string,
    private readonly storage: PersistStorage,
    private readonly kept: Ledger['kept'],
    private readonly options: PersistOptions & { version: number },
  ) {
    this.asideKey = `${key}:aside`
  }

  get wasRead(): boolean {
    return this.#text !== undefined
  }

  get envelope(): Envelope {
    return { version: this.options.version, epoch: this.epoch }
  }

  /** Forgets what was read, after a reset. */
  forget(): void {
    this.epoch = readEpoch()
    this.#text = undefined
    this.saved = undefined
  }

  /** Notes that the storage holds this text, and that it is of no use. */
  ignore(text: string | null): void {
    this.#text = text
    this.saved = undefined
  }

  /** Takes in what the storage holds, and returns it if it is news. Throws if it cannot be used. */
  take(text: string | null, { willWrite }: { willWrite: boolean }): Saved | undefined {
    // Once `localStorage` is cleared, new tabs know of no reset, and what they store is not from before it.
    this.epoch = Math.min(this.epoch, readEpoch())
    if (text === this.#text) return undefined
    const saved = text === null || this.mustWipe ? undefined : decode<Saved>(text)
    if (!saved || saved.epoch < this.epoch) {
      this.mustWipe ||= !!saved
      this.ignore(null)
      return undefined
    }
    // Another tab has only stored what its page came with. That can wait until this tab writes.
    const isQuiet = this.wasRead && saved.stamp === (this.saved?.stamp ?? 0)
    if (isQuiet && !willWrite) return undefined

    const migrated = this.#migrated(saved)
    const { models } = migrated
    if (!isPlain(models)) throw new Error('it holds no models, or `migrate` returned none')
    check(Object.values(this.kept).filter(model => Object.hasOwn(models, model.name)), models)
    this.#text = text
    this.saved = migrated
    return migrated
  }

  async write(content: Omit<Saved, keyof Envelope>, signal: AbortSignal): Promise<void> {
    const saved = { ...this.envelope, ...content }
    const text = encode(saved)
    claimEpoch()
    await unlessReset(this.storage.setItem(this.key, text), signal)
    this.#text = text
    this.saved = saved
  }

  /** Keeps a text that cannot be used, beside those that were set aside before. */
  async setAside(text: string, signal: AbortSignal): Promise<void> {
    const { storage, asideKey } = this
    const earlier = asText(await unlessReset(storage.getItem(asideKey), signal))
    if (earlier?.includes(text)) return
    await unlessReset(storage.setItem(asideKey, earlier ? `${earlier}\n${text}` : text), signal)
  }

  wipe(): unknown[] {
    return [this.key, this.asideKey].map(key => this.storage.removeItem(key))
  }

  #migrated(saved: Saved): Saved {
    const { version, migrate } = this.options
    if (saved.version === version) return saved
    if (saved.version > version) throw new NewerDataError(`it has the newer version ${saved.version}`)
    const hasGoneBack = !!this.saved && saved.version < this.saved.version
    if (hasGoneBack || !migrate) throw new Error(`it has the older version ${saved.version}`)
    return { ...saved, models: own(migrate(copy(saved.models), saved.version)), log: undefined }
  }
}
