import { watch } from 'vue'
import { after } from '../base/clock'
import { equal } from '../base/value'
import { onEnd } from '../composables/locate'
import type { Form } from './form'
import { stable } from './keyed'
import type { Session } from './session'
import { isEmpty } from './submit'

function save(session: Session): void {
  const { changes } = session.look.value
  // A draft from an earlier visit does not overwrite what someone else has written since, unless it is edited again.
  const isRestored = Object.keys(changes).every(name => equal(changes[name], session.restored?.[name]))
  const isUnread = !!session.setup.action.value.reader && !session.seen
  const isDisputed = !!session.restored && isRestored && (isUnread || !isEmpty(session.conflicts.value))
  // During a save, typing the old value back looks like no change.
  if (session.running.value || (!isEmpty(changes) && !isDisputed)) session.saves.submit()
}

/** Saves a form `delay` milliseconds after its last edit, and whenever the edit might otherwise be lost. */
export function autosave({ app, action, current, beforeLeave, followCall }: Form, delay: number): void {
  const { label, rows, isOnRow } = action.value
  if (!Number.isFinite(delay) || delay < 0) throw new TypeError(`${label}: \`autosave\` takes milliseconds.`)
  if (rows && !isOnRow) throw new TypeError(`${label}: \`autosave\` would create a row at each pause. Use \`draft\`.`)
  if (app.server) return

  let cancel: (() => void) | undefined
  function saveNow(): void {
    followCall()
    save(current.value)
  }

  const changes = stable(() => current.value.look.value.changes)
  watch([changes, () => current.value.place.hasFound()], () => {
    cancel?.()
    cancel = after(delay, saveNow)
  }, { immediate: !isEmpty(changes.value) })
  beforeLeave.add((session) => {
    cancel?.()
    save(session)
  })

  const listeners = new AbortController()
  const listen = (type: string, listener: (event: Event) => unknown) =>
    globalThis.window?.addEventListener(type, listener, { capture: true, signal: listeners.signal })
  listen('pagehide', saveNow)
  listen('visibilitychange', () => document.visibilityState === 'hidden' && saveNow())
  listen('input', () => current.value.draft.isTyping = true)
  listen('focusout', ({ target }) => {
    const { draft } = current.value
    // An input also loses the focus when its window does, and the visitor will go on typing there.
    if (document.activeElement !== target) draft.update(() => draft.stopTyping())
  })
  watch(current, ({ draft }) => draft.isTyping = true, { flush: 'sync', immediate: true })
  onEnd(app, () => listeners.abort())
}
