import { reactive, shallowRef, toRaw } from 'vue'
import { batch } from '../base/reactivity'
import { copy, equal, getOwn, mapValues, setOwn } from '../base/value'
import type { Fields } from '../base/value'
import type { RowState } from '../port/form'
import { assign } from './keyed'
import { where } from './schema'
import { isTidied, merge, namesIn, snapshot } from './snapshot'
import type { Keeps } from './snapshot'

/** The values at one moment. */
export interface Look {
  typed: Fields
  /** As they are checked. */
  entered: Fields
  /** Those of `entered` that differ from the row or the start. */
  changes: Fields
}

/** Edited fields, each with the value that its edit began from, and the one that is being saved. */
export type Edits = Record<string, { value: unknown, origin: unknown, sent?: unknown }>

/** Whether the visitor has entered a part. Of a new item, only text tells: `total: 0` is the server's to fill in. */
const wasEntered: Keeps = ({ sent, before }) =>
  before === undefined ? typeof sent === 'string' && !!sent : !equal(sent, before)

/** What has been typed, beside what it is compared with. Only `restart` replaces a value that differs from that. */
export class Draft {
  /** The visitor's hands are on an input, so a save must leave their text as they wrote it. */
  isTyping = false
  readonly #version = shallowRef(0)
  /** The row or the start, as far as it has been followed. */
  #base: Fields = {}
  /** For an edited field whose base has moved: where the edit began. */
  readonly #origins = new Map<string, unknown>()
  /** Saved fields that stay as they were typed, like `'red '` where the row has `'red'`. They are no changes. */
  readonly #kept = new Map<string, unknown>()
  /** The changes that are being saved. Typing the old value back meanwhile is an edit, though it looks like none. */
  #saving: Fields = {}
  /** The changes of a failed save. It may have gone through, and they are then no one else's. */
  #failed: Fields = {}
  /** The edited fields of a submit that waits for the running save. */
  #queued?: Fields

  /** `read` gives the values as they are checked, from what was typed and what it is compared with. */
  constructor(public values: Fields, private readonly read: (typed: Fields, base: Fields) => Fields) {}

  /** Makes a change in one step, and tells all that is derived from the draft. */
  update(change: () => void): void {
    batch(() => {
      change()
      this.#version.value++
    })
  }

  get base(): Fields {
    void this.#version.value
    return this.#base
  }

  look(values?: Fields): Look {
    const { base } = this
    const typed = snapshot(values ?? this.values)
    const entered = this.read(typed, base)
    const changes: Fields = {}
    for (const name of namesIn(typed, base)) {
      const [text, value, was] = [getOwn(typed, name), getOwn(entered, name), getOwn(base, name)]
      const isLeftOut = Object.hasOwn(typed, name) && !Object.hasOwn(entered, name)
      const isSaved = this.#kept.has(name) && equal(text, this.#kept.get(name))
      if (!isLeftOut && !isSaved && !equal(text, was) && !equal(value, was)) setOwn(changes, name, value)
    }
    return { typed, entered, changes }
  }

  /** Someone else's values for these changes. A conflict ends for good once the field is no longer changed. */
  conflicts(changes: Fields): Fields {
    const conflicts: Fields = {}
    for (const [name, origin] of this.#origins) {
      const theirs = getOwn(this.#base, name)
      if (Object.hasOwn(changes, name) && !equal(theirs, origin)) setOwn(conflicts, name, copy(theirs))
      else this.#origins.delete(name)
    }
    return conflicts
  }

  edits({ typed, changes } = this.look()): Edits {
    return mapValues({ ...this.#saving, ...changes }, (_, name) => ({
      value: getOwn(typed, name),
      origin: this.#origins.has(name) ? this.#origins.get(name) : getOwn(this.#base, name),
      sent: getOwn(this.#saving, name),
    }))
  }

  /** Brings edits back, except to a field that has been edited since. */
  restore(edits: Edits, { mayConflict }: { mayConflict: boolean }): void {
    const { changes } = this.look()
    for (const [name, { value, origin }] of Object.entries(where(edits, name => !Object.hasOwn(changes, name)))) {
      assign(this.values, name, copy(value))
      if (mayConflict) this.#origins.set(name, origin)
    }
  }

  /** Goes on in another object: the form's, or one of its own once the form has left. Items keep their identity. */
  moveTo(values: Fields = reactive({})): void {
    const own = toRaw(this.values)
    for (const name of namesIn(values, own)) {
      if (Object.hasOwn(own, name)) assign(values, name, own[name])
      else Reflect.deleteProperty(values, name)
    }
    // Or the form's next row would edit the very objects that this one is still saving.
    for (const name of Object.keys(own)) assign(this.values, name, snapshot(own[name]))
    this.values = values
  }

  restart(base: Fields): void {
    this.#origins.clear()
    this.#kept.clear()
    this.#saving = {}
    this.#failed = {}
    this.#queued = undefined
    this.#base = { ...base }
    this.drop(namesIn(this.values, base))
  }

  /** Returns these fields to the row or the start. */
  drop(names: Iterable<string>): void {
    for (const name of names) this.#take(name, this.#base)
  }

  /** The visitor has left the input, which may now show what the server has made of their text. */
  stopTyping(): void {
    const { changes } = this.look()
    this.isTyping = false
    for (const name of this.#kept.keys()) {
      if (!Object.hasOwn(changes, name) && !Object.hasOwn(this.#saving, name)) this.#mergeUntouched(name, this.#base)
    }
    this.#kept.clear()
  }

  /** Untouched fields take the row's value. An edited one that it moves is in conflict, if that `isNews`. */
  follow({ shown, confirmed }: RowState, isNews?: (name: string) => boolean): void {
    const { changes } = this.look()
    for (const name of namesIn(this.#base, shown)) {
      const [base, theirs] = [getOwn(this.#base, name), getOwn(shown, name)]
      const isEdited = Object.hasOwn(changes, name)
      // A pending write may be taken back, so an edit is only compared with what the server has confirmed.
      const isPending = isEdited && !equal(theirs, getOwn(confirmed, name))
      const isSame = equal(base, theirs) && Object.hasOwn(this.#base, name) === Object.hasOwn(shown, name)
      if (isSame || isPending || Object.hasOwn(this.#saving, name)) continue

      const wasKept = this.#kept.delete(name)
      const hasGoneThrough = Object.hasOwn(this.#failed, name) && isTidied(this.#failed[name], theirs)
      const isOwn = hasGoneThrough || (wasKept && isTidied(base, theirs))
      if (!isEdited && wasKept) {
        this.#mergeUntouched(name, shown, ({ sent, saved }) => isTidied(sent, saved))
        this.#kept.set(name, snapshot(this.values[name]))
      }
      else if (!isEdited) this.#take(name, shown)
      // The edit was made over a stand-in for the row, whose other parts must not be saved.
      else if (!isNews) assign(this.values, name, merge(this.values[name], { sent: base, saved: theirs }))
      else if (isNews(name) && !isOwn && !this.#origins.has(name)) this.#origins.set(name, base)
      this.#rebase(name, shown)
    }
  }

  /** Notes that these changes are on their way. */
  send(changes: Fields): void {
    this.#saving = changes
  }

  /** Keeps the present edits for the save after this one. */
  queue(): void {
    this.#queued = mapValues(this.edits(), ({ value }) => value)
  }

  get hasQueue(): boolean {
    return !!this.#queued
  }

  /** The queued edits over the row as it is now. */
  dequeue(): Fields | undefined {
    const queued = this.#queued
    this.#queued = undefined
    return queued && { ...this.#base, ...queued }
  }

  fail(): void {
    this.#failed = this.#saving
    this.#saving = {}
  }

  /** What has not been edited again since `typed` takes its saved value. A row's parts each do so on their own. */
  succeed(typed: Fields, saved: Fields, isRowField: (name: string) => boolean): void {
    const keeps = this.isTyping ? wasEntered : undefined
    for (const name of namesIn(typed, this.#saving)) {
      const isAsSent = equal(snapshot(getOwn(this.values, name)), getOwn(typed, name))
      const wasSent = Object.hasOwn(this.#saving, name)
      if (!wasSent && (!isAsSent || keeps)) continue
      const versions = { sent: getOwn(typed, name), saved: getOwn(saved, name), before: getOwn(this.#base, name) }
      if (isRowField(name) && Object.hasOwn(saved, name)) {
        for (const values of [this.values, this.#queued ?? {}].filter(fields => Object.hasOwn(fields, name))) {
          assign(values, name, merge(values[name], versions, keeps))
        }
      }
      else if (isAsSent && !keeps) this.#take(name, saved)
      if (keeps) this.#kept.set(name, isAsSent ? snapshot(this.values[name]) : versions.saved)
      else this.#kept.delete(name)
      this.#origins.delete(name)
      this.#rebase(name, saved)
    }
    this.#saving = {}
    this.#failed = {}
  }

  #mergeUntouched(name: string, from: Fields, keeps?: Keeps): void {
    const mine = getOwn(this.values, name)
    assign(this.values, name, merge(mine, { sent: snapshot(mine), saved: getOwn(from, name) }, keeps))
  }

  #take(name: string, from: Fields): void {
    const { values } = this
    const isThere = Object.hasOwn(values, name) && equal(snapshot(values[name]), from[name])
    if (!Object.hasOwn(from, name)) Reflect.deleteProperty(values, name)
    else if (!isThere) assign(values, name, copy(from[name]))
  }

  #rebase(name: string, from: Fields): void {
    if (Object.hasOwn(from, name)) setOwn(this.#base, name, from[name])
    else Reflect.deleteProperty(this.#base, name)
  }
}
