import { createTestApp } from 'nuxt-shapestore/testing'
import { vi } from 'vitest'
import { App } from '../../../src/runtime/store/app'
import { currentApp } from '../../../src/runtime/store/current-app'
import { createHandle, origins } from '../../../src/runtime/store/handle'
import { stubBrowser } from './browser'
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

/** All that one run is made of. `loadPage` adds the `tabs`, and the `screen` of the one in front. */
export function createWorld(setting) {
  const stream = createStream(setting)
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
    browser: stubBrowser(),
    tabs: [],
    /** The titles that a create has copied from another row. */
    copiedTitles: new Set(),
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
  for (const { screen, close } of world.tabs.splice(0).reverse()) {
    screen.unmount()
    close()
  }
  await flush()
}

function contentsOfPage(world, random) {
  const panels = [1, 2].map(() => newPanel(world, randomAsk(world, random), randomOptions(random)))
  return { panels, editor: world.setting.forms ? randomAsk(world, random, ['row']) : undefined }
}

/** A further tab has an app of its own, over the same network and storage. */
function openSecondTab(world, random, { fetch, options }) {
  const app = new App({ fetch, options, revalidates: world.setting.revalidate })
  const { source } = origins.get(defineTasks(world.setting, world.stored))
  const instance = app.instanceOf(source)
  const tasks = createHandle({ source, locate: () => instance })
  const { panels, editor } = contentsOfPage(world, random)
  return { app, tasks, screen: mountScreen(world, tasks, panels, { editor }), close: () => instance.value.dispose() }
}

export async function loadPage(world, random) {
  const { setting, network, routes } = world
  const tasks = defineTasks(setting, world.stored)
  const { panels, editor } = contentsOfPage(world, random)
  const payload = setting.hydrated && await renderOnServer(world, tasks, panels, editor)
  const { reply, requests, dispose } = createTestApp({ revalidate: setting.revalidate, action: { timeout: 0 } })
  // A page that has been closed sends nothing more.
  let isOpen = true
  const close = () => (isOpen = false, dispose())
  routes.forEach(route => reply(route, request => isOpen ? network.accept(request) : new Response(null, { status: 503 })))
  const mount = () => mountScreen(world, tasks, panels, { editor, hydrates: !!payload })
  world.screen = payload ? hydrate(payload, mount) : mount()
  world.tabs.push({ app: currentApp(), tasks, screen: world.screen, close })
  await flush()
  if (payload && requests.length) throw new Error(`A hydrated page fetched ${requests[0].url} again.`)
  if (setting.twoTabs) world.tabs.push(openSecondTab(world, random, currentApp()))
  await flush()
}

export const visiblePanels = ({ tabs }) => tabs.flatMap(({ screen }) => screen.visible())
