import type { Ref } from 'vue'
import { messageOf } from '../base/errors'
import { copy, equal, isPlain, mapValues, own } from '../base/value'
import type { Fields } from '../base/value'
import type { Change } from '../model/change'
import { defaultOf } from '../model/describe'
import type { Model } from '../model/model'
import type { Instance } from '../store/instance'
import { changeOfEdit, confirmedValues, observeEdits, replacement, replay } from './edits'
import type { Edit } from './edits'
import { onErasedReset } from './forget'
import { check, decode, encode, NewerDataError } from './format'
import type { Envelope } from './format'
import type { PersistOptions } from './persist'
import { Rescue } from './rescue'
import { asText, attempt, claimEpoch, inTurn, outdateStored, PREFIX, readEpoch } from './storage'
import type { PersistStorage } from './storage'

/** `stamp` changes with each write that other tabs should hear of. */
type Saved = Envelope & { stamp: number, models: Fields }

/**
 * Keeps one store's models in a storage.
 *
 * The true values are always `base` with the `unsaved` edits applied. A write first reads, and if another tab has
 * been there, takes its data as the new base. So neither a slow restore nor a second tab overwrites anything.
 */
export class Keeper {
  readonly key: string
  /** Runs after each write that other tabs should hear of. */
  onSave?: () => void
  /** The page is going away, so edits go to the rescue storage. */
  #leaving = false
  #base: Fields
  #unsaved: Edit[] = []
  /** The text that was last read or written, and what it held if it could be used. */
  #text?: string | null
  #saved?: Saved
  #epoch = readEpoch()
  /** The models do not show `base` yet. */
  #behind = false
  #live = false
  /** The first read has ended, well or not. */
  #settled = false
  #mustWipe = false
  /** The models' own `reset` is about to come, and is not to be stored. */
  #resetting = false
  #failing = false
  #isAsync = false
  #rescue?: Rescue
  #showing: Change[] = []
  #queued?: Promise<unknown>
  /** Ends the work that began before a reset. */
  #era = new AbortController()

  constructor(
    private readonly instance: Instance,
    private readonly kept: Record<string, Model>,
    private readonly storage: PersistStorage,
    private readonly options: PersistOptions & { version: number },
    private readonly restored: Ref<boolean>,
  ) {
    this.key = PREFIX + encodeURIComponent(instance.name)
    this.#base = confirmedValues(kept)
  }

  /** A synchronous storage is read at once, so that route middleware finds its data. */
  start(edits: Edit[], epochOfEdits: number): void {
    this.#unsaved = edits
    if (edits.length) this.#epoch = epochOfEdits
    observeEdits(this.instance.models, this.kept, (edit, change) => {
      if (this.#showing.includes(change) || (this.#resetting && edit.mode === 'reset' && !this.#unsaved.length)) return
      // A storage that keeps failing must not keep every old value alive.
      if (this.#failing && edit.mode === 'set') this.#unsaved = this.#unsaved.filter(({ name }) => name !== edit.name)
      if (this.#unsaved.push(edit) === 1 && this.#leaving) queueMicrotask(() => this.leave())
      this.update()
    })
    this.instance.scope.run(() => onErasedReset(() => {
      // Earlier than any epoch, so that the update starts over.
      this.#epoch = -1
      this.update()
    }))
    // If this fails, the update meets the same failure and deals with it.
    attempt(() => {
      const probe = this.storage.getItem(`${this.key}:aside`)
      this.#isAsync = typeof Object(probe).then === 'function'
      if (this.options.rescue !== false) this.#rescue = new Rescue(`${this.key}:unsaved`, this.#isAsync ? undefined : this.storage)
      if (this.#isAsync) Promise.resolve(probe).catch(() => {})
      else {
        this.#take(asText(this.storage.getItem(this.key)))
        this.#adoptRescued()
        this.#settled = true
      }
    })
    this.update()
  }

  /** Lets stored data into the models. Before this it would differ from the server's HTML. */
  goLive(): void {
    this.#live = true
    this.#show()
  }

  /** Brings the storage and the models into step. All the calls of one tick share one update. */
  update(): Promise<unknown> {
    const { signal } = this.#era
    return this.#queued ??= inTurn(this.storage, async () => {
      // A reset has queued its own update, behind the removal of every stored key.
      if (signal.aborted) return
      this.#queued = undefined
      if (!this.instance.scope.active && !this.#unsaved.length && !this.#mustWipe) return
      const locks = this.#isAsync && globalThis.navigator?.locks
      try {
        await (locks ? locks.request(this.key, () => this.#exchange(signal)) : this.#exchange(signal))
        this.#failing = false
      }
      catch (error) {
        if (!signal.aborted) this.#fail(error)
      }
      this.#settled = true
      this.#show()
    })
  }

  /** Lets go of everything from before a reset, and removes it from the storage. */
  reset(): void {
    this.#era.abort()
    this.#era = new AbortController()
    this.#queued = undefined
    if (!readEpoch()) {
      claimEpoch()
      outdateStored()
    }
    this.#startOver()
    this.#behind = false
    this.#mustWipe = this.#resetting = true
    queueMicrotask(() => this.#resetting = false)
    // A synchronous storage is empty from here on. If this fails, the update tries again.
    if (!this.#isAsync && attempt(() => this.#wipe())) this.#mustWipe = false
    this.update()
  }

  /** An async write does not outlive its page, so the unsaved edits are left where the next update, in any tab, finds them. */
  leave(): void {
    this.#leaving = true
    const edits = this.#unsaved.filter(edit => !edit.quiet)
    if (edits.length && this.#rescue?.add({ ...this.#envelope(), edits })) this.#unsaved = []
  }

  /** The page has come back from the browser's history. */
  resume(): void {
    this.#leaving = false
    this.update()
  }

  async #exchange(signal: AbortSignal): Promise<void> {
    const { storage, key } = this
    const step = async (work: unknown) => {
      const result = await work
      signal.throwIfAborted()
      return result
    }
    const setAside = async (text: string, error: unknown) => {
      const earlier = asText(await step(storage.getItem(`${key}:aside`)))
      if (!earlier?.includes(text)) await step(storage.setItem(`${key}:aside`, earlier ? `${earlier}\n${text}` : text))
      this.#report(`stored data was set aside under "${key}:aside", because ${messageOf(error)}. If the models have changed, raise \`version\` and add \`migrate\``)
    }

    const text = asText(await step(storage.getItem(key)))
    try {
      this.#take(text)
    }
    catch (error) {
      const wasRead = this.#text !== undefined
      // A newer release is running in another tab. Its data stays where it is.
      if (wasRead && error instanceof NewerDataError) throw new Error(`${error.message}; reload the page`, { cause: error })
      await setAside(text!, error)
      // Something has overwritten this tab's data, which goes back in.
      if (wasRead) this.#unsaved = Object.entries(this.#values()).map(([name, value]) => replacement(this.kept[name]!, value))
      this.#text = text
      this.#saved = undefined
    }
    if (this.#mustWipe) {
      await step(Promise.all(this.#wipe()))
      this.#mustWipe = false
    }
    try {
      this.#adoptRescued()
    }
    catch (error) {
      await setAside(this.#rescue!.read()!, error)
      this.#rescue!.clear()
    }
    this.#show()
    if (!this.#unsaved.length) return

    const edits = new Set(this.#unsaved)
    const models = { ...this.#base, ...this.#values() }
    if (!equal(models, this.#saved?.models)) {
      const news = this.#unsaved.filter(edit => !edit.quiet)
      const stamp = news.length ? Math.random() : this.#saved?.stamp ?? 0
      const saved = { ...this.#envelope(), stamp, models }
      const next = encode(saved)
      news.forEach(edit => edit.stamp = stamp)
      claimEpoch()
      await step(storage.setItem(key, next))
      this.#text = next
      this.#saved = saved
      if (news.length) this.onSave?.()
    }
    this.#base = models
    this.#unsaved = this.#unsaved.filter(edit => !edits.has(edit))
  }

  /** Makes what the storage holds the base, if it is new. Throws if it cannot be used. */
  #take(text: string | null): void {
    if (readEpoch() > this.#epoch) {
      this.#startOver()
      this.#behind = true
    }
    // Once `localStorage` is cleared, new tabs know of no reset, and what they store is not from before it.
    this.#epoch = Math.min(this.#epoch, readEpoch())
    if (text === this.#text) return
    const saved = text === null || this.#mustWipe ? undefined : decode<Saved>(text)
    if (!saved || saved.epoch < this.#epoch) {
      this.#mustWipe ||= !!saved
      this.#text = null
      this.#saved = undefined
      return
    }
    // Another tab has only stored what its page came with. That can wait until this tab writes.
    if (this.#text !== undefined && saved.stamp === (this.#saved?.stamp ?? 0) && !this.#unsaved.length) return

    const { version, migrate } = this.options
    if (saved.version > version) throw new NewerDataError(`it has the newer version ${saved.version}`)
    if (saved.version < (this.#saved?.version ?? -Infinity) || (saved.version !== version && !migrate)) throw new Error(`it has the older version ${saved.version}`)
    const models = saved.version === version ? saved.models : own(migrate!(copy(saved.models), saved.version))
    if (!isPlain(models)) throw new Error('it holds no models, or `migrate` returned none')
    check(Object.values(this.kept).filter(model => Object.hasOwn(models, model.name)), models)
    this.#text = text
    this.#saved = { ...saved, models }
    this.#base = { ...this.#base, ...models }
    this.#behind = true
    this.#unsaved = this.#unsaved.filter(this.#isUnsaved)
  }

  /** Takes over the edits that a closing page could not save. Throws if they cannot be used. */
  #adoptRescued(): void {
    if (this.#leaving) return
    const edits = this.#rescue?.take(this.#envelope(), (edits) => {
      const values = replay(this.instance.models, this.kept, this.#base, edits)
      check(Object.values(this.kept).filter(model => edits.some(({ name }) => name === model.name)), values)
    }).filter(this.#isUnsaved)
    if (!edits?.length) return
    this.#unsaved = [...edits, ...this.#unsaved]
    this.#behind = true
  }

  /** A write that never answered may have landed all the same. */
  readonly #isUnsaved = ({ stamp }: Edit) => !stamp || stamp !== this.#saved?.stamp

  #wipe(): unknown[] {
    return [this.key, `${this.key}:aside`].map(key => this.storage.removeItem(key))
  }

  #values(): Fields {
    return this.#behind ? replay(this.instance.models, this.kept, this.#base, this.#unsaved) : confirmedValues(this.kept)
  }

  #show(): void {
    if (!this.#live || !this.instance.scope.active) return
    if (this.#behind) {
      const values = this.#values()
      this.#behind = false
      this.#showing = Object.values(this.kept).flatMap((model) => {
        const value = values[model.name]
        return equal(value, model.confirmedValue()) ? [] : changeOfEdit(model, { ...replacement(model, value), value, options: { silent: true } })
      })
      this.instance.write(this.#showing)
      this.#showing = []
    }
    this.restored.value = this.#settled
  }

  #startOver(): void {
    this.#epoch = readEpoch()
    this.#base = mapValues(this.kept, defaultOf)
    this.#unsaved = []
    this.#text = this.#saved = undefined
  }

  #fail(error: unknown): void {
    // devalue names the value that it cannot write.
    const { path = '' } = Object(error) as { path?: string }
    if (!this.#failing) this.#report(`changes cannot be stored: ${messageOf(error)}${path && ` at ${path}`}. The store works on in memory`)
    this.#failing = true
  }

  #envelope(): Envelope {
    return { version: this.options.version, epoch: this.#epoch }
  }

  #report(message: string): void {
    this.instance.app.logger.error(`${this.instance.name}: ${message}.`)
  }
}
