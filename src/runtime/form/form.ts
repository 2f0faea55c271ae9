import {
  computed, getCurrentInstance, onMounted, reactive, shallowReactive, shallowRef, toValue, unref, watch,
} from 'vue'
import type { MaybeRef, MaybeRefOrGetter } from 'vue'
import { batch } from '../base/reactivity'
import { equal, mapValues } from '../base/value'
import type { Fields } from '../base/value'
import { onEnd, onReset, useInstance } from '../composables/locate'
import { followLogouts } from '../persist/drafts'
import { holdRow, writeActionOf } from '../port/form'
import type { RowState, WriteOptions } from '../port/form'
import type { Setup } from './editing'
import { assign } from './keyed'
import { layoutOf } from './layout'
import { Session } from './session'
import { snapshot } from './snapshot'
import { StoredDraft } from './stored'
import { isEmpty } from './submit'
import type { UseStoreFormOptions } from './types'

/** Reads the refs among a call's params and query, so that the form hears of their changes. */
function optionsOf(given: WriteOptions): WriteOptions {
  const read = <TValue>(fields?: Record<string, MaybeRef<TValue>>) => mapValues(unref(fields) ?? {}, unref)
  return { ...given, params: read(given.params), query: read(given.query) }
}

/** For each app, the sessions that their forms have left with a save running or failed. The next form takes them up. */
const leftByApp = new WeakMap<object, Set<Session>>()

export type Form = ReturnType<typeof createForm>

/** Shows the session of the row that a call names, and keeps that in step with the row and the call. */
export function createForm(
  store: object, name: string, given: MaybeRefOrGetter<object | undefined>, settings: UseStoreFormOptions<Fields>,
) {
  const instance = useInstance(store)
  const { app } = instance.value
  const action = computed(() => writeActionOf(instance.value, name, settings.schema))
  const options = computed(() => optionsOf(toValue(given) ?? {}))
  const initial = () => snapshot(toValue(settings.initial) ?? {})
  const layout = layoutOf(action.value, settings.schema)
  const setup: Setup = { action, layout, settings, initial }
  const row = holdRow(store, action, options.value, followIfChanged)
  const values = reactive<Fields>({})
  const state = shallowRef<RowState>()
  const keepsEdits = settings.draft || settings.autosave !== undefined
  /** What must happen to a session before the form leaves it. */
  const beforeLeave = new Set<(session: Session) => void>()
  /** The failed saves of rows that the form has left. */
  const leftFailures = shallowReactive(new Map<Session, Error>())
  let hasEnded = false

  if (settings.draft) followLogouts(app)
  if (!leftByApp.has(app)) {
    leftByApp.set(app, new Set())
    app.onReset.add(() => leftByApp.get(app)!.clear())
  }
  const left = leftByApp.get(app)!
  const current = shallowRef(open())

  function open(): Session {
    const place = row.place()
    state.value = place.state()
    const resumed = keepsEdits ? [...left].find(other => other.place.key() === place.key()) : undefined
    const session = resumed ?? new Session(setup, place, values)
    resumed?.resume(setup, place, values)
    session.isLeft = false
    session.onRest = onRest
    left.delete(session)
    leftFailures.delete(session)
    if (settings.draft && !app.server) session.stored ??= new StoredDraft(session)
    return session
  }

  function leave(session: Session): void {
    // The visitor has seen that one.
    session.failure = undefined
    beforeLeave.forEach(listener => listener(session))
    session.draft.update(() => session.draft.moveTo())
    if (keepsEdits) left.add(session)
    session.isLeft = true
    onRest(session)
  }

  function onRest(session: Session, error?: Error): void {
    session.stored?.write()
    if (error) session.failure = error
    if (!session.isLeft) return
    if (session.failure) leftFailures.set(session, session.failure)
    else leftFailures.delete(session)
    if (session.saves.isBusy) return
    session.place.release()
    if (!session.failure || isEmpty(session.look.value.changes)) left.delete(session)
  }

  function followIfChanged(): void {
    const [last, next] = [state.value, row.place().state()]
    const isNew = next?.row !== last?.row || !equal(next?.confirmed, last?.confirmed)
    if (next ? isNew : !current.value.seen) current.value.follow()
    if (isNew) state.value = next
  }

  function followCall(): void {
    if (hasEnded) return
    const session = current.value
    if (!row.aim(options.value, session.saves.sending)) {
      session.follow()
      return followIfChanged()
    }
    leave(session)
    batch(() => current.value = open())
  }

  function submit(): Promise<unknown> {
    // The call may have changed since its watcher last ran.
    followCall()
    leftFailures.clear()
    return current.value.saves.submit()
  }

  function reset(): void {
    leftFailures.clear()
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
    watch(() => [current.value.look.value, current.value.running.value], () => {
      current.value.stored?.write()
      restore()
    })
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
    leftFailures.clear()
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
    leftError: computed(() => [...leftFailures.values()].at(-1)),
    beforeLeave,
    followCall,
    submit,
    reset,
  }
}
