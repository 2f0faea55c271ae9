import { readFileSync } from 'node:fs'
import { beforeAll, describe, expect, onTestFinished, test } from 'vitest'
import { examplesOf } from '../../docs/pages.ts'
import { start } from '../../support/nuxt.ts'
import { buildFromFiles } from '../../support/packed.ts'
import { built, useBrowser } from '../../support/visit.ts'

const visit = useBrowser()

/** The files that a reader of the page ends up with. */
function filesOfPage() {
  const { version } = JSON.parse(readFileSync(built('node_modules/nuxt/package.json')))
  const placed = file => version.startsWith('3.') ? file.replace(/^app\//, '') : file
  const examples = examplesOf('docs/start/getting-started.md').filter(({ file }) => file)
  return examples.map(({ file, code }) => [placed(file), code])
}

/** The API keeps its rows in memory, so each test has a server of its own. */
async function open(path = '/') {
  const server = await start(built('getting-started'))
  onTestFinished(server.stop)
  const visited = await visit(server.url + path)
  const { page } = visited
  return {
    ...visited,
    titles: () => page.locator('li a').allTextContents(),
    summary: () => page.getByText(/tasks, page/).textContent(),
    show: label => page.getByLabel('Show').selectOption({ label }),
    checkbox: title => page.getByLabel(title, { exact: true }),
    remove: title => page.getByRole('listitem').filter({ hasText: title }).getByText('Delete').click(),
  }
}

const tasks = (...ids) => ids.map(id => `Task ${id}`)

describe('the app of "Getting started"', () => {
  // Nuxt's template has an icon, and the browser complains without one.
  beforeAll(() => buildFromFiles(built(), 'getting-started', [['public/favicon.ico', ''], ...filesOfPage()]))

  test('renders its first page on the server, hydrates with no request, and turns pages', async () => {
    const { html, sent, titles, summary, click } = await open()
    expect(html).toContain('Task 5')
    expect(await summary()).toBe('12 tasks, page 1 of 3')
    expect(await sent()).toEqual([])

    await click('Next')
    await expect.poll(titles).toEqual(tasks(6, 7, 8, 9, 10))
    expect(await sent()).toEqual(['GET /api/tasks?page=2'])
  })

  test('moves a ticked task from one filter to the other, and fills the page up', async () => {
    const { titles, summary, show, checkbox } = await open()
    await show('Open')
    await checkbox('Task 2').click()
    await expect.poll(titles).toEqual(tasks(1, 3, 4, 5, 6))
    expect(await summary()).toBe('11 tasks, page 1 of 3')

    await show('Done')
    await expect.poll(titles).toEqual(tasks(2))
    await show('All')
    await expect.poll(titles).toEqual(tasks(1, 2, 3, 4, 5))
    expect(await checkbox('Task 2').isChecked()).toBe(true)
  })

  test('fills a page up after a delete, and steps back from a page that deletes have emptied', async () => {
    const { titles, summary, click, remove } = await open()
    await remove('Task 3')
    await expect.poll(titles).toEqual(tasks(1, 2, 4, 5, 6))

    await click('Next')
    await click('Next')
    await expect.poll(titles).toEqual(tasks(12))
    await remove('Task 12')
    await expect.poll(titles).toEqual(tasks(7, 8, 9, 10, 11))
    expect(await summary()).toBe('10 tasks, page 2 of 2')
  })

  test('hides a deleted task at once, and brings it back with an error if the network fails', async () => {
    const { page, titles, remove } = await open()
    // The browser would log a failure of the real network as an error of the page.
    await page.evaluate(() => {
      const failure = new Promise((_, reject) => window.cut = () => reject(new TypeError('Failed to fetch')))
      const { fetch } = window
      window.fetch = (url, init) => String(url).includes('/api/') ? failure : fetch(url, init)
    })
    await remove('Task 3')
    expect(await titles()).toEqual(tasks(1, 2, 4, 5))

    await page.evaluate(() => window.cut())
    await expect.poll(titles).toEqual(tasks(1, 2, 3, 4, 5))
    expect(await page.getByRole('alert').textContent()).toMatch(/^tasks\./)
  })

  test('opens the form with no request, refuses an empty title, and sends only what has changed', async () => {
    const { page, sent, titles, click } = await open()
    await click('Task 2')
    const title = page.getByLabel('Title')
    expect(await title.inputValue()).toBe('Task 2')
    await title.fill('')
    await click('Save')
    expect(await page.textContent('small')).toBe('Give it a title')
    expect(await sent()).toEqual([])

    await title.fill('Water the plants')
    const saved = page.waitForRequest(request => request.method() === 'PATCH')
    await click('Save')
    expect((await saved).postDataJSON()).toEqual({ title: 'Water the plants' })
    await expect.poll(titles).toEqual(['Task 1', 'Water the plants', ...tasks(3, 4, 5)])
  })

  test('renders the form on the server', async () => {
    const { html, sent } = await open('/tasks/7')
    expect(html).toContain('value="Task 7"')
    expect(await sent()).toEqual([])
  })

  test('shows a new task where the server puts it', async () => {
    const { page, titles, summary, click } = await open()
    await click('New task')
    await page.getByLabel('Title').fill('Buy milk')
    await click('Add')
    await expect.poll(titles).toEqual(['Buy milk', ...tasks(1, 2, 3, 4)])
    expect(await summary()).toBe('13 tasks, page 1 of 3')
  })
})
