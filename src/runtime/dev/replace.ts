import { equal, getOwn } from '../base/value'
import { changeOf, defaultOf } from '../model/describe'
import type { Model } from '../model/model'
import { check } from '../persist/format'
import type { App, StoreSource } from '../store/app'
import { createInstance } from '../store/instance'
import type { Instance } from '../store/instance'
import { latest } from '../store/source'

function fits(model: Model, value: unknown): boolean {
  try {
    check([model], { [model.name]: value })
    return true
  }
  catch {
    return false
  }
}

/** A created row is still known by its temporary identifier. */
function carryFirstKeys({ list, table: old }: Model, { table }: Model): void {
  for (const row of list.rows()) {
    const [successor] = table.find(old.keyOfRow(row))
    if (successor && old.firstKeys.has(row)) table.firstKeys.set(successor, old.firstKeys.get(row))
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
  const misfit = carried.find(({ model, before, value }) => {
    return model.kind !== before.kind || (!fits(model, value) && fits(before, value))
  })
  if (misfit) return misfit.model
  next.learn(carried.map(({ model, value }) => ({ change: changeOf(model, 'set', value, { silent: true }) })))
  for (const { model, before } of carried) carryFirstKeys(before, model)
}

/** Rebuilds each instance of a store, local ones included, from its edited source. */
export function replaceInstances(app: App, source: StoreSource, reload: (why: string) => void): void {
  for (const [name, instance] of app.stores) {
    const old = instance.value
    if (old.source === source || latest(old.source) !== source) continue
    // Harlem has room for one store of a name. If the new one fails, the old one keeps the data for the next edit.
    old.dispose()
    app.logger.guard(`${name}: the edited store`, () => {
      const next = createInstance(app, source, name)
      const misfit = carryOver(old, next)
      if (misfit) reload(`the data of ${misfit.label} does not fit its new shape`)
      else instance.value = next
      // A store that embeds this one's rows is tied to the old instance.
      if (old.revalidation.dependents.length) reload(`other stores embed the rows of ${name}`)
      app.instanceOf(source, name)
    })
  }
}
