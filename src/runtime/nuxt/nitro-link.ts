import type { H3Event } from 'h3'
import { SERVER_MARK } from '../store/current-app'

/** What the Nitro plugin lends to the app. They are separate bundles, so it goes through `globalThis`. */
export interface NitroLink {
  /** The request of the running code, after any `await`. */
  currentEvent: () => H3Event | undefined
  rulesOf: (event: H3Event) => { isr?: unknown, cache?: unknown }
}

export const nitro = (): NitroLink => Reflect.get(globalThis, SERVER_MARK)

/** Whether the page will be served to others too: from a file, from Nitro's cache or from a CDN's. */
export function isStored(event: H3Event): boolean {
  const { isr, cache } = nitro().rulesOf(event)
  return !!(import.meta.prerender || event.context.cache || cache || isr)
}
