import { expect, test } from './support/test'
import { button, heading, link, NEWEST, problems, recordRequests, rows, SECOND, visit, watch } from './support/tracker'

const title = page => page.getByLabel('Title')
const TAKEN = 'An active issue has this title'

test('an issue with no title is not sent, and the field says why until it is mended', async ({ page }) => {
  await watch(page, '/issues/new')
  const requests = recordRequests(page)
  await title(page).fill('  ')
  await button(page, 'Create issue').click()
  await expect(title(page)).toHaveAccessibleDescription('Give it a title')
  await expect(title(page)).toBeFocused()
  await title(page).fill('Print a packing slip')
  await expect(title(page)).toHaveAccessibleDescription('')
  await expect(page).toHaveURL('/issues/new')
  expect(requests).toEqual([])
})

test('a new issue that the server refuses comes back in its form, with the reason at the field', async ({ page, allowStatus }) => {
  allowStatus(422)
  await visit(page, '/issues/new')
  await title(page).fill(SECOND)
  await page.getByLabel('Description').fill('By email.')
  await button(page, 'Create issue').click()
  await expect(title(page)).toHaveAccessibleDescription(TAKEN)
  await expect(title(page)).toBeFocused()
  await expect(page.getByLabel('Description')).toHaveValue('By email.')
  await expect(problems(page)).toHaveCount(0)

  await title(page).fill('Send a second receipt')
  await expect(title(page)).toHaveAccessibleDescription('')
  await button(page, 'Create issue').click()
  await link(page, 'Send a second receipt').click()
  await expect(page.getByRole('article')).toContainText('By email.')
})

test('an edit sends only what has changed, and a refusal shows at its field', async ({ page, allowStatus }) => {
  allowStatus(422)
  await visit(page, '/issues/10000')
  await button(page, 'Edit').click()
  await title(page).fill(SECOND)
  const sent = page.waitForRequest(request => request.method() === 'PATCH')
  await button(page, 'Save').click()
  expect((await sent).postDataJSON()).toEqual({ title: SECOND })
  await expect(title(page)).toHaveAccessibleDescription(TAKEN)
  await expect(title(page)).toHaveValue(SECOND)
  await expect(heading(page)).toHaveText(NEWEST)

  await button(page, 'Cancel').click()
  await button(page, 'Edit').click()
  await expect(title(page)).toHaveValue(NEWEST)
  await expect(title(page)).toHaveAccessibleDescription('')
  await link(page, 'Issues').click()
  await expect(rows(page).first()).toContainText(NEWEST)
})

test('a draft that is not valid yet outlives a reload too', async ({ page }) => {
  const long = 'Long. '.repeat(30)
  await visit(page, '/issues/new')
  await title(page).fill(long)
  await visit(page, '/issues/new')
  await expect(title(page)).toHaveValue(long)
})
