import { computed, shallowRef } from 'vue'
import type { Ref } from 'vue'
import { tick } from '../base/clock'
import type { ActionStatus } from '../base/constants'
import { batch } from '../base/reactivity'

export interface StatusRefs {
  status?: Ref<ActionStatus>
  error?: Ref<Error | null>
}

interface Tally {
  /** The calls that count. */
  running: Set<number>
  /** When the read whose ending is on show began, or the write ended. */
  decisive: number
  ending: ActionStatus
}

// Kept by ref, so that calls of any actions can be bound to one.
const tallies = new WeakMap<Ref, Tally>()

function tallyOf(owner: Ref): Tally {
  if (!tallies.has(owner)) tallies.set(owner, { running: new Set(), decisive: 0, ending: 'idle' })
  return tallies.get(owner)!
}

/**
 * Counts a call as running. The returned function ends it: with an error, with `null` for success, or with nothing
 * if it was aborted. Of overlapping reads the newest counts, and of overlapping writes one that fails.
 */
export function trackCall({ status, error }: StatusRefs, { read = false, background = false } = {}) {
  const owner = status ?? error
  if (!owner) return () => {}
  const tally = tallyOf(owner)
  const id = tick()
  if (!background) {
    tally.running.add(id)
    tally.ending = 'idle'
    batch(() => {
      if (status) status.value = 'pending'
      if (error) error.value = null
    })
  }

  function decide(failure: Error | null): void {
    const isOutranked = id < tally.decisive && (read || (!failure && tally.ending === 'error'))
    if (isOutranked) return
    if (error) error.value = failure
    if (background) return
    tally.decisive = read ? id : tick()
    tally.ending = failure ? 'error' : 'success'
  }

  return (failure?: Error | null): void => batch(() => {
    if (tallies.get(owner) !== tally) return
    tally.running.delete(id)
    if (failure !== undefined) decide(failure)
    if (status && !background && !tally.running.size) status.value = tally.ending
  })
}

/** A fresh set of status refs, or one that starts where the server's ended. */
export function createStatus(ended?: Error | 'success') {
  const status = shallowRef<ActionStatus>(ended instanceof Error ? 'error' : ended ?? 'idle')
  const error = shallowRef(ended instanceof Error ? ended : null)
  const reset = () => batch(() => {
    tallies.delete(status)
    status.value = 'idle'
    error.value = null
  })
  return { status, error, loading: computed(() => status.value === 'pending'), reset }
}
