// The little of Nitro 3 that the module uses. Installing the package for its types would switch the project's own
// apps over to it. This file is not published, and `npm run test:compat` runs against the real package.

declare module 'nitro/h3' {
  import type { RequestEvent } from 'nuxt/server'

  export interface H3Event extends RequestEvent {
    req: Request & { runtime?: { node?: { req: { headers: object } } }, waitUntil?: (work: Promise<unknown>) => void }
    context: RequestEvent['context'] & Record<PropertyKey, unknown>
  }

  export function onDispose(event: H3Event, callback: () => void): void
}

declare module 'nitro/context' {
  export function useRequest(): Request & { context?: object }
}

declare module 'nitro' {
  import type { H3Event } from 'nitro/h3'

  interface NitroApp {
    fetch: (request: Request) => Response | Promise<Response>
    hooks: { hook: (name: 'request', listener: (event: H3Event) => void) => void }
  }

  export function definePlugin(plugin: (app: NitroApp) => void): unknown
}
