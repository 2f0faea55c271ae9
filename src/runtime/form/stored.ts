import type { $ZodIssue, $ZodType } from 'zod/v4/core'
import { equal, getOwn, isPlain, mapValues, patched } from '../base/value'
import { onEnd } from '../composables/locate'
import { logoutsOf } from '../persist/forget'
import { decode, encode } from '../persist/format'
import type { Envelope } from '../persist/format'
import { attempt, claimEpoch, PREFIX, readEpoch } from '../persist/storage'
import type { RowWriteAction } from '../port/write-action'
import { typeOf } from '../shape/definition'
import { parseValues } from '../shape/parse-values'
import type { Edits } from './draft'
import type { Editing } from './editing'
import { heldBy, partOf } from './entered'
import { fieldIn, where } from './schema'
import { partAt } from './snapshot'

const PASSWORD = /password|passwd|passphrase/i

export const isStorable = (rows: $ZodType, name: string): boolean => !!fieldIn(rows, name) && !PASSWORD.test(name)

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

/** Lets a logout in another tab reach this one, and one here remove the drafts. The Nuxt plugin does so on any page. */
export function followLogouts(app: RowWriteAction['instance']['app']): void {
  if (app.server) return
  const listeners = new AbortController()
  logoutsOf(app).listen(listeners.signal)
  onEnd(app, () => listeners.abort())
}

/** An editing's unsaved edits in `sessionStorage`. Where that is full or forbidden, none are kept. */
export class StoredDraft {
  /** A draft counts only until the next logout in any tab, which this one may be away for. */
  readonly #epoch = readEpoch()
  /** What is stored, and has not returned to the form yet. */
  #waiting: Edits = {}
  #written: { key?: string, edits: Edits }

  constructor(private readonly editing: Editing) {
    const key = this.#key()
    const stored = attempt(() => decode<Envelope & { edits: Edits }>(window.sessionStorage.getItem(key!)!))
    const edits = stored?.epoch === this.#epoch && isPlain(stored.edits) ? stored.edits : {}
    this.#waiting = where(edits, name => attempt(() => this.#fits(name, edits[name]!.value)))
    this.#written = { key, edits: this.#waiting }
    if (!Object.keys(this.#waiting).length) this.remove()
  }

  /** Brings the edits back, once there is a row to compare them with or none will come. */
  restore({ hasGivenUp }: { hasGivenUp: boolean }): void {
    const { editing } = this
    const { draft, seen, setup: { action } } = editing
    const { reader, showsRow = false } = action.value
    if (!Object.keys(this.#waiting).length || (reader && !seen && !hasGivenUp)) return
    const edits = mapValues(this.#waiting, ({ value, origin }, name) => {
      // The parts that were not stored start afresh.
      const base = getOwn(draft.base, name)
      const stored = storable(this.#rowField(name), base)
      const unstored = isPlain(base) ? where(base, key => !equal(base[key], partAt(stored, [key]))) : {}
      const whole = isPlain(value) ? patched(unstored, value, true) : value
      return { value: whole, origin: equal(origin, stored) ? base : origin }
    })
    this.#waiting = {}
    draft.update(() => draft.restore(edits, { mayConflict: showsRow }))
    editing.restored = draft.look().changes
  }

  write(): void {
    const { draft, setup: { layout: { rowShape } } } = this.editing
    if (!rowShape) return
    const key = this.#key()
    const own = mapValues(where(draft.edits(), name => isStorable(rowShape, name)), (edit, name) =>
      mapValues(edit, part => storable(this.#rowField(name), part)) as typeof edit)
    // A `File` cannot be stored, and must not keep the other fields from it.
    const isText = (name: string) => attempt(() => encode({ version: 1, epoch: 0, edit: own[name] }))
    const edits = { ...this.#waiting, ...where(own, isText) }
    if (equal({ key, edits }, this.#written)) return
    if (Object.keys(this.#written.edits).length) this.#erase()
    this.#written = { key, edits }
    if (!key || !Object.keys(edits).length) return
    claimEpoch()
    attempt(() => window.sessionStorage.setItem(key, encode({ version: 1, epoch: this.#epoch, edits })))
  }

  remove(): void {
    this.#erase()
    this.#waiting = {}
    this.#written.edits = {}
  }

  #erase(): void {
    attempt(() => window.sessionStorage.removeItem(this.#written.key!))
  }

  #key(): string | undefined {
    const key = this.editing.place.key({ isLasting: true })
    return key && `${PREFIX}draft:${key}`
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
