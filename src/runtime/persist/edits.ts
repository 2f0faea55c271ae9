import { equal, mapValues } from '../base/value'
import type { Fields } from '../base/value'
import { applyChange } from '../model/apply'
import type { Change } from '../model/change'
import { changeOf, EFFECTS } from '../model/describe'
import { Model } from '../model/model'

type Models = Record<string, Model>

/** A confirmed change as plain data, which can be applied again to what the storage holds. It is a stored format. */
export interface Edit extends Pick<Change, 'mode' | 'rows'>, Partial<Pick<Change, 'value' | 'options'>> {
  name: string
  /** The row that a single model's change, or a rename, is for. */
  key?: unknown
  /** A `reset` that removes the row with `key`. */
  deletes?: boolean
  /** It came with the server's page, and is no news for other tabs. */
  quiet?: boolean
  /** The stamp of the write that was to save it. */
  stamp?: number
}

export const confirmedValues = (models: Models): Fields => mapValues(models, model => model.confirmedValue())

/** A single model at its default holds no row. Setting one would overwrite a shared row that has the zero identifier. */
export function replacement(model: Model, value = model.confirmedValue()): Edit {
  const mode = model.kind === 'one' && equal(value, model.initial) ? 'reset' : 'set'
  return { name: model.name, mode, rows: changeOf(model, 'set', value).rows }
}

function editOf(model: Model, change: Change, isKept: boolean): Edit {
  const { name, table } = model
  const { mode, rows, options } = change
  switch (change.kind) {
    // A reply that a newer one has overtaken sets nothing, so the outcome is taken and not the input.
    case 'set': return { name, mode, options, rows: model.list.values('confirmed') }
    case 'omit': return { name, mode, options, rows, value: change.name }
    case 'patch': {
      // A local patch of a stored model means whichever row the model turns out to hold.
      const shown = model.kind === 'one' && !isKept ? table.keyOfRow(model.row) : undefined
      return { name, mode: mode === 'set' ? 'patch' : mode, options, rows, key: change.key ?? shown }
    }
  }
  if (change.kind !== 'remove' || model.kind === 'list') return { name, mode, options, rows }
  return { name, mode, options, rows: [model.initial], deletes: true, key: table.keyOf(rows[0]) }
}

/** The change that an edit stands for. */
export function changeOfEdit(model: Model, { mode, rows, value, key, deletes, options = {} }: Edit): Change {
  const base = { model: model.name, mode, rows, value, options, scope: model.scope }
  const kind = EFFECTS[model.kind][mode]!
  if (deletes && key !== undefined) return { ...base, kind: 'remove', rows: [{ [model.identifier]: key }] }
  if (kind === 'omit') return { ...base, kind, name: String(value) }
  return kind === 'patch' ? { ...base, kind, key } : { ...base, kind }
}

/** Reports each confirmed change to the rows of these models, which a model that shares them can make too. */
export function observeEdits(models: Models, kept: Models, listener: (edit: Edit, change: Change) => void): void {
  for (const table of new Set(Object.values(kept).map(model => model.table))) {
    // Harlem's events do not tell a confirmed write from a pending one, and carry no options.
    table.observers.push(change => listener(editOf(models[change.model]!, change, Object.hasOwn(kept, change.model)), change))
  }
}

/** The values that the kept models would have, had they started from `base` and then met the edits. */
export function replay(models: Models, kept: Models, base: Fields, edits: readonly Edit[]): Fields {
  const scratch: Models = {}
  for (const { name, label, definition, identifier } of Object.values(models)) {
    const model = new Model(name, label, definition, identifier, scratch[definition.options.shares!])
    scratch[name] = model
    applyChange(model, changeOf(model, 'reset'))
  }
  for (const edit of [...Object.values(kept).map(model => replacement(model, base[model.name])), ...edits]) {
    const model = scratch[edit.name]
    // A row that is added again replaces the stored one.
    if (model) applyChange(model, changeOfEdit(model, { ...edit, options: { ...edit.options, upsert: true } }))
  }
  return mapValues(kept, (_, name) => scratch[name]!.confirmedValue())
}
