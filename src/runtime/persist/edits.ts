import { equal, mapValues } from '../base/value'
import type { Fields } from '../base/value'
import type { Change } from '../model/change'
import { Model } from '../model/model'

type Models = Record<string, Model>

/** A confirmed change as plain data, which can be applied again to what the storage holds. */
export interface Edit extends Pick<Change, 'mode' | 'rows'>, Partial<Pick<Change, 'value' | 'options' | 'key' | 'deletes'>> {
  name: string
  /** It came with the server's page, and is no news for other tabs. */
  quiet?: boolean
  /** The stamp of the write that was to save it. */
  stamp?: number
}

export const confirmedValues = (models: Models): Fields => mapValues(models, model => model.confirmedValue())

/** A single model at its default holds no row. Setting one would overwrite a shared row that has the zero identifier. */
export function replacement(model: Model, value = model.confirmedValue()): Edit {
  return { name: model.name, mode: model.kind === 'one' && equal(value, model.initial) ? 'reset' : 'set', rows: model.change('set', value).rows }
}

/** Reports each confirmed change to the rows of these models, which a model that shares them can make too. */
export function observeEdits(kept: Models, listener: (edit: Edit, change: Change) => void): void {
  for (const ledger of new Set(Object.values(kept).map(model => model.ledger))) {
    // Harlem's events do not tell a confirmed write from a pending one, and carry no options.
    ledger.observers.push((change) => {
      const { model: { name, order }, mode, options, deletes } = change
      // A reply that a newer one has overtaken sets nothing, so the outcome is taken and not the input.
      const rows = mode === 'set' ? order.slots().map(slot => slot.row!) : (change.from && change.stored) ?? change.rows
      // A local patch of a stored model means whichever row the model turns out to hold.
      const key = change.origin || !Object.hasOwn(kept, name) ? change.key : undefined
      listener({ name, mode, rows, options, key, deletes, value: mode === 'remove' ? change.value : undefined }, change)
    })
  }
}

/** The values that the kept models would have, had they started from `base` and then met the edits. */
export function replay(models: Models, kept: Models, base: Fields, edits: readonly Edit[]): Fields {
  const scratch: Models = {}
  for (const { name, label, definition, identifier } of Object.values(models)) {
    scratch[name] = new Model(name, label, definition, identifier, scratch[definition.options.shares!])
  }
  for (const edit of [...Object.values(kept).map(model => replacement(model, base[model.name])), ...edits]) {
    const model = scratch[edit.name]
    // A row that is added again replaces the stored one.
    model?.ledger.transact(() => model.reduce(model.order, { value: undefined, ...edit, options: { ...edit.options, upsert: true }, model }))
  }
  return mapValues(kept, (_, name) => scratch[name]!.confirmedValue())
}
