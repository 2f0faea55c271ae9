import { App } from './app'
import { enteredApp } from './app-context'

/** Set on `globalThis` in a Nuxt server process, where every copy of this module can see it. */
export const SERVER_MARK = /* @__PURE__ */ Symbol.for('nuxt-shapestore:server')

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
  if (finder || SERVER_MARK in globalThis) {
    throw new Error('A store was used outside a Nuxt app, where it would be shared by every visitor. Use it in a component, plugin or route middleware, not at module level or in a server route. After an `await`, it needs `experimental.asyncContext`.')
  }
  return standalone ??= new App()
}
