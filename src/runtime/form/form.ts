import { computed, shallowRef, toValue, unref, watch } from 'vue'
import type { MaybeRef, MaybeRefOrGetter } from 'vue'
import { batch } from '../base/reactivity'
import { mapValues } from '../base/value'
import type { Fields } from '../base/value'
import { onReset, useInstance } from '../composables/locate'
import { fieldErrorsOf } from '../http/field-errors'
import { holdRow } from '../port/held-row'
import type { RowState } from '../port/held-row'
import { writeActionOf } from '../port/write-action'
import type { WriteOptions } from '../port/write-action'
import { issuesOf } from './check'
import { Draft } from './draft'
import type { Look } from './draft'
import { snapshot } from './entered'
import { createFeedback } from './feedback'
import { createKeyed } from './keyed'
import { layoutOf } from './layout'
import type { UseStoreFormOptions } from './types'

/** Reads the refs among a call's params and query, so that the form hears of their changes. */
function optionsOf(given: WriteOptions): WriteOptions {
  const read = <TValue>(fields?: Record<string, MaybeRef<TValue>>) => mapValues(unref(fields) ?? {}, unref)
  return { ...given, params: read(given.params), query: read(given.query) }
}

export type Form = ReturnType<typeof createForm>

/** Keeps a draft in step with its row and its call, and all that is derived from the draft in step with that. */
export function createForm(
  store: object, name: string, given: MaybeRefOrGetter<object | undefined>, settings: UseStoreFormOptions<Fields>,
) {
  const instance = useInstance(store)
  const action = computed(() => writeActionOf(instance.value, name, settings.schema))
  const options = computed(() => optionsOf(toValue(given) ?? {}))
  const initial = () => snapshot(toValue(settings.initial) ?? {})
  const layout = layoutOf(action.value, settings.schema)
  const draft = new Draft(layout.read)
  const row = holdRow(store, action, options.value, followIfChanged)
  const [changes, showChanges] = createKeyed<unknown>()
  const [conflicts, showConflicts] = createKeyed<unknown>()
  // An identifier is not checked, and is a field of the form only if someone edits it.
  const feedback = createFeedback(field =>
    layout.isField(field) || Object.hasOwn(start, field) || Object.hasOwn(changes.value, field))
  /** The submit that has not ended. */
  const running = shallowRef<Promise<unknown>>()

  let start: Fields
  /** The row as it was last followed. It stays when the row has gone. */
  let seen: RowState | undefined
  /** The row as the store last had it. */
  let lastState: RowState | undefined
  let isChecking = false
  let starts = 0

  const baseOf = (fields?: Fields) => layout.base(start, row.call()?.params ?? {}, fields)

  /** Makes a change, and brings what is derived from the values up to date, all in one step. */
  function review(change?: () => void): Look & { isValid: boolean } {
    return batch(() => {
      change?.()
      const look = draft.look()
      const issues = isChecking ? issuesOf(layout, look) : []
      showChanges(look.changes)
      showConflicts(draft.conflicts(look.changes))
      feedback.show(fieldErrorsOf(issues), look.typed)
      return { ...look, isValid: !issues.length }
    })
  }

  function follow(state = seen): void {
    // What was typed before the row came is in conflict with no one.
    const isNews = seen ? layout.isRowField : () => false
    seen = state
    review(() => draft.follow({ shown: baseOf(state?.shown), confirmed: baseOf(state?.confirmed) }, isNews))
  }

  function followIfChanged(): void {
    const state = row.state()
    const isNew = state && (state.shown !== lastState?.shown || state.confirmed !== lastState.confirmed)
    lastState = state
    if (isNew) follow(state)
  }

  function reset(): void {
    starts++
    start = initial()
    seen = row.state() ?? seen
    isChecking = false
    review(() => {
      draft.restart(baseOf(seen?.shown))
      feedback.clear()
    })
  }

  function startAfresh(): void {
    seen = undefined
    reset()
    running.value = undefined
  }

  function followCall(): void {
    if (row.aim(options.value)) startAfresh()
    else follow(row.state())
  }

  /** Takes in a save that has succeeded. */
  function settle({ typed, changes }: Look): void {
    const { rows, body, showsRow } = action.value
    const state = row.state()
    lastState = state
    const isUpdate = showsRow || (!rows && (body === 'changes' || body === 'row'))
    start = isUpdate && !showsRow ? { ...start, ...changes } : initial()
    // Where the store does not get the saved row, what was sent stands in for it.
    const assumed = showsRow && !(state && row.isWritten()) && { ...seen?.shown ?? baseOf(), ...layout.ofRow(changes) }
    seen = assumed ? { shown: assumed, confirmed: assumed } : state
    isChecking = false
    review(() => draft.succeed(typed, baseOf(seen?.shown)))
    follow()
  }

  reset()
  watch(draft.values, () => review(() => draft.complete(layout.missing)), { flush: 'sync' })
  watch([options, () => row.placeOf(options.value)], followCall)
  watch(initial, (next) => {
    start = next
    follow()
  })
  onReset(instance.value.app, () => {
    row.forget()
    startAfresh()
  })

  return {
    app: instance.value.app,
    action,
    layout,
    draft,
    row,
    feedback,
    changes,
    conflicts,
    running,
    review,
    follow,
    followCall,
    settle,
    reset,
    /** How often the form has started. A save from before the last start leaves the values alone. */
    starts: () => starts,
    /** Checks the values, now and after each edit. */
    check: () => review(() => {
      isChecking = true
      feedback.clear()
    }),
  }
}
