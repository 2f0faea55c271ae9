import type { $ZodIssue, $ZodType } from 'zod/v4/core'
import { copy, equal, getOwn, isPlain, mapValues, patched } from '../base/value'
import { attempt, openDrafts } from '../persist/drafts'
import { typeOf } from '../shape/definition'
import { parseValues } from '../shape/parse-values'
import type { Edits } from './draft'
import type { Editing } from './editing'
import { heldBy, partOf } from './entered'
import { fieldIn, isStorable, PASSWORD, where } from './schema'
import { isTidied, merge, partAt } from './snapshot'

/** A value without the parts that rows lack, at any depth. */
function storable(schema: $ZodType | undefined, value: unknown): unknown {
  if (Array.isArray(value)) return value.map((item, index) => storable(partOf(schema, value, index), item))
  if (!isPlain(value)) return value
  const isOpen = !schema || ['any', 'unknown', 'custom'].includes(typeOf(heldBy(schema)))
  const known = where(value, name => !PASSWORD.test(name) && (isOpen || partOf(schema, value, name)))
  return mapValues(known, (part, name) => storable(partOf(schema, value, name), part))
}

/** Whether an issue is more than an unfinished input can cause, so that the value is from another shape. */
function isMisfit(issue: $ZodIssue, value: unknown): boolean {
  const isBlank = value == null || value === '' || Number.isNaN(value)
  if (issue.code === 'invalid_value' || issue.code === 'invalid_union') return !isBlank
  if (issue.code !== 'invalid_type') return false
  if (/object|array|record|tuple|set|map/.test(issue.expected)) return true
  return /string|boolean/.test(issue.expected) ? !isBlank : isPlain(value) || Array.isArray(value)
}

/** What is stored of an editing's unsaved edits. */
export class StoredDraft {
  readonly #drafts = openDrafts()
  /** What is stored, and has not returned to the form yet. */
  #waiting: Edits = {}
  #written: { key?: string, edits: Edits } = { edits: {} }

  constructor(private readonly editing: Editing) {
    this.#followKey()
  }

  /** Brings the edits back, once there is a row to compare them with or none will come. */
  restore({ hasGivenUp }: { hasGivenUp: boolean }): void {
    const { editing } = this
    const { draft, seen, setup: { action } } = editing
    const { reader, showsRow = false } = action.value
    if (!Object.keys(this.#waiting).length || (reader && !seen && !hasGivenUp)) return
    const edits = mapValues(this.#waiting, ({ value, origin, sent }, name) => {
      // The parts that were not stored start afresh.
      const base = getOwn(draft.base, name)
      const stored = storable(this.#rowField(name), base)
      const unstored = isPlain(base) ? where(base, key => !equal(base[key], partAt(stored, [key]))) : {}
      const whole = isPlain(value) ? patched(unstored, value, true) : value
      if (equal(origin, stored)) return { value: whole, origin: base }
      // A save that was on its way as the page closed is no one else's change.
      const isOwn = sent !== undefined && isTidied(sent, base)
      return isOwn ? { value: merge(copy(whole), { sent, saved: base }), origin: base } : { value: whole, origin }
    })
    this.#waiting = {}
    draft.update(() => draft.restore(edits, { mayConflict: showsRow }))
    editing.restored = draft.look().changes
  }

  write(): void {
    const { draft, setup: { layout: { rowShape } } } = this.editing
    if (!rowShape) return
    this.#followKey()
    const own = mapValues(where(draft.edits(), name => isStorable(rowShape, name)), (edit, name) =>
      mapValues(edit, part => storable(this.#rowField(name), part)) as typeof edit)
    const edits = { ...this.#waiting, ...own }
    if (!equal(edits, this.#written.edits)) this.#store(edits)
  }

  remove(): void {
    this.#waiting = {}
    this.#store({})
  }

  /** The key changes with a row's name, or the parent of a create. What is stored under the new one is taken up. */
  #followKey(): void {
    const key = this.editing.place.key({ isLasting: true })
    if (key === this.#written.key) return
    this.remove()
    const edits = key ? this.#drafts.read(key) as Edits : {}
    this.#waiting = where(edits, name => attempt(() => this.#fits(name, edits[name]!.value)))
    this.#written = { key, edits }
    this.#store(this.#waiting)
  }

  /** Another form on the row may have stored fields too, so only those that have changed here are replaced. */
  #store(edits: Edits): void {
    const { key, edits: last } = this.#written
    this.#written.edits = edits
    if (!key) return
    const others = where(this.#drafts.read(key), name => equal(getOwn(last, name), getOwn(edits, name)))
    this.#drafts.write(key, { ...edits, ...others })
  }

  #rowField(name: string): $ZodType | undefined {
    return fieldIn(this.editing.setup.layout.rowShape, name)
  }

  #fits(name: string, value: unknown): boolean {
    const { rowShape, shapes } = this.editing.setup.layout
    const field = shapes.map(shape => fieldIn(shape, name)).find(Boolean) ?? this.#rowField(name)
    const parsed = parseValues(field!, value, { stored: {} })
    const issues = parsed.success ? [] : parsed.error.issues
    return isStorable(rowShape!, name) && !issues.some(issue => isMisfit(issue, partAt(value, issue.path.map(String))))
  }
}
