import { computed, shallowRef } from 'vue'
import type { ComputedRef } from 'vue'
import { equal, isPlain, mapValues } from '../base/value'
import type { Fields } from '../base/value'
import { fieldErrorsOf } from '../http/field-errors'
import type { Place, RowState, RowWriteAction } from '../port/form'
import { check } from './check'
import type { Verdict } from './check'
import { Draft } from './draft'
import type { Look } from './draft'
import { createFeedback } from './feedback'
import type { Layout } from './layout'
import { isStorable, where } from './schema'
import { partAt, snapshot } from './snapshot'
import type { UseStoreFormOptions } from './types'

/** What an editing needs of the form that it was last shown in. */
export interface Setup {
  action: ComputedRef<RowWriteAction>
  layout: Layout
  settings: UseStoreFormOptions<Fields>
  initial: () => Fields
}

function without(value: unknown, [key, ...rest]: string[]): unknown {
  if (!isPlain(value)) return value
  if (!rest.length) return where(value, name => name !== key)
  return mapValues(value, (part, name) => name === key ? without(part, rest) : part)
}

/** The editing of one row: its draft and its messages, kept in step with the row. */
export class Editing {
  readonly draft: Draft
  /** From a submit until its save, each edit is checked. */
  readonly isChecking = shallowRef(false)
  readonly look = computed((): Look => this.draft.look())
  readonly verdict = computed((): Verdict => check(this.setup.layout, this.look.value, this.seen?.shown))
  readonly conflicts = computed((): Fields => {
    const { changes } = this.look.value
    return this.seen ? this.draft.conflicts(changes) : {}
  })

  readonly #faults = computed(() => fieldErrorsOf(this.isChecking.value ? this.verdict.value.issues : []))
  readonly feedback = createFeedback(name => this.#isField(name), () => this.#values(), () => this.#faults.value)
  readonly errors = this.feedback.errors
  readonly error = this.feedback.error

  /** Whether the stores have been reset since it began. Nothing of it may then be sent or stored. */
  readonly isLoggedOut: () => boolean
  /** Why the last submit has saved nothing. */
  failure?: Error
  /** The changes that a stored draft has brought back. */
  restored?: Fields
  /** How often it has been reset. A save from before the last time leaves the values alone. */
  starts = 0
  /** The row as it was last followed. It stays when the row has gone. */
  seen?: RowState
  #start: Fields = {}
  /** The optional parts of a new row, and which of them have been touched. */
  #optional: string[][] = []
  readonly #touched = new Set<string>()

  constructor(public setup: Setup, public place: Place, values: Fields) {
    const { app } = setup.action.value.instance
    const { resets } = app
    this.isLoggedOut = () => app.resets !== resets
    this.draft = new Draft(values, (typed, base) => this.#read(typed, base))
    this.reset()
  }

  /** What the schema says of other values than the form's. */
  judge(values: Fields): Verdict {
    return check(this.setup.layout, this.draft.look(values), this.seen?.shown)
  }

  reset(): void {
    this.starts++
    this.failure = undefined
    this.seen = this.place.state() ?? this.seen
    this.draft.update(() => {
      this.#startAs(this.setup.initial())
      this.#touched.clear()
      this.isChecking.value = false
      this.draft.restart(this.#baseOf(this.seen?.shown))
      this.feedback.clear()
    })
  }

  /** Returns to a form. As from a stored draft, a password does not come back. */
  resume(setup: Setup, place: Place, values: Fields): void {
    this.place.release()
    this.setup = setup
    this.place = place
    this.draft.update(() => {
      const { rowShape } = setup.layout
      if (rowShape) this.draft.drop(Object.keys(this.draft.values).filter(name => !isStorable(rowShape, name)))
      this.draft.moveTo(values)
    })
    this.follow()
  }

  /** Takes in the row as it is now, and a new `initial`. */
  follow(initial = this.#start): void {
    // What was typed before the row came is in conflict with no one.
    const isNews = this.seen || !this.setup.action.value.showsRow ? this.setup.layout.isRowField : undefined
    const state = this.seen = this.place.state() ?? this.seen
    this.#follow(state, initial, isNews)
  }

  /** Takes in a save that has succeeded. */
  settle({ typed, changes }: Look, result: unknown): void {
    const { action, layout, initial, settings } = this.setup
    const { rows, body, showsRow } = action.value
    const answered = this.place.learn(result, where(this.draft.base, name => Object.hasOwn(changes, name)))
    const state = this.place.state()
    const keepsValues = !showsRow && !rows && (body === 'changes' || body === 'row' || settings.autosave !== undefined)
    // Where the store does not get the saved row, what was sent stands in for it.
    const isAssumed = showsRow && !(state && this.place.isWritten())
    const assumed = { ...this.seen?.shown ?? this.#baseOf(), ...layout.ofRow(changes), ...!state && answered }
    this.seen = isAssumed ? { shown: assumed, confirmed: assumed } : state
    this.draft.update(() => {
      this.#startAs(keepsValues ? { ...this.#start, ...changes } : initial())
      this.#touched.clear()
      this.isChecking.value = false
      this.draft.succeed(typed, this.#baseOf(this.seen?.shown), layout.isRowField)
      this.#follow(this.seen, this.#start, layout.isRowField)
    })
  }

  /** The optional parts that differ from the start just now. */
  edited(): string[] {
    const { base } = this.draft
    const differs = (path: string[]) => !equal(snapshot(partAt(this.draft.values, path)), partAt(base, path))
    return this.#optional.filter(differs).map(String)
  }

  touch(paths: string[]): void {
    paths.forEach(path => this.#touched.add(path))
  }

  #values(): Fields {
    void this.draft.base
    return this.draft.values
  }

  /** An identifier is not checked, and is a field of the form only if someone edits it. */
  #isField(name: string): boolean {
    const isDeclared = this.setup.layout.isField(name) || Object.hasOwn(this.#start, name)
    return isDeclared || Object.hasOwn(this.look.value.changes, name)
  }

  #startAs(start: Fields): void {
    this.#start = start
    this.#optional = this.setup.layout.optional(() => this.#baseOf(), { ...this.place.call()?.params, ...start })
  }

  #follow(state: RowState | undefined, initial: Fields, isNews?: (name: string) => boolean): void {
    this.draft.update(() => {
      this.#startAs(initial)
      this.draft.follow({ shown: this.#baseOf(state?.shown), confirmed: this.#baseOf(state?.confirmed) }, isNews)
    })
  }

  #baseOf(row?: Fields): Fields {
    const { layout } = this.setup
    const base = (fields?: Fields) => layout.base(this.#start, this.place.call()?.params ?? {}, fields)
    const preview = !row && this.place.preview()
    return preview ? { ...base(), ...base(preview) } : base(row)
  }

  #read(typed: Fields, base: Fields): Fields {
    const isLeftOut = (path: string[]) => {
      const [text, start] = [partAt(typed, path), partAt(base, path)]
      return equal(text, start) ? !this.#touched.has(String(path)) : text === ''
    }
    return this.setup.layout.read(this.#optional.filter(isLeftOut).reduce<unknown>(without, typed) as Fields, base)
  }
}
