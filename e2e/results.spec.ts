import { expect, test } from './support/test'
import {
  button, heading, hold, link, NEWEST, recordRequests, rows, SECOND, select, total, visit, withoutStream,
} from './support/tracker'

// With no event stream, it is the write alone that keeps each result true.
test.beforeEach(({ page }) => withoutStream(page))

test('an edit moves an issue from one filter to another, and their totals follow', async ({ page }) => {
  await visit(page, '/?status=doing')
  await expect(total(page)).toHaveText('5')
  const release = await hold(page, 'PATCH')
  await link(page, NEWEST).click()
  await select(page, 'Status').selectOption('To do')

  // The list is read before the server has the edit, so that only a further read can make it true.
  const read = page.waitForResponse(/status=doing/)
  await page.goBack()
  await read
  await expect(total(page)).toHaveText('5')
  release()
  await expect(total(page)).toHaveText('4')
  await expect(rows(page)).toHaveText([/Dark mode/, /Invoices round/, /Keep the basket/, /nightly backup/])

  await page.getByRole('radio', { name: 'To do' }).check()
  await expect(total(page)).toHaveText('13')
  await expect(rows(page).first()).toContainText(NEWEST)
})

test('an issue that is marked as done shows so at once, and then joins that filter', async ({ page }) => {
  await visit(page, '/issues/9999')
  const requests = recordRequests(page)
  const release = await hold(page, 'POST')
  await button(page, 'Mark as done').click()
  await expect(page.getByRole('img', { name: 'Done' })).toBeVisible()
  await expect(page.getByText('Saving…')).toBeVisible()
  expect(requests).toEqual(['POST /api/issues/9999/close'])

  await link(page, 'Issues').click()
  await page.getByRole('radio', { name: 'Done' }).check()
  await expect(link(page, NEWEST)).toBeHidden()
  await expect(link(page, 'Rotate the staging certificates')).toBeVisible()
  release()
  await expect(rows(page).first()).toContainText(SECOND)
  await expect(rows(page)).toHaveCount(30)
})

test('after a delete, the pages of a list are full again, and the next one skips and repeats nothing', async ({ page }) => {
  const numbers = (count: number) => Array.from({ length: count + 1 }, (_, index) => `#${10_000 - index}`)
    .filter(number => number !== '#9999')
  await visit(page, '/')
  await expect(total(page)).toHaveText('10,000')
  await rows(page).last().scrollIntoViewIfNeeded()
  await expect(rows(page)).toHaveCount(60)

  const release = await hold(page, 'DELETE')
  await link(page, SECOND).click()
  await button(page, 'Delete').click()
  const read = page.waitForResponse(/before=9971/)
  await button(page, 'Delete issue').click()
  await read
  await expect(rows(page)).toHaveCount(59)
  release()
  await expect(page.locator('.number')).toHaveText(numbers(60))
  await expect(total(page)).toHaveText('9,999')
  await rows(page).last().scrollIntoViewIfNeeded()
  await expect(page.locator('.number')).toHaveText(numbers(90))
})

test('lists lack the description, which comes with the issue and outlasts a list’s refetch', async ({ page, request }) => {
  const { data: [listed] } = await (await request.get('/api/issues')).json()
  expect(listed).not.toHaveProperty('description')
  await visit(page, '/')
  const release = await hold(page, 'GET')
  await link(page, NEWEST).click()
  await expect(heading(page)).toHaveText(NEWEST)
  await expect(page.getByRole('article')).toContainText('Loading…')
  release()
  await expect(page.getByRole('article')).toContainText('This is a sample issue')

  await link(page, 'People').click()
  await expect(rows(page)).toHaveCount(17)
  await hold(page, 'GET')
  await page.goBack()
  await expect(page.getByRole('article')).toContainText('This is a sample issue')
})
