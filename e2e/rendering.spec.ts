import { expect, test } from './support/test'
import { heading, link, NEWEST, recordRequests, rows, SECOND, visit, withoutStream } from './support/tracker'

test.describe('without JavaScript', () => {
  test.use({ javaScriptEnabled: false })

  test('the server renders the list, a search, an issue and the people', async ({ page }) => {
    await page.goto('/')
    await expect(rows(page)).toHaveCount(30)
    await expect(rows(page).first()).toContainText([NEWEST, 'Urgent', 'Storefront', 'AS'].join(''))
    await page.goto('/?q=receipt')
    await expect(rows(page)).toHaveText([new RegExp(SECOND)])
    await link(page, SECOND).click()
    await expect(heading(page)).toHaveText(SECOND)
    await expect(page).toHaveTitle(`${SECOND} · Tracker`)
    await link(page, 'People').click()
    await expect(page.getByRole('region', { name: 'Ben Example' })).toContainText(SECOND)
  })

  test('the page is laid out as it is after hydration', async ({ page, browser }) => {
    const hydrated = await browser.newPage({ javaScriptEnabled: true, viewport: page.viewportSize() })
    await page.goto('/')
    await visit(hydrated, page.url())
    expect(await page.getByRole('main').boundingBox()).toEqual(await hydrated.getByRole('main').boundingBox())
    await hydrated.close()
  })
})

test('pages hydrate with no request', async ({ page }) => {
  await withoutStream(page)
  const requests = recordRequests(page)
  for (const path of ['/', '/projects/3?status=todo', '/issues/9999', '/people']) {
    await visit(page, path)
    await expect(page.getByRole('main')).toContainText(SECOND)
    // A request that hydration had started would come before this one.
    await page.evaluate(() => fetch('/api/people?last').then(reply => reply.text()))
    expect(requests.splice(0), path).toEqual(['GET /api/people?last'])
  }
})

test('the page of an issue that does not exist is a 404', async ({ request }) => {
  const reply = await request.get('/issues/99999')
  expect(reply.status()).toBe(404)
  expect(await reply.text()).toContain('This issue does not exist.')
})
