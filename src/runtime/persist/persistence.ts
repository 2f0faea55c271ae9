import type { Ref } from 'vue'
import { messageOf } from '../base/errors'
import { mapValues } from '../base/value'
import { defaultOf } from '../model/describe'
import type { Reset } from '../store/app-context'
import type { Instance } from '../store/instance'
import { confirmedValues, sameContents, withModels } from './contents'
import type { Contents, Models } from './contents'
import { checkEdits, observeEdits, replacements, replay } from './edits'
import type { Edit } from './edits'
import { logoutsOf } from './forget'
import { NewerDataError } from './format'
import type { PersistOptions } from './options'
import { Rescue } from './rescue'
import { Restorer } from './restore'
import { asText, attempt, claimEpoch, inTurn, PREFIX, readEpoch } from './storage'
import type { PersistStorage } from './storage'
import { StoredItem, unlessReset } from './stored-item'
import { appended, isWrite, logOf, needsLog, observeSilentWrites, writesSince } from './write-log'
import type { MissedWrites } from './write-log'

/**
 * Decides when one store's models are read from a storage and written to it.
 *
 * The true values are `base` with the `unsaved` edits applied. A write first reads, and if another tab has been there,
 * takes its data as the new base. So neither a slow restore nor a second tab overwrites anything. A model that a query
 * fills is the exception: it keeps its rows, and takes the other tabs' writes from the log.
 */
export class Persistence {
  readonly key: string
  /** Runs after each write that other tabs should hear of. */
  onSave?: () => void

  readonly #item: StoredItem
  readonly #restorer: Restorer
  #rescue?: Rescue
  #isAsync = false

  #base: Contents
  #unsaved: Edit[] = []
  #missed: MissedWrites = []
  /** Why the models do not show `base` yet. */
  #behind?: 'read' | 'reset'

  /** Hydration is over, so stored data may show. */
  #isLive = false
  /** The first read has ended, well or not. */
  #isSettled = false
  /** The page is going away, so edits go to the rescue storage. */
  #isLeaving = false
  /** The models' own `reset` is about to come, and is not to be stored. */
  #isResetting = false
  #isFailing = false
  #queued?: Promise<unknown>
  /** Ends the work that began before a reset. */
  #untilReset = new AbortController()

  constructor(
    private readonly instance: Instance,
    private readonly kept: Models,
    private readonly storage: PersistStorage,
    private readonly options: PersistOptions & { version: number },
    private readonly restored: Ref<boolean>,
  ) {
    this.key = PREFIX + encodeURIComponent(instance.name)
    this.#item = new StoredItem(this.key, storage, kept, options)
    this.#restorer = new Restorer(instance, kept)
    this.#base = { models: confirmedValues(kept) }
  }

  /** A synchronous storage is read at once, so that route middleware finds its data. */
  start(edits: Edit[], epochOfEdits: number): void {
    const { instance, kept, storage } = this
    this.#unsaved = edits
    if (edits.length) this.#item.epoch = epochOfEdits
    observeEdits(instance.models, kept, edit => this.#add(edit))
    instance.scope.run(() => observeSilentWrites(instance, kept, edit => this.#add(edit)))
    // If this fails, the update meets the same failure and deals with it.
    attempt(() => {
      const probe = storage.getItem(this.#item.asideKey)
      this.#isAsync = typeof Object(probe).then === 'function'
      const rescueStorage = this.#isAsync ? undefined : storage
      if (this.options.rescue !== false) this.#rescue = new Rescue(`${this.key}:unsaved`, rescueStorage)
      if (this.#isAsync) return Promise.resolve(probe).catch(() => {})
      this.#take(asText(storage.getItem(this.key)))
      this.#takeRescued()
      this.#isSettled = true
    })
    this.update()
  }

  /** Lets stored data into the models. Before this it would differ from the server's HTML. */
  goLive(): void {
    this.#isLive = true
    this.#show()
  }

  /** Brings the storage and the models into step. All the calls of one tick share one update. */
  update(): Promise<unknown> {
    const { signal } = this.#untilReset
    this.#queued ??= inTurn(this.storage, async () => {
      // A reset has queued its own update, behind the removal of every stored key.
      if (signal.aborted) return
      this.#queued = undefined
      const hasWork = this.instance.scope.active || this.#unsaved.length > 0 || this.#item.mustWipe
      if (!hasWork) return
      const locks = this.#isAsync && globalThis.navigator?.locks
      try {
        await (locks ? locks.request(this.key, () => this.#exchange(signal)) : this.#exchange(signal))
        this.#isFailing = false
      }
      catch (error) {
        if (!signal.aborted) this.#fail(error)
      }
      this.#isSettled = true
      this.#show()
    })
    return this.#queued
  }

  /** Lets go of everything from before a reset, and removes it from the storage unless another tab has. */
  reset({ isFromOtherTab }: Reset): void {
    this.#untilReset.abort()
    this.#untilReset = new AbortController()
    this.#queued = undefined
    if (!isFromOtherTab && !readEpoch()) {
      claimEpoch()
      logoutsOf(this.instance.app).announce()
    }
    this.#startOver()
    this.#behind = undefined
    this.#isResetting = true
    queueMicrotask(() => {
      this.#isResetting = false
    })
    // A synchronous storage is empty from here on. If this fails, the update tries again.
    if (!isFromOtherTab) this.#item.mustWipe = this.#isAsync || !attempt(() => this.#item.wipe())
    this.update()
  }

  /** An async write does not outlive its page, so the unsaved edits are left where any tab's next update finds them. */
  leave(): void {
    this.#isLeaving = true
    const edits = this.#unsaved.filter(edit => !edit.quiet)
    if (edits.length && this.#rescue?.add({ ...this.#item.envelope, edits })) this.#unsaved = []
  }

  /** The page has come back from the browser's history. */
  resume(): void {
    this.#isLeaving = false
    this.update()
  }

  #add(edit: Edit): void {
    if (this.#restorer.isRestoring) return
    if (this.#isResetting && edit.mode === 'reset' && !this.#unsaved.length) return
    // A storage that keeps failing must not keep every old value alive.
    const replacesEarlier = this.#isFailing && edit.mode === 'set'
    if (replacesEarlier) this.#unsaved = this.#unsaved.filter(({ name }) => name !== edit.name)
    if (this.#isLeaving && !this.#unsaved.length) queueMicrotask(() => this.leave())
    this.#unsaved.push(edit)
    this.update()
  }

  async #exchange(signal: AbortSignal): Promise<void> {
    const item = this.#item
    const text = asText(await unlessReset(this.storage.getItem(this.key), signal))
    // The event that tells of another tab's logout may be late, and nothing of that user may be stored again.
    logoutsOf(this.instance.app).follow()
    signal.throwIfAborted()
    try {
      this.#take(text)
    }
    catch (error) {
      const { wasRead } = item
      // A newer release is running in another tab. Its data stays where it is.
      const isOutdated = wasRead && error instanceof NewerDataError
      if (isOutdated) throw new Error(`${error.message}; reload the page`, { cause: error })
      await this.#setAside(text!, error, signal)
      // Something has overwritten this tab's data, which goes back in. Other tabs' queries take that for no write.
      if (wasRead) this.#unsaved = replacements(this.kept, this.#contents()).map(edit => ({ ...edit, read: true }))
      item.ignore(text)
    }
    if (item.mustWipe) {
      await unlessReset(Promise.all(item.wipe()), signal)
      item.mustWipe = false
    }
    try {
      this.#takeRescued()
    }
    catch (error) {
      await this.#setAside(this.#rescue!.read()!, error, signal)
      this.#rescue!.clear()
    }
    this.#show()
    if (this.#unsaved.length) await this.#save(signal)
  }

  async #save(signal: AbortSignal): Promise<void> {
    const { saved } = this.#item
    const edits = new Set(this.#unsaved)
    const contents = this.#contents()
    const isLogged = needsLog(this.instance)
    const writes = isLogged ? this.#unsaved.filter(isWrite) : []
    // A write to the server may be about a row that only another tab holds.
    if (!sameContents(contents, saved) || writes.some(edit => edit.request)) {
      const news = this.#unsaved.filter(edit => !edit.quiet)
      const stamp = news.length ? Math.random() : saved?.stamp ?? 0
      const log = isLogged ? appended(logOf(saved), writes, this.kept) : undefined
      for (const edit of news) edit.stamp = stamp
      const { models, scopes } = contents
      await this.#item.write({ stamp, models, ...scopes && { scopes }, ...log && { log } }, signal)
      if (news.length) this.onSave?.()
    }
    this.#base = contents
    this.#unsaved = this.#unsaved.filter(edit => !edits.has(edit))
  }

  /** Makes what the storage holds the base, if it is new. Throws if it cannot be used. */
  #take(text: string | null): void {
    const item = this.#item
    if (readEpoch() > item.epoch) {
      this.#startOver()
      this.#behind = 'reset'
    }
    const seen = item.wasRead && needsLog(this.instance) && logOf(item.saved)
    const saved = item.take(text, { willWrite: this.#unsaved.length > 0 })
    if (!saved) return
    this.#base = { models: { ...this.#base.models, ...saved.models }, scopes: saved.scopes }
    this.#behind ??= 'read'
    this.#unsaved = this.#unsaved.filter(this.#isUnsaved)
    if (seen) this.#missed.push(...attempt(() => this.#checked(writesSince(seen, logOf(saved)))) ?? [undefined])
  }

  #checked(writes: MissedWrites): MissedWrites {
    const edits = writes.filter(edit => !!edit)
    if (edits.length) checkEdits(this.instance.models, this.kept, this.#base, edits)
    return writes
  }

  /** Takes over the edits that a closing page could not save. Throws if they cannot be used. */
  #takeRescued(): void {
    if (this.#isLeaving) return
    const edits = this.#rescue?.take(this.#item.envelope, edits => this.#checked(edits)).filter(this.#isUnsaved)
    if (!edits?.length) return
    this.#unsaved = [...edits, ...this.#unsaved]
    this.#behind ??= 'read'
    if (this.#isSettled) this.#missed.push(...edits.filter(isWrite))
  }

  /** A write that never answered may have landed all the same. */
  readonly #isUnsaved = ({ stamp }: Edit) => !stamp || stamp !== this.#item.saved?.stamp

  #contents(): Contents {
    if (!this.#behind) return withModels(this.#base, this.kept)
    return replay(this.instance.models, this.kept, this.#base, this.#unsaved)
  }

  #show(): void {
    if (!this.#isLive || !this.instance.scope.active) return
    if (this.#behind) {
      const contents = this.#contents()
      const spared = this.#behind === 'reset' ? [] : this.#restorer.filledByQueries()
      this.#behind = undefined
      this.#restorer.applyWrites(this.#missed.splice(0), this.#unsaved)
      this.#restorer.setModels(contents, spared)
    }
    this.restored.value = this.#isSettled
  }

  #startOver(): void {
    this.#item.forget()
    this.#base = { models: mapValues(this.kept, defaultOf) }
    this.#unsaved = []
    this.#missed = []
  }

  async #setAside(text: string, error: unknown, signal: AbortSignal): Promise<void> {
    await this.#item.setAside(text, signal)
    const advice = process.env.NODE_ENV !== 'production'
      ? '. If the models have changed, raise `version` and add `migrate`'
      : ''
    this.#report(`stored data was set aside under "${this.#item.asideKey}", because ${messageOf(error)}${advice}`)
  }

  #fail(error: unknown): void {
    if (this.#isFailing) return
    this.#isFailing = true
    // devalue names the value that it cannot write.
    const { path } = Object(error) as { path?: string }
    const place = path ? ` at ${path}` : ''
    this.#report(`changes cannot be stored: ${messageOf(error)}${place}. The store works on in memory`)
  }

  #report(message: string): void {
    this.instance.app.logger.error(`${this.instance.name}: ${message}.`)
  }
}
