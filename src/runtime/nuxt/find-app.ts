import { hasInjectionContext, inject } from 'vue'
import type { InjectionKey } from 'vue'
import type { App } from '../store/app'
import { adviseOnRefusal, nitro } from './nitro-link'
import type { NuxtApp } from '#app'
import { asyncContext } from '#build/shapestore.options.mjs'

const APP: InjectionKey<App> = Symbol('shapestore')

const OPTION_ADVICE = 'After an `await`, it needs `experimental.asyncContext`.'
const HOST_ADVICE = 'After an `await`, it needs `AsyncLocalStorage`, which this host lacks. '
  + 'On Cloudflare, add the `nodejs_compat` flag and set `nitro.cloudflare.nodeCompat`.'

/**
 * By the event's context, which a cached route's own event shares with the request's. The values are weak too: any
 * socket or cached promise that a request has made keeps that request's event alive, through the async context.
 */
const apps = new WeakMap<object, { deref: () => App | undefined }>()

/** Whether Nitro's async context works. It is the same for every request. */
let tracksRequests = false

function currentContext(): object | undefined {
  try {
    return nitro().currentContext()
  }
  catch {
    // There is no request, or no async context.
    return undefined
  }
}

/**
 * The app of the running code's request. Nuxt's own context is of no use here. With `asyncContext` it reaches into the
 * API routes that a page calls, and without it, it holds whichever visitor's plugin or middleware resumed last.
 */
export function findApp(): App | undefined {
  if (!tracksRequests) return hasInjectionContext() ? inject(APP, undefined) : undefined
  const context = currentContext()
  return context && apps.get(context)?.deref()
}

/** Lets `findApp` find a render's app. */
export function registerApp({ ssrContext, vueApp }: NuxtApp, app: App): void {
  const { context } = ssrContext!.event
  // Some edge runtimes lack WeakRef.
  apps.set(context, globalThis.WeakRef ? new WeakRef(app) : { deref: () => app })
  vueApp.provide(APP, app)

  tracksRequests ||= !!currentContext()
  if (!tracksRequests) adviseOnRefusal(asyncContext ? HOST_ADVICE : OPTION_ADVICE)
}
