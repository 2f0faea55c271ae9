import { EVENTS } from '@harlem/core'
import type { ActionHost, Write } from '../action/host'
import { batch, untracked } from '../base/reactivity'
import type { Change } from '../model/change'
import type { Commit } from '../model/mutations'
import type { Model } from '../model/model'

/**
 * Applies a store's writes, between their hooks and Harlem's mutation events.
 *
 * The events are emitted here and not by Harlem's `mutation()`, which takes one name at a time, refuses a write from
 * a trigger of the same name, and jams for good when a listener throws.
 */
export function createWriter({ app, emit }: Pick<ActionHost, 'app' | 'emit'>) {
  let inHook = false

  function runHook(hook: 'pre' | 'post', { model, mode, options: { silent } }: Change): void {
    const { options } = model.definition
    if (!options[hook] || silent === true || silent === hook) return
    inHook = true
    app.logger.guard(`${model.label}: the ${hook} hook`, () => options[hook]!({ mode, state: model.value.value }))
    inHook = false
  }

  function apply({ confirm = [], hold = [], drop = [], redo = [] }: Write): void {
    const changes = [...confirm, ...hold]
    const events = [
      ...changes.map(({ model, mode, value }) => [`${model.name}:${mode}`, value] as const),
      ...drop.filter(({ model }) => !confirm.some(change => change.model === model)).map(({ model, value }) => [`${model.name}:rollback`, value] as const),
    ]
    events.forEach(([name, value]) => emit(EVENTS.mutation.before, name, value))
    changes.forEach(change => runHook('pre', change))
    batch(() => new Set([...changes, ...drop, ...redo].map(({ model }) => model.ledger)).forEach(ledger => ledger.transact(() => {
      const isOwn = (change: Change) => change.model.ledger === ledger
      ledger.pending = [...ledger.pending.filter(change => !drop.includes(change)), ...hold.filter(isOwn)]
      confirm.forEach(change => isOwn(change) && ledger.confirm(change))
    })))
    changes.forEach(change => runHook('post', change))
    for (const [name, value] of events) {
      emit(EVENTS.mutation.success, name, value)
      emit(EVENTS.mutation.after, name, value)
    }
  }

  /** A local write. If its value is refused, listeners hear of that too. */
  const commitTo = (model: Model): Commit => (mode, value, options) => untracked(() => {
    if (inHook) throw new Error(`${model.label}: a hook cannot change the store. Use a trigger or a handler.`)
    let change: Change
    try {
      change = model.localChange(mode, value, options)
    }
    catch (error) {
      [EVENTS.mutation.before, EVENTS.mutation.error, EVENTS.mutation.after].forEach(event => emit(event, `${model.name}:${mode}`, value))
      throw error
    }
    apply({ confirm: [change] })
  })

  return { write: (write: Write) => untracked(() => apply(write)), commitTo }
}
