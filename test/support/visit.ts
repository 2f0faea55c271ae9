import { randomUUID } from 'node:crypto'
import { join } from 'node:path'
import { afterAll, beforeAll, expect, inject, onTestFinished } from 'vitest'
import { launchChromium } from './chromium.js'
import { start } from './nuxt.ts'
import { nuxtIn } from './packed.ts'

const ENTITIES = { '&quot;': '"', '&lt;': '<', '&gt;': '>', '&#39;': '\'', '&amp;': '&' }

/** A path in the folder where the packed fixtures are built. */
export const built = (...path) => join(inject('root'), ...path)

/** Runs a built fixture's server for the tests of one file. */
export function useServer(name, env?, nodeFlags = []) {
  const server = {}
  beforeAll(async () => {
    Object.assign(server, await start(built(name), [...nodeFlags, '.output/server/index.mjs'], env))
    return server.stop
  })
  return server
}

/** Runs `nuxt dev`, as installed in `root`, for one test. It is ready when the API route `probe` answers. */
export async function develop(folder, root, probe) {
  const server = await start(folder, [nuxtIn(root), 'dev', '--no-fork'])
  onTestFinished(server.stop)
  await expect.poll(async () => (await fetch(server.url + probe)).status, { timeout: 180_000 }).toBe(200)
  // Nuxt itself sets an option that its Vite has deprecated.
  const isComplaint = line => /warn|error|reload|optimizeDeps|discovered/i.test(line) && !line.includes('css.devSourcemap')
  return { url: server.url, complaints: () => server.output().split('\n').filter(isComplaint) }
}

/** Fixture pages show what they hold as JSON in a `<pre>`. */
function shownIn(html) {
  const text = /<pre>(.*?)<\/pre>/s.exec(html)?.[1]
  return text && JSON.parse(text.replace(/&[#\w]+;/g, entity => ENTITIES[entity]))
}

/** Gets a page with no browser. */
export async function render(url, headers?) {
  const response = await fetch(url, { headers: { accept: 'text/html', ...headers } })
  const html = await response.text()
  return { status: response.status, headers: response.headers, html, shown: shownIn(html) }
}

/** Calls `visit` with 0, 1, 2… from twenty visitors at once. */
export async function crowd(count, visit) {
  let next = 0
  await Promise.all(Array.from({ length: 20 }, async () => {
    while (next < count) await visit(next++)
  }))
}

/** Runs in the page. It notes each call as it is made, so that a test need not wait to see that none was. */
function noteApiCalls() {
  const { fetch } = window
  window.apiCalls = []
  window.fetch = (url, init) => {
    if (String(url).includes('/api/')) window.apiCalls.push(`${init?.method ?? 'GET'} ${url}`)
    return fetch(url, init)
  }
}

/**
 * Returns a function that opens a page as a new visitor, and waits until it has hydrated. The test fails if the
 * console gets a warning or an error that is not `expected`, as it does for a hydration mismatch.
 */
export function useBrowser() {
  let browser
  beforeAll(async () => void (browser = await launchChromium()))
  afterAll(() => browser.close())

  return async function visit(url, { cookies = {}, before = (_page) => {}, expected = undefined } = {}) {
    const visitor = randomUUID()
    const page = await browser.newPage()
    // The test's own timeout applies.
    page.setDefaultTimeout(0)
    const problems = []
    let loads = 0
    page.on('request', request => request.isNavigationRequest() && request.frame() === page.mainFrame() && loads++)
    page.on('pageerror', error => problems.push(error.message))
    page.on('console', message => ['warning', 'error'].includes(message.type()) && problems.push(message.text()))
    onTestFinished(async () => {
      await page.close()
      expect(problems.filter(problem => !expected?.test(problem))).toEqual([])
    })
    await page.context().addCookies(Object.entries({ visitor, ...cookies }).map(([name, value]) => ({ name, value, url: new URL(url).origin })))
    await page.addInitScript(noteApiCalls)
    await before(page)
    const html = await (await page.goto(url)).text()
    await page.waitForFunction(() => window.useNuxtApp?.().isHydrating === false)

    return {
      page,
      visitor,
      html,
      /** What the server rendered. */
      rendered: shownIn(html),
      /** What the browser shows now. */
      shown: async () => JSON.parse(await page.textContent('pre')),
      /** The API calls that the browser has made. */
      sent: () => page.evaluate(() => window.apiCalls),
      /** The API calls that have reached the `site` fixture for this visitor, from either side. */
      received: async () => (await fetch(new URL(`/log?token=${visitor}`, url))).json(),
      /** How often the document has been requested. */
      loads: () => loads,
      click: name => page.getByText(name, { exact: true }).click(),
      navigate: path => page.evaluate(to => window.useNuxtApp().$router.push(to), path),
    }
  }
}
