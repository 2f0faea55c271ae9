import type { Ref } from 'vue'
import { messageOf } from '../base/errors'
import { equal } from '../base/value'
import type { Contents } from '../port/contents'
import { isWrite } from '../port/edits'
import type { Edit } from '../port/edits'
import type { Ledger, MissedWrites } from '../port/ledger'
import { logoutsOf } from './forget'
import { check, NewerDataError } from './format'
import type { PersistOptions } from './options'
import { Rescue } from './rescue'
import { asText, attempt, claimEpoch, inTurn, PREFIX, readEpoch } from './storage'
import type { PersistStorage } from './storage'
import { StoredItem, unlessReset } from './stored-item'
import { appended, logOf, writesSince } from './write-log'

/** How many edits are kept apart while the storage fails. Past that, they are summed up. */
const MOST_UNSAVED = 100

function sameContents(left: Contents, right: Contents | undefined): boolean {
  return equal(left.models, right?.models) && equal(left.scopes, right?.scopes)
}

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
    private readonly ledger: Ledger,
    private readonly storage: PersistStorage,
    private readonly options: PersistOptions & { version: number },
    private readonly restored: Ref<boolean>,
  ) {
    this.key = PREFIX + encodeURIComponent(ledger.instance.name)
    this.#item = new StoredItem(this.key, storage, ledger.kept, options)
    this.#base = ledger.contents({ models: {} })
  }

  /** A synchronous storage is read at once, so that route middleware finds its data. */
  start(edits: Edit[], epochOfEdits: number): void {
    const { ledger, storage } = this
    this.#unsaved = edits
    if (edits.length) this.#item.epoch = epochOfEdits
    ledger.subscribe(edit => this.#add(edit))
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
      const hasWork = this.ledger.instance.scope.active || this.#unsaved.length > 0 || this.#item.mustWipe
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
  reset({ isFromOtherTab = false }): void {
    this.#untilReset.abort()
    this.#untilReset = new AbortController()
    this.#queued = undefined
    if (!isFromOtherTab && !readEpoch()) {
      claimEpoch()
      logoutsOf(this.ledger.instance.app).announce()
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
    if (this.#isResetting && edit.mode === 'reset' && !this.#unsaved.length) return
    if (this.#isLeaving && !this.#unsaved.length) queueMicrotask(() => this.leave())
    this.#unsaved.push(edit)
    if (this.#isFailing) this.#sumUp(edit)
    this.update()
  }

  /** A storage that keeps failing must not keep every old value alive. */
  #sumUp(last: Edit): void {
    const { ledger } = this
    if (last.mode === 'set') this.#unsaved = this.#unsaved.filter(edit => edit === last || edit.name !== last.name)
    if (this.#unsaved.length <= MOST_UNSAVED) return
    // What could not even be read must not be replaced, so it is only added to.
    const { models } = ledger.defaults()
    const additions = () => Object.keys(models).map(name => ledger.editFor(name, models[name]))
    const edited = new Set(this.#unsaved.map(({ name }) => ledger.kept[name]?.table))
    const sums = this.#item.wasRead ? ledger.replacements(this.#contents()) : additions()
    this.#unsaved = sums.filter(({ name }) => edited.has(undefined) || edited.has(ledger.kept[name]!.table))
  }

  async #exchange(signal: AbortSignal): Promise<void> {
    const item = this.#item
    const text = asText(await unlessReset(this.storage.getItem(this.key), signal))
    // The event that tells of another tab's logout may be late, and nothing of that user may be stored again.
    logoutsOf(this.ledger.instance.app).follow()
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
      const own = () => this.ledger.replacements(this.#contents()).map(edit => ({ ...edit, read: true }))
      if (wasRead) this.#unsaved = own()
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
    const isLogged = this.ledger.hasRequests
    const writes = isLogged ? this.#unsaved.filter(isWrite) : []
    // A write to the server may be about a row that only another tab holds.
    if (!sameContents(contents, saved) || writes.some(edit => edit.request)) {
      const news = this.#unsaved.filter(edit => !edit.quiet)
      const stamp = news.length ? Math.random() : saved?.stamp ?? 0
      const log = isLogged ? appended(logOf(saved), writes, this.ledger.kept) : undefined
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
    const seen = item.wasRead && this.ledger.hasRequests && logOf(item.saved)
    const saved = item.take(text, { willWrite: this.#unsaved.length > 0 })
    if (!saved) return
    this.#base = { models: { ...this.#base.models, ...saved.models }, scopes: saved.scopes }
    this.#behind ??= 'read'
    this.#unsaved = this.#unsaved.filter(this.#isUnsaved)
    if (seen) this.#missed.push(...attempt(() => this.#checked(writesSince(seen, logOf(saved)))) ?? [undefined])
  }

  #checked(writes: MissedWrites): MissedWrites {
    const edits = writes.filter(edit => !!edit)
    const edited = Object.values(this.ledger.kept).filter(model => edits.some(({ name }) => name === model.name))
    if (edits.length) check(edited, this.ledger.replay(this.#base, edits).models)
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
    if (!this.#behind) return this.ledger.contents(this.#base)
    return this.ledger.replay(this.#base, this.#unsaved)
  }

  #show(): void {
    if (!this.#isLive || !this.ledger.instance.scope.active) return
    if (this.#behind) {
      const contents = this.#contents()
      const sparesQueries = this.#behind !== 'reset'
      this.#behind = undefined
      const isOld = !this.restored.value
      this.ledger.restore(contents, this.#missed.splice(0), this.#unsaved, { sparesQueries, isOld })
    }
    this.restored.value = this.#isSettled
  }

  #startOver(): void {
    this.#item.forget()
    this.#base = this.ledger.defaults()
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
    const { app, name } = this.ledger.instance
    app.logger.error(`${name}: ${message}.`)
  }
}
