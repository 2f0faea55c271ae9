import { cp, mkdir, mkdtemp, readFile, rm, writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import { setTimeout } from 'node:timers/promises'
import { expect as eventually } from '@playwright/test'
import { afterAll, beforeAll, expect, it } from 'vitest'
import { launchChromium } from '../support/chromium'
import { fixture, startDev } from '../support/nuxt'

// The tests are one editing session, in order.
const see = eventually.configure({ timeout: 40_000 })
const problems = []
const traces = []
const polls = []
let folder, server, browser, page
let reloads = 0

async function edit(file, ...replacements) {
  const path = join(folder, 'app/stores', file)
  let text = await readFile(path, 'utf8')
  for (const [from, to] of replacements) {
    expect(text).toContain(from)
    text = text.replaceAll(from, to)
  }
  // The file watcher drops a change that comes within 50 ms of the last.
  await setTimeout(150)
  await writeFile(path, text)
}

const mounted = () => see(page.locator('main')).toHaveAttribute('data-mounted', 'true')

beforeAll(async () => {
  // As deep as the fixture, which names the module by a relative path.
  const scratch = fixture('../.data')
  await mkdir(scratch, { recursive: true })
  folder = await mkdtemp(join(scratch, 'hot-'))
  await Promise.all(['app', 'server', 'nuxt.config.ts'].map(name => cp(join(fixture('dev'), name), join(folder, name), { recursive: true })))
  ;[server, browser] = await Promise.all([startDev(folder), launchChromium()])
  await see.poll(async () => (await (await fetch(server.url)).text()).includes('Dune'), { timeout: 240_000 }).toBe(true)

  page = await browser.newPage()
  await page.exposeFunction('report', detail => traces.push(detail))
  await page.addInitScript(() => addEventListener('trace', event => window.report(event.detail)))
  page.on('console', message => ['warning', 'error'].includes(message.type()) && problems.push(message.text()))
  page.on('pageerror', error => problems.push(error.message))
  page.on('request', (request) => {
    if (request.isNavigationRequest()) reloads++
    polls.push(...new URL(request.url()).searchParams.getAll('poll'))
  })
  await page.goto(server.url, { timeout: 120_000 })
  await mounted()
  reloads = 0
})

afterAll(async () => {
  await Promise.all([browser?.close(), server?.stop()])
  await rm(folder, { recursive: true, force: true })
})

it('applies an edited view and keeps the data and status, though a plugin imports the store', async () => {
  await page.getByRole('button').click()
  await see(page.locator('#titles')).toHaveText('Dune, Emma')
  await edit('books.ts', ['join(\', \')', 'join(\' + \')'])

  await see(page.locator('#titles')).toHaveText('Dune + Emma')
  await see(page.locator('#status')).toHaveText('success')
  expect(await page.evaluate(() => window.bookStore.view.titles.value)).toBe('Dune + Emma')
  expect({ reloads, problems }).toEqual({ reloads: 0, problems: [] })
})

it('applies an edited action, and leaves no old watcher, lazy view or poller', async () => {
  await page.getByLabel('Poll').check()
  await page.evaluate(() => window.bookStore.view.report.value)
  await see.poll(() => polls).toContain('v1')
  await see.poll(() => traces).toContain('lazy view v1')
  await edit('books.ts', ['v1', 'v2'], ['Emma', 'Ulysses'])
  await see.poll(() => polls).toContain('v2')

  traces.length = polls.length = 0
  await page.getByRole('button').click()
  await see(page.locator('#titles')).toHaveText('Dune + Emma + Ulysses')
  await see.poll(() => polls.length).toBeGreaterThan(4)
  await page.getByLabel('Poll').uncheck()

  expect(new Set(polls)).toEqual(new Set(['v2']))
  expect(traces.sort()).toEqual(['module watcher v2', 'store watcher v2'])
  expect({ reloads, problems }).toEqual({ reloads: 0, problems: [] })
})

it('updates the importers of a module\'s other exports', async () => {
  await edit('books.ts', ['\'Books\'', '\'Library\''])
  await see(page.locator('h1')).toHaveText('Library')
  await see(page.locator('#titles')).toHaveText('Dune + Emma + Ulysses')
  expect({ reloads, problems }).toEqual({ reloads: 0, problems: [] })
})

it('updates a local instance, and importers behind a re-export', async () => {
  await page.getByRole('textbox').fill('draft')
  await edit('notes.ts', ['`(${note.text})`', '`[${note.text}]`'], ['\'Note\'', '\'Memo\''])
  await see(page.locator('output')).toHaveText('[draft]')
  await see(page.locator('h2')).toHaveText('Memo')
  expect({ reloads, problems }).toEqual({ reloads: 0, problems: [] })
})

it('reports an edit that breaks the store, and has the data again after the next', async () => {
  await edit('books.ts', ['from(\'list\'', 'from(\'lits\''])
  await see.poll(() => problems.join()).toContain('Model "lits" not found')
  await edit('books.ts', ['from(\'lits\'', 'from(\'list\''], ['join(\' + \')', 'join(\' / \')'])
  await see(page.locator('#titles')).toHaveText('Dune / Emma / Ulysses')
  expect(reloads).toBe(0)
})

it('reloads the page when the data does not fit an edited shape', async () => {
  await edit('books.ts', ['title: f.string()', 'title: f.string(), year: f.number().default(1965)'])
  await see(page.locator('#titles')).toHaveText('Dune')
  await mounted()
  expect(reloads).toBe(1)
})

it('still refuses a different store with the same name', async () => {
  await edit('notes.ts', ['const mark', 'window.rival = createStore({ name: \'books\', model: noteModels })\nconst mark'], ['const noteStore', 'const noteModels = ({ many }) => ({ list: many(shape({})) })\nconst noteStore'])
  await page.waitForFunction(() => window.rival)
  await expect(page.evaluate(() => window.rival.model.list.reset())).rejects.toThrow('Two different stores are named "books"')
  expect(await page.evaluate(() => window.bookStore.view.titles.value)).toBe('Dune')
})

it('reloads the page when a store is removed', async () => {
  await edit('notes.ts', ['window.rival = ', '// '])
  await see.poll(() => reloads).toBe(2)
})
