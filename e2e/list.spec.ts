import { expect, test } from './support/test'
import { heading, hold, link, NEWEST, recordRequests, rows, SECOND, visit, watch } from './support/tracker'

test('search follows the typing, keeps the old rows meanwhile, and stays in the URL', async ({ page }) => {
  await visit(page, '/')
  const release = await hold(page, 'GET')
  await page.getByRole('searchbox').pressSequentially('RECEIPT when')
  await expect(page.getByRole('list')).toHaveAttribute('aria-busy', 'true')
  await expect(rows(page)).toHaveCount(30)
  release()
  await expect(rows(page)).toHaveText([new RegExp(SECOND)])
  await expect(page).toHaveURL('/?q=RECEIPT+when')

  await link(page, 'Issues').click()
  await expect(page.getByRole('searchbox')).toHaveValue('')
  await expect(rows(page)).toHaveCount(30)
})

test('search text is only text, and says so when nothing matches', async ({ page }) => {
  await visit(page, '/')
  const search = page.getByRole('searchbox')
  await search.fill('%')
  await expect(rows(page)).toHaveText([/7\.5% tax/])
  await search.fill('_')
  await expect(rows(page)).toHaveText([/legacy_orders/])
  await search.fill(`Ada's "list" & <b>`)
  await expect(page.getByText('No issues match.')).toBeVisible()
  await expect(rows(page)).toHaveCount(0)
})

test('a project and a status narrow the list', async ({ page }) => {
  await visit(page, '/')
  await link(page, 'Mobile app').click()
  await expect(heading(page)).toHaveText('Mobile app')
  await page.getByRole('radio', { name: 'In progress' }).check()
  await expect(rows(page)).toHaveText([/Dark mode for the order history/, /Keep the basket while offline/])
})

test('scrolling loads each further page once, by the cursor in the Link header', async ({ page }) => {
  await watch(page, '/')
  const requests = recordRequests(page)
  for (const count of [60, 90]) {
    await rows(page).last().scrollIntoViewIfNeeded()
    await expect(rows(page)).toHaveCount(count)
  }
  await expect(page.locator('.number')).toHaveText(Array.from({ length: 90 }, (_, index) => `#${10_000 - index}`))
  expect(requests).toEqual(['GET /api/issues?before=9971', 'GET /api/issues?before=9941'])
})

test('scrolling a search keeps its filter, and ends with the last page', async ({ page, request }) => {
  const { data: all } = await (await request.get('/api/issues?q=Translate+refunds&limit=1000')).json()
  expect(all.length).toBeGreaterThan(30)
  expect(all.length).toBeLessThanOrEqual(60)
  await visit(page, '/?q=Translate+refunds')
  await rows(page).last().scrollIntoViewIfNeeded()
  await expect(page.locator('.number')).toHaveText(all.map(({ id }) => `#${id}`))
  await expect(page.getByRole('main').getByRole('button')).toHaveCount(0)
})

test('an issue opens from the list, and going back restores pages and place, with no spinner', async ({ page }) => {
  await visit(page, '/')
  await rows(page).last().scrollIntoViewIfNeeded()
  await expect(rows(page)).toHaveCount(60)
  const title = await rows(page).nth(44).getByRole('link').textContent()

  // No reply comes from here on, so whatever shows comes from the store.
  await hold(page, 'GET')
  await rows(page).nth(44).getByRole('link').click()
  await expect(heading(page)).toHaveText(title)
  await page.goBack()
  await expect(rows(page)).toHaveCount(60)
  await expect(page.getByRole('progressbar')).toHaveCount(0)
  await expect(page.getByRole('list')).toHaveAttribute('aria-busy', 'false')
  await expect(rows(page).nth(44)).toBeInViewport()
})

test('issues are grouped by person, and a reassigned one moves before the server has it', async ({ page }) => {
  const issuesOf = (name: string) => page.getByRole('region', { name }).getByRole('link')
  await visit(page, '/people')
  await expect(issuesOf('Ada Sample')).toHaveText([NEWEST, /Search ignores accents/, /Product photos/])
  await expect(issuesOf('Unassigned')).toHaveText([/Barcode scanner/, /saved card/])

  const release = await hold(page, 'PATCH')
  await link(page, NEWEST).click()
  await page.getByRole('combobox', { name: 'Assignee' }).selectOption('Unassigned')
  await page.goBack()
  await expect(issuesOf('Unassigned')).toHaveText([NEWEST, /Barcode scanner/, /saved card/])
  await expect(page.getByText('Saving…')).toBeVisible()
  release()
  await expect(page.getByText('Saving…')).toBeHidden()
  await expect(issuesOf('Unassigned')).toHaveCount(3)
  await expect(issuesOf('Ada Sample')).toHaveCount(2)
})
