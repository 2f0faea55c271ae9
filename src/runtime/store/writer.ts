import { EVENTS } from '@harlem/core'
import type { ActionHost } from '../action/host'
import { batch, untracked } from '../base/reactivity'
import { applyChange } from '../model/apply'
import type { Change } from '../model/change'
import { localChange } from '../model/describe'
import { ordered } from '../model/facts'
import type { Model } from '../model/model'
import type { Commit } from '../model/mutations'

type Store = Pick<ActionHost, 'app' | 'emit'> & { models: Record<string, Model> }

/**
 * Applies a store's writes, between their hooks and Harlem's mutation events.
 *
 * The events are emitted here and not by Harlem's `mutation()`, which takes one name at a time, refuses a write from
 * a trigger of the same name, and jams for good when a listener throws.
 */
export function createWriter({ app, emit, models }: Store) {
  let inHook = false

  function runHook(hook: 'pre' | 'post', { model: name, mode, options: { silent } }: Change): void {
    const { definition: { options }, label, value } = models[name]!
    if (!options[hook] || silent === true || silent === hook) return
    inHook = true
    app.logger.guard(`${label}: the ${hook} hook`, () => options[hook]!({ mode, state: value.value }))
    inHook = false
  }

  function step(changes: readonly Change[], work: () => void, rolledBack?: Change[]): void {
    const events = changes.map(({ model, mode, value }) => ({ name: `${model}:${mode}`, value }))
    rolledBack?.forEach(({ model, value }) => events.push({ name: `${model}:rollback`, value }))
    events.forEach(({ name, value }) => emit(EVENTS.mutation.before, name, value))
    changes.forEach(change => runHook('pre', change))
    batch(() => {
      work()
      for (const name in models) models[name]!.table.publish()
    })
    changes.forEach(change => runHook('post', change))
    for (const { name, value } of events) {
      emit(EVENTS.mutation.success, name, value)
      emit(EVENTS.mutation.after, name, value)
    }
  }

  const transact: ActionHost['transact'] = (changes, work, rolledBack) =>
    untracked(() => step(changes.filter(change => !!change), work, rolledBack))

  const learn: ActionHost['learn'] = (facts, { work, rolledBack } = {}) => {
    const learned = facts.map(fact => fact && ordered(models[fact.change.model]!, fact))
    transact(learned.map(fact => fact?.change), () => {
      learned.forEach((fact, index) => {
        if (fact) fact.rows = applyChange(fact.model, fact.change, facts[index])
      })
      work?.()
    }, rolledBack)
    return learned
  }

  /** A local write. If its value is refused, listeners hear of that too. */
  const commitTo = (model: Model): Commit => (mode, value, options) => untracked(() => {
    if (inHook) {
      const advice = process.env.NODE_ENV !== 'production' ? ' Use a trigger or a handler.' : ''
      throw new Error(`${model.label}: a hook cannot change the store.${advice}`)
    }
    let change: Change
    try {
      change = localChange(model, mode, value, options)
    }
    catch (error) {
      const { before, error: failed, after } = EVENTS.mutation
      for (const event of [before, failed, after]) emit(event, `${model.name}:${mode}`, value)
      throw error
    }
    // It is the newest of all facts, so it needs no ordering.
    step([change], () => applyChange(model, change))
  })

  return { transact, learn, commitTo }
}
