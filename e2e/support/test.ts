import { mkdtemp, rm } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { test as base, expect } from '@playwright/test'
import type { Page } from '@playwright/test'
import { start } from '../../test/support/nuxt'

const SERVER = fileURLToPath(new URL('../../.output/server/index.mjs', import.meta.url))

interface Fixtures {
  directory: string
  allowStatus: (status: number) => void
  /** A second visitor, with cookies and storage of their own. */
  other: Page
}

export const test = base.extend<Fixtures>({
  // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
  async directory({}, use) {
    const directory = await mkdtemp(join(tmpdir(), 'tracker-'))
    await use(directory)
    await rm(directory, { recursive: true })
  },

  // Each test has its own server, in an empty directory, and so a newly seeded database.
  async baseURL({ directory }, use) {
    const server = await start(directory, ['--disable-warning=ExperimentalWarning', SERVER], { NITRO_SHUTDOWN_DISABLED: 'true', FORCE_COLOR: undefined })
    await use(server.url)
    await server.stop()
    expect(server.output().trim(), 'what the server logged').toBe(`Listening on ${server.url}`)
  },

  async other({ browser, baseURL }, use) {
    const context = await browser.newContext({ baseURL })
    await use(await context.newPage())
    await context.close()
  },

  // Anything that the browser complains of fails the test, apart from replies with a status that the test allows.
  allowStatus: [async ({ context }, use) => {
    const complaints: string[] = []
    const allowed: number[] = []
    context.on('console', message => ['error', 'warning'].includes(message.type()) && complaints.push(message.text()))
    context.on('weberror', error => complaints.push(String(error.error().stack)))
    await use(status => allowed.push(status))
    const isAllowed = (text: string) => allowed.some(status => text.startsWith(`Failed to load resource: the server responded with a status of ${status}`))
    expect(complaints.filter(text => !isAllowed(text)), 'what the browser logged').toEqual([])
  }, { auto: true }],
})

export { expect }
