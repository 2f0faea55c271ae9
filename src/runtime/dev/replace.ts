import { equal, getOwn } from '../base/value'
import { changeOf, defaultOf } from '../model/describe'
import type { Model } from '../model/model'
import { check } from '../persist/format'
import type { App } from '../store/app'
import { createInstance } from '../store/instance'
import type { Instance } from '../store/instance'
import { latest } from '../store/source'
import type { Source } from '../store/source'

function fits(model: Model, value: unknown): boolean {
  try {
    check([model], { [model.name]: value })
    return true
  }
  catch {
    return false
  }
}

/** Hands the data and each action's ending on. Returns a model whose data no longer fits, if there is one. */
function carryOver(old: Instance, next: Instance): Model | undefined {
  for (const { name, state } of Object.values(next.runners)) {
    const before = getOwn(old.runners, name)?.state
    if (!before) continue
    state.status.value = before.status.value
    state.error.value = before.error.value
  }
  const carried = Object.values(next.models).flatMap((model) => {
    const before = getOwn(old.models, model.name)
    const value = before?.confirmedValue()
    // A model that is still at its default gets the new one.
    return !before || equal(value, defaultOf(before)) ? [] : { model, before, value }
  })
  const misfit = carried.find(({ model, before, value }) => model.kind !== before.kind || (!fits(model, value) && fits(before, value)))
  if (misfit) return misfit.model
  next.write(carried.map(({ model, value }) => changeOf(model, 'set', value, { silent: true })))
  for (const { model, before } of carried) {
    before.list.rows().forEach((row) => {
      const [successor] = model.table.find(before.table.keyOfRow(row))
      if (successor && before.table.firstKeys.has(row)) model.table.firstKeys.set(successor, before.table.firstKeys.get(row))
    })
  }
}

/** Rebuilds each instance of a store, local ones included, from its edited source. */
export function replaceInstances(app: App, source: Source, reload: (why: string) => void): void {
  for (const [name, slot] of app.stores) {
    const old = slot.value
    if (old.source === source || latest(old.source) !== source) continue
    // Harlem has room for one store of a name. If the new one cannot be built, the old one keeps the data for the next edit.
    old.dispose()
    app.logger.guard(`${name}: the edited store`, () => {
      const next = createInstance(app, source, name)
      const misfit = carryOver(old, next)
      if (misfit) reload(`the data of ${misfit.label} does not fit its new shape`)
      else slot.value = next
    })
  }
}
