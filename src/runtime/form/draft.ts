import { reactive } from 'vue'
import { copy, equal, getOwn, setOwn } from '../base/value'
import type { Fields } from '../base/value'
import type { RowState } from '../port/held-row'
import { snapshot } from './entered'
import { assign } from './keyed'

/** The values at one moment. */
export interface Look {
  typed: Fields
  /** As they are checked and sent. */
  entered: Fields
  /** Those of `entered` that differ from the row or the start. */
  changes: Fields
}

const namesIn = (...objects: Fields[]) => new Set(objects.flatMap(object => Object.keys(object)))

/** What has been typed, beside what it is compared with. Only `restart` replaces a value that differs from that. */
export class Draft {
  readonly values: Fields = reactive({})
  /** The row or the start, as far as it has been followed. */
  #base: Fields = {}
  /** For an edited field whose base has moved: where the edit began. */
  readonly #origins = new Map<string, unknown>()
  /** The changes that are being saved. Typing the old value back meanwhile is an edit, though it looks like none. */
  #saving: Fields = {}
  /** The changes of a failed save. It may have gone through, and they are then no one else's. */
  #failed: Fields = {}

  /** @param read gives the values as they would be sent, from what was typed and what it is compared with */
  constructor(private readonly read: (typed: Fields, base: Fields) => Fields) {}

  look(values = this.values): Look {
    const typed = snapshot(values)
    const entered = this.read(typed, this.#base)
    const changes: Fields = {}
    for (const name of namesIn(typed, this.#base)) {
      const base = getOwn(this.#base, name)
      const value = getOwn(entered, name)
      const isKept = Object.hasOwn(entered, name) || !Object.hasOwn(typed, name)
      if (isKept && !equal(getOwn(typed, name), base) && !equal(value, base)) setOwn(changes, name, value)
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

  restart(base: Fields): void {
    this.#origins.clear()
    this.#saving = {}
    this.#failed = {}
    for (const name of namesIn(this.values, base)) this.#take(name, base)
    this.#base = { ...base }
  }

  /** Untouched fields take the row's value. With `isNews`, an edited one that it moves is in conflict. */
  follow({ shown, confirmed }: RowState, isNews: (name: string) => boolean): void {
    const { changes } = this.look()
    for (const name of namesIn(this.#base, shown)) {
      const [base, theirs] = [getOwn(this.#base, name), getOwn(shown, name)]
      const isEdited = Object.hasOwn(changes, name)
      // A pending write may be taken back, so an edit is only compared with what the server has confirmed.
      const isPending = isEdited && !equal(theirs, getOwn(confirmed, name))
      const isSame = equal(base, theirs) && Object.hasOwn(this.#base, name) === Object.hasOwn(shown, name)
      if (isSame || isPending || Object.hasOwn(this.#saving, name)) continue

      const isOwn = Object.hasOwn(this.#failed, name) && equal(this.#failed[name], theirs)
      if (!isEdited) this.#take(name, shown)
      else if (isNews(name) && !isOwn && !this.#origins.has(name)) this.#origins.set(name, base)
      this.#rebase(name, shown)
    }
  }

  /** Adds what the values lack. */
  complete(missing: (values: Fields, base: Fields) => Fields): void {
    for (const [name, value] of Object.entries(missing(this.values, this.#base))) assign(this.values, name, value)
  }

  /** Notes that these changes are on their way. */
  send(changes: Fields): void {
    this.#saving = changes
  }

  fail(): void {
    this.#failed = this.#saving
    this.#saving = {}
  }

  /** Each field takes its saved value, unless it has been edited again since `typed`. */
  succeed(typed: Fields, saved: Fields): void {
    for (const name of namesIn(typed, this.#saving)) {
      const isAsSent = equal(snapshot(getOwn(this.values, name)), getOwn(typed, name))
      if (isAsSent) this.#take(name, saved)
      else if (!Object.hasOwn(this.#saving, name)) continue
      this.#origins.delete(name)
      this.#rebase(name, saved)
    }
    this.#saving = {}
    this.#failed = {}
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
