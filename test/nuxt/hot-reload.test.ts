import { cp, mkdir, mkdtemp, readFile, rm, writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import { setTimeout } from 'node:timers/promises'
import { expect as eventually } from '@playwright/test'
import { afterAll, afterEach, beforeAll, beforeEach, expect, it } from 'vitest'
import { launchChromium } from '../support/chromium'
import { fixture, startDev } from '../support/nuxt'

// The tests share a dev server. Each starts from the fixture's files, in a page of its own.
const see = eventually.configure({ timeout: 40_000 })
const STORES = ['books.ts', 'notes.ts']
let folder, server, browser, pristine
let page, problems, traces, polls, reloads

const pathOf = file => join(folder, 'app/stores', file)
const originalOf = file => readFile(fixture(`dev/app/stores/${file}`), 'utf8')

async function save(file, text) {
  // The file watcher drops a change that comes within 50 ms of the last.
  await setTimeout(150)
  await writeFile(pathOf(file), text)
}

async function edit(file, ...replacements) {
  let text = await readFile(pathOf(file), 'utf8')
  for (const [from, to] of replacements) {
    expect(text).toContain(from)
    text = text.replaceAll(from, to)
  }
  await save(file, text)
}

const download = path => fetch(server.url + path).then(reply => reply.text())

/** The page and the store modules as the server has them, without the stamps of updates. */
async function served() {
  const [html, ...modules] = await Promise.all(['/', ...STORES.map(file => `/_nuxt/stores/${file}`)].map(download))
  return [/<main.*<\/main>/s.exec(html)?.[0], ...modules.map(code => code.replace(/[?&][tv]=\w+/g, ''))]
}

const mounted = () => see(page.locator('main')).toHaveAttribute('data-mounted', 'true')
const showsTitles = text => see(page.locator('#titles')).toHaveText(text)
const expectNoUpset = () => expect({ reloads, problems }).toEqual({ reloads: 0, problems: [] })

beforeAll(async () => {
  // As deep as the fixture, which names the module by a relative path.
  const scratch = fixture('../.data')
  await mkdir(scratch, { recursive: true })
  folder = await mkdtemp(join(scratch, 'hot-'))
  for (const name of ['app', 'server', 'nuxt.config.ts']) {
    await cp(join(fixture('dev'), name), join(folder, name), { recursive: true })
  }
  ;[server, browser] = await Promise.all([startDev(folder), launchChromium()])
  await see.poll(() => download('/'), { timeout: 240_000 }).toContain('Dune')
  pristine = await served()
})

afterAll(async () => {
  await Promise.all([browser?.close(), server?.stop()])
  await rm(folder, { recursive: true, force: true })
})

// Emma is in the browser's store alone, so she shows whether the data was kept.
beforeEach(async () => {
  [problems, traces, polls] = [[], [], []]
  page = await browser.newPage()
  await page.exposeFunction('report', detail => traces.push(detail))
  await page.addInitScript(() => addEventListener('trace', event => window.report(event.detail)))
  page.on('console', message => ['warning', 'error'].includes(message.type()) && problems.push(message.text()))
  page.on('pageerror', error => problems.push(error.message))
  page.on('request', (request) => {
    if (request.isNavigationRequest()) reloads++
    polls.push(...new URL(request.url()).searchParams.getAll('poll'))
  })
  // An edit that is made before the socket is open never reaches the page.
  const connected = page.waitForEvent('console', { predicate: log => log.text() === '[vite] connected.', timeout: 0 })
  await Promise.all([connected, page.goto(server.url, { timeout: 120_000 })])
  await mounted()
  reloads = 0
  await page.getByRole('button').click()
  await showsTitles('Dune, Emma')
})

afterEach(async () => {
  await page.close()
  for (const file of STORES) {
    const original = await originalOf(file)
    if (await readFile(pathOf(file), 'utf8') !== original) await save(file, original)
  }
  await see.poll(served).toEqual(pristine)
})

it('applies an edited view and keeps the data and status, though a plugin imports the store', async () => {
  await edit('books.ts', ['join(\', \')', 'join(\' + \')'])

  await showsTitles('Dune + Emma')
  await see(page.locator('#status')).toHaveText('success')
  expect(await page.evaluate(() => window.bookStore.view.titles.value)).toBe('Dune + Emma')
  expectNoUpset()
})

// The watcher reports the first of these as one change, and the second as two.
it.each([40, 1000])('keeps the data through a save that leaves the file empty for %i ms', async (pause) => {
  const text = await originalOf('books.ts')
  await save('books.ts', '')
  await setTimeout(pause)
  await writeFile(pathOf('books.ts'), text.replace('join(\', \')', 'join(\' + \')'))

  await showsTitles('Dune + Emma')
  expectNoUpset()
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
  await showsTitles('Dune, Emma, Ulysses')
  await see.poll(() => polls.length).toBeGreaterThan(4)
  await page.getByLabel('Poll').uncheck()

  expect(new Set(polls)).toEqual(new Set(['v2']))
  expect(traces.sort()).toEqual(['module watcher v2', 'store watcher v2'])
  expectNoUpset()
})

it('updates the importers of a module\'s other exports', async () => {
  await edit('books.ts', ['\'Books\'', '\'Library\''])
  await see(page.locator('h1')).toHaveText('Library')
  await showsTitles('Dune, Emma')
  expectNoUpset()
})

it('updates a local instance, and importers behind a re-export', async () => {
  await page.getByRole('textbox').fill('draft')
  await edit('notes.ts', ['`(${note.text})`', '`[${note.text}]`'], ['\'Note\'', '\'Memo\''])
  await see(page.locator('output')).toHaveText('[draft]')
  await see(page.locator('h2')).toHaveText('Memo')
  expectNoUpset()
})

it('reports an edit that breaks the store, and has the data again after the next', async () => {
  await edit('books.ts', ['from(\'list\'', 'from(\'lits\''])
  await see.poll(() => problems.join()).toContain('Model "lits" not found')
  await edit('books.ts', ['from(\'lits\'', 'from(\'list\''], ['join(\', \')', 'join(\' / \')'])
  await showsTitles('Dune / Emma')
  expect(reloads).toBe(0)
})

it('reloads the page when the data does not fit an edited shape', async () => {
  await edit('books.ts', ['title: f.string()', 'title: f.string(), year: f.number().default(1965)'])
  await showsTitles('Dune')
  await mounted()
  expect(reloads).toBe(1)
})

async function addRivalStore(name) {
  const rival = `window.rival = createStore({ name: '${name}', model: ({ many }) => ({ list: many(shape({})) }) })`
  await edit('notes.ts', ['const mark', `${rival}\nconst mark`])
  await page.waitForFunction(() => window.rival)
}

it('still refuses a different store with the same name', async () => {
  await addRivalStore('books')
  const reset = page.evaluate(() => window.rival.model.list.reset())
  await expect(reset).rejects.toThrow('Two different stores are named "books"')
  expect(await page.evaluate(() => window.bookStore.view.titles.value)).toBe('Dune, Emma')
})

it('reloads the page when a store is removed', async () => {
  await addRivalStore('rival')
  expect(reloads).toBe(0)
  await edit('notes.ts', ['window.rival = ', '// '])
  await showsTitles('Dune')
  await mounted()
  expect(reloads).toBe(1)
})
