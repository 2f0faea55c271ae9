import { getCurrentInstance } from 'vue'
import type { CallRecord, Page, Stage } from '../action/host'
import { errorClasses } from '../base/errors'
import { copy, freezeInPlace, getOwn, pageValues } from '../base/value'
import { useStage } from '../store/stage'
import type { Reset } from '../store/app-context'
import { recordKey } from './snapshot'
import type { PackedError, Snapshot } from './snapshot'

/** Where the browser's app stands. */
export interface Arrival {
  isHydrating: () => boolean
  /** The snapshot that Nuxt has fetched for the static or cached page that is being opened. */
  upcoming: () => Snapshot | undefined
}

const errors = new WeakMap<PackedError, Error>()

function unpackError(packed: PackedError): Error {
  const { name, message, ...details } = packed
  const Class: new (message: string) => Error = getOwn(errorClasses, name) ?? Error
  if (!errors.has(packed)) errors.set(packed, Object.assign(new Class(message), details))
  return errors.get(packed)!
}

function recordIn(snapshot: Snapshot | undefined, key: () => string): CallRecord | undefined {
  const packed = snapshot?.calls[recordKey(key())]
  if (!packed) return
  const call = snapshot.escaped ? copy(packed) : packed
  if ('error' in call) return { error: unpackError(call.error) }
  // No clock of the server's is compared with the browser's: the page is at most as old as this document.
  const age = snapshot.stored ? Infinity : call.age + performance.now()
  return { outcome: { ...call.outcome, steps: freezeInPlace(call.outcome.steps) }, age }
}

/** The models and the records hold the same rows, which so stay the same objects. An escaped key needs a copy. */
function handOverModels({ state, escaped }: Snapshot): void {
  if (escaped) return
  for (const value of Object.values(state).flatMap(Object.values)) {
    if (Object(value) === value) pageValues.add(value)
  }
}

/**
 * Whether the current component takes the place of server HTML that was never hydrated. That is how `hydrate-when`
 * works: Vue mounts the component anew. Only an async wrapper that came from the server has a before-update hook.
 */
function replacesServerHtml(): boolean {
  for (let component = getCurrentInstance(); component; component = component.parent) {
    const isWrapper = '__asyncLoader' in component.type
    if (isWrapper && Reflect.get(component, 'bu')) return true
    if (!isWrapper && component.isMounted) break
  }
  return false
}

/** Answers the browser's calls from the server's records. `forget` ends that for good. */
export function createHydration(
  first: Snapshot | undefined, { isHydrating, upcoming }: Arrival,
): Page & { forget: (cause?: Reset) => void } {
  if (first) handOverModels(first)
  const state = first?.state ?? {}
  const firstLists = first?.lists
  let isRevoked = false
  let extended = 0
  const hydrates = (stage?: Stage) => stage === 'hydrating' || extended > 0 || isHydrating() || replacesServerHtml()

  return {
    takeLists: () => [firstLists, upcoming()?.lists].map(lists => lists?.splice(0) ?? []),
    // A call on the store itself has no stage, but one made in `setup` or a lifecycle hook has a component.
    find(key, stage = useStage()()) {
      if (stage === 'mounted') return
      const committed = hydrates(stage)
      const record = recordIn(committed ? first : upcoming(), key)
      return record && { ...record, committed }
    },
    statusOf(store, action) {
      const status = first?.status[`${store}.${action}`]
      // A local instance that is made again later starts afresh.
      if (status) Reflect.deleteProperty(first!.status, `${store}.${action}`)
      if (typeof status !== 'object') return status
      return unpackError(first!.escaped ? copy(status) : status)
    },
    scopeOf: model => first?.scopes?.[model],
    extendHydration() {
      extended++
      return () => extended--
    },
    isRevoked: store => isRevoked && store in state,
    forget({ isFromOtherTab } = {}) {
      // This tab is not about to leave its page, and HTML that has yet to hydrate needs the state to match.
      if (!isFromOtherTab) Object.keys(state).forEach(name => Reflect.deleteProperty(state, name))
      isRevoked = true
      first = undefined
    },
  }
}
