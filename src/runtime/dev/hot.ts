import { effectScope } from 'vue'
import type { EffectScope } from 'vue'
import type { App, StoreSource } from '../store/app'
import { origins } from '../store/handle'
import { replaceInstances } from './replace'

/** One run of a module. Stores from unmarked code count as one module, which runs anew with each update. */
interface Run {
  id?: string
  names: Set<string>
  scope?: EffectScope
}

/** `on` and `off` enter a scope without a callback, which a module's body cannot be put in. */
type OpenScope = EffectScope & Record<'on' | 'off', () => void>

const runs = new Map<string, Run>()
const defined = new Map<string, { source: StoreSource, run: Run }>()
let running: Run | undefined
let unmarked: Run = { names: new Set() }
let app: App | undefined

function reload(why: string): void {
  console.info(`[shapestore] Reloading the page, because ${why}.`)
  location.reload()
}

/** A store succeeds the one that an earlier run of its module made. Any other with its name is a different store. */
function define(source: StoreSource): void {
  const { name } = source.config
  const run = running ?? unmarked
  const key = `${run.id} ${name}`
  const previous = defined.get(key)
  run.names.add(name)
  if (previous?.run === run) return
  defined.set(key, { source, run })
  if (!previous) return
  previous.source.successor = source
  // The store's sections may use what its module declares further down.
  queueMicrotask(() => app && replaceInstances(app, source, reload))
}

// Every store passes through here, whichever function makes it.
const register = origins.set.bind(origins)
origins.set = (handle, origin) => {
  if (!origin.fixed) define(origin.source)
  return register(handle, origin)
}

/** Called first thing by a module that makes stores. Its watchers and triggers end when it runs again. */
export function enter(id: string): { leave: () => void } {
  const previous = runs.get(id)
  const scope = effectScope(true) as OpenScope
  const run: Run = { id, scope, names: new Set(previous?.names) }
  const close = () => {
    if (running !== run) return
    running = undefined
    scope.off()
  }
  previous?.scope!.stop()
  runs.set(id, run)
  running = run
  scope.on()
  // A module that throws does not reach its end.
  queueMicrotask(close)

  return {
    leave() {
      close()
      const gone = [...run.names].find(name => defined.get(`${id} ${name}`)!.run !== run)
      if (gone) reload(`the store "${gone}" has been renamed, moved or removed`)
    },
  }
}

/** Importers keep the exports that were accepted, which is only right for a store. */
export function verify(next: Record<string, object> | undefined, names: string[]): void {
  const other = next && names.find(name => !origins.has(next[name]!))
  if (other) reload(`the export "${other}" is not a store`)
}

/** Applies edits to this app's stores. Returns what to call before each update. */
export function followEdits(current: App): () => void {
  app = current
  return () => {
    unmarked = { names: new Set() }
  }
}
