import { ActionValidationError } from '../base/errors'
import { equal, getOwn, isPlain, mapValues, own, toArray } from '../base/value'
import type { Fields } from '../base/value'
import { checkStored, describeIssues } from '../shape/decode'
import type { Extent } from '../shape/decode'
import { zeroOf } from '../shape/zero'
import type { Change, Effect } from './change'
import type { Mode, ModelKind, MutationOptions } from './definition'
import type { Model } from './model'
import { withoutPending } from './rebase'
import type { Scope } from './scope'

/** The mutations of each kind of model, and what each does. */
export const EFFECTS: Record<ModelKind, Partial<Record<Mode, Effect['kind']>>> = {
  one: { set: 'set', patch: 'patch', reset: 'clear' },
  list: { set: 'set', reset: 'set', add: 'add', patch: 'patch', remove: 'remove', move: 'move' },
  record: { reset: 'clear', set: 'set', add: 'patch', patch: 'patch', remove: 'omit' },
}

function areRows(rows: unknown): rows is Fields[] {
  if (!Array.isArray(rows)) return false
  // On a frozen array, this is several times as fast as an iterator or `every`.
  for (let index = 0; index < rows.length; index++) {
    const row: unknown = rows[index]
    if (typeof row !== 'object' || !row || Array.isArray(row)) return false
  }
  return true
}

export function defaultOf({ kind, definition: { options, shape } }: Model): unknown {
  return own(options.default?.() ?? (kind === 'one' ? zeroOf(shape) : { list: [], record: {} }[kind]))
}

/** Keeps the lists of a record that did not change, and in the others the rows that did not. */
function reusing(previous: Fields, record: unknown): unknown {
  if (!isPlain(record)) return record
  return Object.freeze(mapValues(record, (rows, key) => {
    const old = getOwn(previous, key)
    if (equal(old, rows)) return old
    if (!Array.isArray(old) || !Array.isArray(rows)) return rows
    return Object.freeze(rows.map((row, index) => equal(old[index], row) ? old[index] : row))
  }))
}

function rowsOf(model: Model, mode: Mode, value: unknown): unknown {
  if (model.kind === 'list') {
    if (mode === 'set' || mode === 'reset') return value
    if (mode === 'add' || mode === 'patch') return toArray(value)
    return toArray(value).map(matcher => isPlain(matcher) ? matcher : { [model.identifier]: matcher })
  }
  if (model.kind === 'one') return [value]
  if (mode === 'remove') return []
  const shown = model.row?.shown ?? {}
  if (mode !== 'add') return [reusing(shown, value)]
  const isEntry = isPlain(value) && value.key != null && Array.isArray(value.value)
  return [isEntry && reusing(shown, { [String(value.key)]: value.value })]
}

/** Describes a mutation whose value the store owns already. Throws if the model cannot take it. */
export function changeOf(model: Model, mode: Mode, given?: unknown, options: MutationOptions = {}): Change {
  const { label, scope } = model
  const effects = EFFECTS[model.kind]
  const kind = getOwn(effects, mode)
  if (!kind) throw new TypeError(`${label} has no mode "${mode}". Use ${Object.keys(effects).join(', ')}.`)
  const value = mode === 'reset' ? defaultOf(model) : given
  const rows = rowsOf(model, mode, value)
  if (!areRows(rows)) {
    const inList = mode === 'set' ? 'an array of objects' : 'an object or an array of objects'
    throw new TypeError(`${label}: ${mode} takes ${model.kind === 'list' ? inList : 'an object'}.`)
  }
  if (kind === 'omit') return { kind, name: String(value), model: model.name, mode, value, rows, options, scope }
  return { kind, model: model.name, mode, value, rows, options, scope }
}

/** How much of a row a mutation's value holds. */
export function extentOf({ kind }: Model, mode: Mode, options?: MutationOptions): Extent {
  if (kind === 'record' || mode === 'set' || mode === 'add') return 'whole'
  return options?.deep ? 'deep' : 'partial'
}

function check(model: Model, { mode, rows, options }: Change): void {
  if (!['set', 'add', 'patch'].includes(mode)) return
  for (const row of model.kind === 'record' ? Object.values(rows[0]!).flat() : rows) {
    const checked = checkStored(model.definition.shape, row, extentOf(model, mode, options))
    if (checked.success) continue
    const { issues } = checked.error
    const message = `${model.label}: the value to ${mode} does not fit the shape. ${describeIssues(issues)}.`
    throw new ActionValidationError(message, { issues })
  }
}

/** A row that is taken from a result keeps its scope. A `set` of rows that the shown scope lacks may be anyone's. */
function localScope(model: Model, { mode, rows, scope }: Change, given: unknown): Scope {
  const { table } = model
  const [first] = toArray(given)
  const taken = isPlain(first) && model.rowOf(first)
  if (taken) return taken.scope
  const isForeign = mode === 'set' && !rows.some(fields => table.find(table.keyOf(fields), scope).length)
  return isForeign ? undefined : scope
}

/** Describes a mutation with a caller's value, which is copied and, if the model asks for it, checked. */
export function localChange(model: Model, mode: Mode, value?: unknown, options?: MutationOptions): Change {
  const change = changeOf(model, mode, own(value), options)
  if (model.definition.options.validate) check(model, change)
  const isScoped = !!model.table.options.scope
  return withoutPending(model, isScoped ? { ...change, scope: localScope(model, change, value) } : change)
}
