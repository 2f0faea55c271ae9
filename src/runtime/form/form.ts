import { computed, getCurrentInstance, onMounted, reactive, shallowRef, toValue, unref, watch } from 'vue'
import type { MaybeRef, MaybeRefOrGetter } from 'vue'
import { batch } from '../base/reactivity'
import { equal, mapValues } from '../base/value'
import type { Fields } from '../base/value'
import { onEnd, onReset, useInstance } from '../composables/locate'
import { holdRow } from '../port/held-row'
import type { RowState } from '../port/held-row'
import { writeActionOf } from '../port/write-action'
import type { WriteOptions } from '../port/write-action'
import { Editing } from './editing'
import type { Setup } from './editing'
import { assign } from './keyed'
import { layoutOf } from './layout'
import { snapshot } from './snapshot'
import { followLogouts, StoredDraft } from './stored'
import { isEmpty } from './submit'
import type { UseStoreFormOptions } from './types'

/** Reads the refs among a call's params and query, so that the form hears of their changes. */
function optionsOf(given: WriteOptions): WriteOptions {
  const read = <TValue>(fields?: Record<string, MaybeRef<TValue>>) => mapValues(unref(fields) ?? {}, unref)
  return { ...given, params: read(given.params), query: read(given.query) }
}

/** For each app, the editings that their forms have left with a save running or failed. The next form takes them up. */
const leftByApp = new WeakMap<object, Set<Editing>>()

export type Form = ReturnType<typeof createForm>

/** Shows the editing of the row that a call names, and keeps that in step with the row and the call. */
export function createForm(
  store: object, name: string, given: MaybeRefOrGetter<object | undefined>, settings: UseStoreFormOptions<Fields>,
) {
  const instance = useInstance(store)
  const { app } = instance.value
  const action = computed(() => writeActionOf(instance.value, name, settings.schema))
  const options = computed(() => optionsOf(toValue(given) ?? {}))
  const initial = () => snapshot(toValue(settings.initial) ?? {})
  const layout = layoutOf(action.value, settings.schema)
  const setup: Setup = { action, layout, settings, initial, onRest }
  const row = holdRow(store, action, options.value, followIfChanged)
  const values = reactive<Fields>({})
  const state = shallowRef<RowState>()
  const keepsEdits = settings.draft || settings.autosave !== undefined
  /** What must happen to an editing before the form leaves it. */
  const beforeLeave = new Set<(editing: Editing) => void>()
  /** The failure of a save of a row that the form has left. */
  const leftFailure = shallowRef<{ editing: Editing, error: Error }>()
  let hasEnded = false

  if (settings.draft) followLogouts(app)
  if (!leftByApp.has(app)) {
    leftByApp.set(app, new Set())
    app.onReset.add(() => leftByApp.get(app)!.clear())
  }
  const left = leftByApp.get(app)!
  const current = shallowRef(open())

  function open(): Editing {
    const place = row.place()
    state.value = place.state()
    const resumed = keepsEdits ? [...left].find(other => other.place.key() === place.key()) : undefined
    const editing = resumed ?? new Editing(setup, place, values)
    resumed?.resume(setup, place, values)
    left.delete(editing)
    if (leftFailure.value?.editing === editing) leftFailure.value = undefined
    if (settings.draft && !app.server) editing.stored ??= new StoredDraft(editing)
    return editing
  }

  function leave(editing: Editing): void {
    // The visitor has seen that one.
    editing.failure = undefined
    beforeLeave.forEach(listener => listener(editing))
    editing.draft.update(() => editing.draft.moveTo())
    if (keepsEdits) left.add(editing)
    editing.isLeft = true
    onRest(editing)
  }

  function onRest(editing: Editing, error?: Error): void {
    editing.stored?.write()
    if (error) editing.failure = error
    if (!editing.isLeft) return
    if (editing.failure) leftFailure.value = { editing, error: editing.failure }
    else if (leftFailure.value?.editing === editing) leftFailure.value = undefined
    if (editing.saves.isBusy) return
    editing.place.release()
    if (!editing.failure || isEmpty(editing.look.value.changes)) left.delete(editing)
  }

  function followIfChanged(): void {
    const [last, next] = [state.value, row.place().state()]
    const isNew = next?.row !== last?.row || !equal(next?.confirmed, last?.confirmed)
    if (next ? isNew : !current.value.seen) current.value.follow()
    if (isNew) state.value = next
  }

  function followCall(): void {
    if (hasEnded) return
    const editing = current.value
    if (!row.aim(options.value, editing.saves.sending)) {
      editing.follow()
      return followIfChanged()
    }
    leave(editing)
    batch(() => current.value = open())
  }

  function submit(): Promise<unknown> {
    // The call may have changed since its watcher last ran.
    followCall()
    leftFailure.value = undefined
    return current.value.saves.submit()
  }

  function reset(): void {
    leftFailure.value = undefined
    current.value.reset()
    current.value.stored?.remove()
  }

  // These three are cheap, and must see each single edit. All else is derived when it is read.
  const sync = { flush: 'sync' } as const
  watch(() => current.value.edited(), paths => current.value.touch(paths), sync)
  watch(() => current.value.feedback.outdated(), paths => current.value.feedback.dismiss(paths), sync)
  watch(() => layout.missing(values, current.value.draft.base), (missing) => {
    for (const [field, value] of Object.entries(missing)) assign(values, field, value)
  }, sync)
  watch([options, () => row.placeOf(options.value)], followCall)
  watch(initial, next => current.value.follow(next))
  if (settings.draft) {
    // Vue gives a hydrating component its element before `setup`. Its first render must be the server's.
    const isLive = shallowRef(!getCurrentInstance()?.vnode.el)
    if (!isLive.value) onMounted(() => isLive.value = true)
    const hasGivenUp = () => !!row.query?.error.value
    const restore = () => isLive.value && current.value.stored?.restore({ hasGivenUp: hasGivenUp() })
    watch([current, state, isLive, hasGivenUp], restore, { ...sync, immediate: true })
    watch(() => current.value.look.value, () => current.value.stored?.write())
  }
  onEnd(app, () => {
    hasEnded = true
    row.end()
    leave(current.value)
  })
  onReset(app, () => {
    const last = current.value
    row.forget()
    last.reset()
    last.draft.moveTo()
    leftFailure.value = undefined
    batch(() => current.value = open())
  })

  return {
    app,
    action,
    layout,
    values,
    current,
    row,
    shownRow: computed(() => state.value?.row),
    leftError: computed(() => leftFailure.value?.error),
    beforeLeave,
    followCall,
    submit,
    reset,
  }
}
