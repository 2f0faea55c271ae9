import { App } from './app'
import { enteredApp } from './app-context'

/** Set on `globalThis` in a Nuxt server process, where every copy of this module can see it. */
export const SERVER_MARK = /* @__PURE__ */ Symbol.for('nuxt-shapestore:server')

/** What is under that mark. The server brings its own text, so that browsers need not load it. */
export interface ServerMark {
  /** The error of a store that finds no app. */
  refusal: string
}

let finder: (() => App | undefined) | undefined
let standalone: App | undefined

/** Tells the stores how to find the current app. Returns the way that they had before. */
export function findAppWith(next: typeof finder): typeof finder {
  const previous = finder
  finder = next
  return previous
}

/** The app of the running code. On a server there is no fallback, since it would be shared by every visitor. */
export function currentApp(): App {
  const app = enteredApp() as App | undefined ?? finder?.()
  if (app) return app
  if (import.meta.server !== false) {
    const server: ServerMark | undefined = Reflect.get(globalThis, SERVER_MARK)
    if (server) throw new Error(server.refusal)
  }
  if (finder) throw new Error('A store was used outside a Nuxt app.')
  standalone ??= new App()
  return standalone
}
