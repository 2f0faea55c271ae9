import { describe, expect, test } from 'vitest'
import { useBrowser, useServer } from '../../support/visit.ts'

const site = useServer('site')
const visit = useBrowser()

describe('forms', () => {
  test('render on the server with their values, awaited or not, and hydrate with no request', async () => {
    const { html, rendered, shown, sent, received, page } = await visit(`${site.url}/form`)

    for (const value of ['Note 1', '3', '2026-04-03', 'Ann']) expect(html).toContain(`value="${value}"`)
    expect(rendered).toEqual({
      changes: {},
      unawaited: { text: 'Note 2', loading: false },
      failed: { text: '', loading: false, error: 404 },
      listed: { text: 'Banjo', loading: false },
      created: { text: 'New', loading: false },
    })
    expect(await shown()).toEqual(rendered)
    expect(await page.inputValue('[name=title]')).toBe('Note 1')
    expect(await sent()).toEqual([])
    expect((await received()).sort())
      .toEqual(['GET /api/items', 'GET /api/notes/1', 'GET /api/notes/2', 'GET /api/notes/404'])
  })

  test('take what plain inputs write, save it and move on to another row', async () => {
    const { page, click, shown, sent } = await visit(`${site.url}/form`)
    for (const name of ['title', 'stars', 'dueOn']) await page.fill(`[name=${name}]`, '')
    await page.fill('[name=author]', 'Bo')
    await page.check('[value=b]')
    await click('Save')
    expect(await page.textContent('small')).toBe('Give it a title')

    await page.fill('[name=title]', 'New')
    expect((await shown()).changes)
      .toEqual({ title: 'New', stars: null, dueOn: null, author: { name: 'Bo' }, tags: ['a', 'b'] })
    await click('Save')
    await expect.poll(async () => (await shown()).changes).toEqual({})
    expect(await page.inputValue('[name=title]')).toBe('New')

    await click('Next')
    await expect.poll(() => page.inputValue('[name=title]')).toBe('Note 3')
    expect(await sent()).toEqual(['PATCH /api/notes/1', 'GET /api/notes/3'])
  })
})
