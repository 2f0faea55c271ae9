import { createTestApp } from 'nuxt-shapestore/testing'
import { vi } from 'vitest'
import { hydrate, renderOnServer } from './hydration'
import { createNetwork } from './network'
import { randomAsk, randomOptions } from './queries'
import { createPanel, mountScreen } from './screen'
import { createServer } from './server'
import { collectionUrl, defineTasks } from './store'
import { createStream } from './stream'

/** Lets all work end that waits for no timer and no reply. */
export const flush = () => new Promise(resolve => setImmediate(resolve))

export async function wait(milliseconds) {
  vi.advanceTimersByTime(milliseconds)
  await flush()
}

/** All that one run is made of. `loadPage` adds the `app`, its store `tasks` and the `screen`. */
export function createWorld(setting) {
  const stream = createStream()
  const server = createServer(setting, stream.send)
  const url = collectionUrl(setting)
  let count = 0
  return {
    setting,
    server,
    stream,
    network: createNetwork(server),
    routes: [`GET ${url}`, `POST ${url}`, `GET ${url}/:key`, `PATCH ${url}/:key`, `DELETE ${url}/:key`],
    stored: new Map(),
    /** The writes that have not settled. */
    writes: new Set(),
    /** What writes rejected with. */
    failures: [],
    /** Every query so far, so that its cached result can be looked at in the end. */
    history: [],
    unique: () => ++count,
  }
}

export function newPanel(world, ask, options) {
  world.history.push({ ask, options })
  return createPanel(`query ${world.unique()}`, ask, options)
}

export async function closePage(world) {
  world.network.cutOff()
  // Ending a test app empties its storage, which closing a page does not.
  world.stored = new Map(world.stored)
  world.screen?.unmount()
  world.app?.dispose()
  await flush()
}

export async function loadPage(world, random) {
  const { setting, network, routes } = world
  const tasks = defineTasks(setting, world.stored)
  const panels = [1, 2].map(() => newPanel(world, randomAsk(world, random), randomOptions(random)))
  const payload = setting.hydrated && await renderOnServer(world, tasks, panels)
  const app = createTestApp({ revalidate: setting.revalidate, action: { timeout: 0 } })
  routes.forEach(route => app.reply(route, network.accept))
  const mount = () => mountScreen(world, tasks, panels)
  Object.assign(world, { app, tasks, screen: payload ? hydrate(payload, mount) : mount() })
  await flush()
  if (payload && app.requests.length) throw new Error(`A hydrated page fetched ${app.requests[0].url} again.`)
}
