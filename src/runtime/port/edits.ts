import { urlKey } from '../base/key'
import { equal, mapValues } from '../base/value'
import { applyChange } from '../model/apply'
import { isServerWrite } from '../model/change'
import type { Change } from '../model/change'
import { changeOf, EFFECTS } from '../model/describe'
import { Model } from '../model/model'
import type { Operation } from '../model/operation'
import type { Scope } from '../model/scope'
import { restoredScope, scopeOfRows, storedScope, withModels } from './contents'
import type { Contents, Models } from './contents'

/** The call behind an edit. Its filters are left out, since they may hold a secret. */
export interface EditRequest extends Pick<Operation, 'params'>, Partial<Pick<Operation, 'within'>> {
  /** Earlier releases stored the URL's path in place of `within`, and their tabs need some text here. */
  path: string
}

/** A confirmed change as plain data, which can be applied again to what the storage holds. It is a stored format. */
export interface Edit extends Pick<Change, 'mode' | 'rows'>, Partial<Pick<Change, 'value' | 'options' | 'scope'>> {
  /** The model's. */
  name: string
  /** The row that a single model's change, or a rename, is for. */
  key?: unknown
  /** The row that a single model showed when it was patched locally. */
  shown?: unknown
  /** A `reset` that removes the row with `key`. */
  deletes?: boolean
  /** The rows that it removes, where one `key` cannot name them. */
  matchers?: Change['rows']
  /** A patch that gives an empty single model no row. */
  heldOnly?: boolean
  /** It is what a read brought. */
  read?: boolean
  /** The server has made it, on this request. */
  request?: EditRequest
  /** The server did not say all that became of the rows. */
  assumed?: boolean
  /** It came with the server's page, and is no news for other tabs. */
  quiet?: boolean
  /** The stamp of the write that was to save it. */
  stamp?: number
}

export const isWrite = (edit: Edit): boolean => !edit.read && !edit.quiet

/** A single model at its default holds no row. Setting one would overwrite a shared row with the zero identifier. */
export function replacement(model: Model, value: unknown, scope?: Scope): Edit {
  const isEmpty = model.kind === 'one' && equal(value, model.initial)
  return { name: model.name, mode: isEmpty ? 'reset' : 'set', rows: changeOf(model, 'set', value).rows, scope }
}

/** The edits that give these models their part of `contents`. */
export function replacements(models: Models, contents: Contents): Edit[] {
  return Object.values(models).map((model) => {
    return replacement(model, contents.models[model.name], storedScope(contents, model))
  })
}

function effectOf(model: Model, change: Change, kept: Models): Partial<Edit> {
  const { table, kind, name } = model
  switch (change.kind) {
    case 'set':
      if (isServerWrite(change)) return { key: change.key }
      // A reply that a newer one has overtaken sets nothing, so the outcome is taken and not the input.
      return { rows: model.list.values('confirmed'), scope: scopeOfRows(model) }
    case 'omit':
      return { value: change.name }
    case 'patch': {
      const shown = kind === 'one' ? table.keyOfRow(model.row) : undefined
      // A local patch of a stored model means whichever row the model turns out to hold.
      const key = Object.hasOwn(kept, name) ? change.key : change.key ?? shown
      return { mode: 'patch', key, shown, heldOnly: change.heldOnly }
    }
    case 'remove': {
      if (kind === 'list') return { mode: 'remove' }
      const key = change.rows.length === 1 && !change.options.by ? table.keyOf(change.rows[0]) : undefined
      const matchers = key === undefined ? change.rows : undefined
      return { mode: 'reset', rows: [model.initial], deletes: true, key, matchers }
    }
    default:
      return {}
  }
}

function sourceOf({ origin, assumed }: Change): Partial<Edit> {
  if (!origin) return {}
  if (origin.kind === 'read') return { read: true }
  const { within, params } = origin.operation
  return { request: { path: '', within, params: mapValues(params, urlKey) }, assumed }
}

/** A change of one of `models` as an edit. A model that is not kept can change the rows of one that is. */
export function editOf(change: Change, models: Models, kept: Models): Edit {
  const { model: name, mode, rows, options, scope } = change
  return { name, mode, rows, options, scope, ...sourceOf(change), ...effectOf(models[name]!, change, kept) }
}

/** The change that an edit stands for. A row that is added again replaces the one that is held. */
export function changeOfEdit(model: Model, edit: Edit): Change {
  const { mode, rows, key, request } = edit
  const { value = model.valueOf(rows), scope = model.scope } = edit
  const base = { model: model.name, mode, rows, value, scope, options: { ...edit.options, upsert: true, silent: true } }
  const kind = EFFECTS[model.kind][mode]!
  if (edit.matchers) return { ...base, kind: 'remove', rows: edit.matchers }
  if (edit.deletes && key !== undefined) return { ...base, kind: 'remove', rows: [{ [model.identifier]: key }] }
  switch (kind) {
    case 'omit':
      return { ...base, kind, name: String(value) }
    case 'patch':
      return { ...base, kind, key, heldOnly: edit.heldOnly }
    case 'set':
      return { ...base, kind, key: request && key, scope: restoredScope(model, rows, edit.scope) }
    default:
      return { ...base, kind }
  }
}

/** What the kept models would hold, had they started from `base` and then met the edits. */
export function replay(models: Models, kept: Models, base: Contents, edits: readonly Edit[]): Contents {
  const scratch: Models = {}
  for (const { name, label, definition, identifier } of Object.values(models)) {
    const model = new Model(name, label, definition, identifier, scratch[definition.options.shares!])
    scratch[name] = model
    applyChange(model, changeOf(model, 'reset'))
  }
  for (const edit of [...replacements(kept, base), ...edits]) {
    const model = scratch[edit.name]
    if (!model) continue
    // The scope of the page's rows is only known once their call has been repeated in the browser.
    const scope = edit.quiet ? scopeOfRows(models[edit.name]!) : edit.scope
    const change = changeOfEdit(model, { ...edit, scope })
    applyChange(model, change)
    if (change.kind === 'set' && change.key === undefined) model.scope = change.scope
  }
  return withModels(base, mapValues(kept, (_, name) => scratch[name]!))
}
