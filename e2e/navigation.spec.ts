import { expect, test } from './support/test'
import {
  button, heading, hold, link, NEWEST, recordRequests, rows, SECOND, setNetwork, total, visit, watch,
} from './support/tracker'

for (const gesture of ['hover', 'focus'] as const) {
  test(`after a ${gesture}, an issue and its comments open whole, with one request each`, async ({ page }) => {
    await watch(page, '/')
    await setNetwork(page, 'Slow')
    const requests = recordRequests(page)
    const urls = ['/api/issues/9999', '/api/issues/9999/comments']
    const prefetched = urls.map(async url => (await page.waitForResponse(url)).finished())
    await link(page, SECOND)[gesture]()
    await Promise.all(prefetched)

    // No reply comes from here on, so whatever shows comes from the store.
    await hold(page, 'GET')
    await link(page, SECOND).click()
    await expect(page.getByRole('article')).toContainText('This is a sample issue')
    await expect(page.getByRole('progressbar')).toHaveCount(0)
    await expect(page.getByText('No comments yet.')).toBeVisible()
    expect(requests).toEqual(urls.map(url => `GET ${url}`))
  })
}

test('another list starts at its top, and Back returns to the place in the last', async ({ page }) => {
  await visit(page, '/?status=done')
  await rows(page).nth(22).scrollIntoViewIfNeeded()
  const place = await page.evaluate(() => scrollY)
  expect(place).toBeGreaterThan(0)
  await link(page, 'Issues').click()
  await expect(link(page, NEWEST)).toBeInViewport()
  await page.goBack()
  await expect(link(page, NEWEST)).toBeHidden()
  await expect.poll(() => page.evaluate(() => scrollY)).toBe(place)
})

test('Back returns to the place in the table', async ({ page }) => {
  const row = page.getByRole('row').filter({ hasText: '#9495' })
  await visit(page, '/table')
  await page.getByRole('table').evaluate(table => table.scrollTo(0, 500 * 44))
  await row.getByRole('link').click()
  await expect(page).toHaveURL('/issues/9495')
  await expect(button(page, 'Edit')).toBeVisible()
  await page.goBack()
  await expect(row).toBeInViewport()
})

test('a delete returns to the list that the issue was opened from', async ({ page }) => {
  await visit(page, '/projects/3?status=todo')
  await expect(total(page)).toHaveText('2')
  await link(page, SECOND).click()
  await button(page, 'Delete').click()
  await button(page, 'Delete issue').click()
  await expect(heading(page)).toHaveText('Billing')
  await expect(page).toHaveURL('/projects/3?status=todo')
  await expect(total(page)).toHaveText('1')
})
