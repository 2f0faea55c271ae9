import { expect, test } from './support/test'
import { button, hold, link, problems, recordRequests, rows, visit, withoutStream } from './support/tracker'

// A stream's catch-up would race with each change of the network.
test.beforeEach(({ page }) => withoutStream(page))

test('a page shows that it is loading until its rows come', async ({ page }) => {
  await visit(page, '/')
  const release = await hold(page, 'GET')
  await link(page, 'People').click()
  await expect(page.getByRole('progressbar')).toBeVisible()
  await expect(rows(page)).toHaveCount(0)
  release()
  await expect(rows(page)).toHaveCount(17)
  await expect(page.getByRole('progressbar')).toBeHidden()
})

test('the slow network delays the API', async ({ page }) => {
  await visit(page, '/')
  await page.getByRole('radio', { name: 'Slow' }).check()
  const replied = page.waitForResponse(/\/api\/issues/)
  await link(page, 'People').click()
  expect((await replied).request().timing().responseStart).toBeGreaterThan(1400)
})

test('a failing network shows an error to this visitor alone, and a retry recovers', async ({ page, request, allowStatus }) => {
  allowStatus(503)
  await visit(page, '/')
  await page.getByRole('radio', { name: 'Failing' }).check()
  await link(page, 'Billing').click()
  await expect(problems(page)).toContainText('Could not load the issues. The network is set to fail.')
  await expect(await request.get('/api/issues')).toBeOK()

  await page.getByRole('radio', { name: 'Normal' }).check()
  await button(page, 'Try again').click()
  await expect(rows(page)).toHaveCount(30)
  await expect(problems(page)).toHaveCount(0)
})

test('a page that fails to load while scrolling keeps the rows, and can be asked for again', async ({ page, allowStatus }) => {
  allowStatus(503)
  await visit(page, '/')
  await page.getByRole('radio', { name: 'Failing' }).check()
  await rows(page).last().scrollIntoViewIfNeeded()
  await expect(problems(page)).toBeInViewport()
  await expect(rows(page)).toHaveCount(30)

  await page.getByRole('radio', { name: 'Normal' }).check()
  await button(page, 'Load more').click()
  await expect(rows(page)).toHaveCount(60)
  await expect(problems(page)).toHaveCount(0)
})

test('a failure on the server is rendered, and hydrates with no request', async ({ page, context, baseURL, allowStatus }) => {
  allowStatus(503)
  await context.addCookies([{ name: 'network', value: 'failing', url: baseURL }])
  const requests = recordRequests(page)
  await visit(page, '/')
  await expect(problems(page)).toHaveText([/the people, projects and labels. The network is set to fail/, /the issues. The network is set to fail/])
  await page.getByRole('radio', { name: 'Normal' }).check()
  expect(requests).toEqual([])

  await button(page, 'Try again').last().click()
  await expect(rows(page)).toHaveCount(30)
  await button(page, 'Try again').click()
  await expect(rows(page).first()).toContainText('StorefrontAS')
  await expect(problems(page)).toHaveCount(0)
})
