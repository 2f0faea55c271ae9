import { expect, test } from './support/test'
import { button, hold, link, NEWEST, select, visit } from './support/tracker'

const bodyRows = page => page.getByRole('rowgroup').getByRole('row')

test.beforeEach(async ({ page }) => {
  await visit(page, '/table')
  await expect(page.getByText('10,000 of 10,000 issues')).toBeVisible()
})

test('10,000 issues are joined to people, and only those in view are rendered', async ({ page }) => {
  await expect(bodyRows(page).first()).toContainText(`#10000${NEWEST}StorefrontASAda Sample`)
  await page.getByRole('table').evaluate(table => table.scrollTo(0, table.scrollHeight))
  await expect(bodyRows(page).last().getByRole('cell').first()).toHaveText('#1')
  expect(await bodyRows(page).count()).toBeLessThan(40)

  await link(page, 'People').click()
  await expect(page.getByRole('listitem')).toHaveCount(17)
  await page.goBack()
  await expect(page.getByText('10,000 of 10,000 issues')).toBeVisible()
})

test('the table is filtered by person and sorted, and an edit moves its row at once', async ({ page, request }) => {
  const { data: all } = await (await request.get('/api/issues?limit=10000')).json()
  const cleos = all.filter(issue => issue.assigneeId === 3).sort((left, right) => left.priority - right.priority)
  await page.getByRole('searchbox').fill('cleo')
  await expect(page.getByText(`${cleos.length.toLocaleString('en')} of 10,000 issues`)).toBeVisible()
  await button(page, 'Priority').click()
  await expect(bodyRows(page).first()).toContainText(`#${cleos[0].id}`)

  await hold(page, 'PATCH')
  await select(page, `Priority of #${cleos[0].id}`).selectOption('Urgent')
  await expect(bodyRows(page).first()).toContainText(`#${cleos[1].id}`)
  await button(page, 'Priority').click()
  await expect(bodyRows(page).first()).toContainText(new RegExp(`#${cleos[0].id}.*Saving…`))
})

test('an issue that is created elsewhere joins the table', async ({ page }) => {
  await link(page, 'New issue').click()
  await page.getByRole('textbox', { name: 'Title' }).fill('Print a packing slip')
  await button(page, 'Create issue').click()
  await expect(link(page, 'Print a packing slip')).toBeVisible()
  await page.getByRole('link', { name: 'Table', exact: true }).click()
  await expect(page.getByText('10,001 of 10,001 issues')).toBeVisible()
  await expect(bodyRows(page).first()).toContainText('#10001Print a packing slip')
})

test('under live edits the table stays in the order that the server has', async ({ page, request }) => {
  await button(page, 'Priority').click()
  const before = await bodyRows(page).allTextContents()
  await page.getByLabel('Live edits').check()
  for (let edits = 0; edits < 4; edits++) await page.waitForResponse(reply => reply.request().method() === 'PATCH')
  await page.getByLabel('Live edits').uncheck()

  await expect(async () => {
    const { data: all } = await (await request.get('/api/issues?limit=10000')).json()
    const expected = all.filter(issue => issue.priority === 1).slice(0, before.length).map(({ id }) => `#${id}`)
    expect(await bodyRows(page).locator('> :first-child').allTextContents()).toEqual(expected)
  }).toPass()
  expect(await bodyRows(page).allTextContents()).not.toEqual(before)
})
