import { expect, test } from './support/test'
import { button, heading, hold, link, NEWEST, problems, rows, SECOND, select, visit, watch } from './support/tracker'

test('a new issue shows at once, and keeps its element when the server numbers it', async ({ page }) => {
  await visit(page, '/')
  await expect(link(page, 'Billing')).toHaveText('Billing3')
  const release = await hold(page, 'POST')
  await link(page, 'New issue').click()
  await page.getByLabel('Title').fill('Print a packing slip')
  await select(page, 'Project').selectOption('Billing')
  const refetched = page.waitForResponse(reply => reply.url().endsWith('/api/issues'))
  await button(page, 'Create issue').click()

  await refetched
  await expect(rows(page).first()).toContainText('NewPrint a packing slipSaving…')
  const element = await rows(page).first().elementHandle()
  release()
  await expect(rows(page).first()).toHaveText('#10001Print a packing slipBilling')
  expect(await element.evaluate(row => row.isConnected)).toBe(true)
  await expect(page.getByText('Print a packing slip')).toHaveCount(1)
  await expect(link(page, 'Billing')).toHaveText('Billing4')

  await link(page, 'New issue').click()
  await expect(page.getByLabel('Title')).toHaveValue('')
  await visit(page, '/issues/10001')
  await expect(heading(page)).toHaveText('Print a packing slip')
})

test('a new issue shows at once in a list that was not loaded before', async ({ page }) => {
  await visit(page, '/issues/new')
  const release = await hold(page, 'POST')
  await page.getByLabel('Title').fill('Print a packing slip')
  await button(page, 'Create issue').click()
  await expect(rows(page).first()).toContainText('Print a packing slipSaving…')
  release()
  await expect(rows(page).first()).toContainText('#10001')
  await expect(rows(page).nth(1)).toContainText(NEWEST)
})

test('a new issue does not stay in a search that it does not match', async ({ page }) => {
  await visit(page, '/issues/new')
  const release = await hold(page, 'POST')
  await page.getByLabel('Title').fill('Print a packing slip')
  await button(page, 'Create issue').click()
  await expect(link(page, NEWEST)).toBeVisible()
  await page.getByRole('searchbox').fill('receipt when')
  await expect(link(page, NEWEST)).toBeHidden()
  release()
  await expect(link(page, 'Storefront')).toHaveText('Storefront5')
  await expect(rows(page)).toHaveText([new RegExp(SECOND)])
})

test('a draft outlives a reload, until it is cleared', async ({ page }) => {
  await visit(page, '/issues/new')
  await page.getByLabel('Title').fill('Half a thought')
  await select(page, 'Assignee').selectOption('Cleo Demo')
  await visit(page, '/issues/new')
  await expect(page.getByLabel('Title')).toHaveValue('Half a thought')
  await expect(select(page, 'Assignee').getByRole('option', { selected: true })).toHaveText('Cleo Demo')
  await button(page, 'Clear').click()
  await expect(page.getByLabel('Title')).toHaveValue('')
})

test('edits show at once, are marked until saved, and last', async ({ page }) => {
  await visit(page, '/issues/10000')
  const release = await hold(page, 'PATCH')
  await button(page, 'Edit').click()
  await page.getByLabel('Title').fill('Keep the coupon')
  await button(page, 'Save').click()
  await select(page, 'Status').selectOption('Done')
  await expect(heading(page)).toHaveText('Keep the coupon')
  await expect(page.getByRole('img', { name: 'Done' })).toBeVisible()
  await expect(page.getByText('Saving…')).toBeVisible()
  release()
  await expect(page.getByText('Saving…')).toBeHidden()
  await expect(link(page, 'Storefront')).toHaveText('Storefront3')

  await visit(page, '/?status=done')
  await expect(rows(page).first()).toContainText('Keep the coupon')
})

test('a deleted issue goes at once, and its page then says that it is gone', async ({ page, allowStatus }) => {
  allowStatus(404)
  await visit(page, '/issues/10000')
  await link(page, 'Issues').click()
  await link(page, NEWEST).click()
  const release = await hold(page, 'DELETE')
  await button(page, 'Delete').click()
  await button(page, 'Delete issue').click()
  await expect(rows(page).first()).toContainText(SECOND)
  release()
  await expect(link(page, 'Storefront')).toHaveText('Storefront3')
  await expect(rows(page).first()).toContainText(SECOND)

  await page.goForward()
  await expect(problems(page)).toContainText('This issue does not exist.')
  await expect(page.getByRole('article')).toHaveCount(0)
})

test.describe('when the network fails', () => {
  test.beforeEach(async ({ page, allowStatus }) => {
    allowStatus(503)
    await watch(page, '/')
    await page.getByRole('radio', { name: 'Failing' }).check()
  })

  test('an edit is taken back with a message, and its text is offered again', async ({ page }) => {
    const release = await hold(page, 'PATCH')
    // The form needs the description, which the list lacks.
    await page.getByRole('radio', { name: 'Normal' }).check()
    await link(page, NEWEST).click()
    await button(page, 'Edit').click()
    await page.getByRole('radio', { name: 'Failing' }).check()
    await page.getByLabel('Title').fill('Keep the coupon')
    await button(page, 'Save').click()
    await expect(heading(page)).toHaveText('Keep the coupon')
    release()
    await expect(heading(page)).toHaveText(NEWEST)
    await expect(page.getByLabel('Title')).toHaveValue('Keep the coupon')

    const notice = problems(page).filter({ hasText: 'Your change was not saved' })
    await expect(notice).toContainText('The network is set to fail.')
    await button(page, 'Dismiss').click()
    await expect(notice).toBeHidden()
  })

  test('a deleted issue returns to its place', async ({ page }) => {
    const release = await hold(page, 'DELETE')
    await link(page, SECOND).click()
    await button(page, 'Delete').click()
    await button(page, 'Delete issue').click()
    await expect(rows(page)).toHaveCount(29)
    release()
    await expect(page.getByText('The issue was not deleted')).toBeVisible()
    await expect(rows(page).nth(1)).toContainText(SECOND)
  })

  test('a new issue leaves the list, and its draft is kept', async ({ page }) => {
    const release = await hold(page, 'POST')
    await link(page, 'New issue').click()
    await page.getByLabel('Title').fill('Print a packing slip')
    await button(page, 'Create issue').click()
    await expect(rows(page).first()).toContainText('Print a packing slip')
    release()
    await expect(page.getByText('The issue was not created')).toBeVisible()
    await expect(rows(page).first()).toContainText(NEWEST)
    await link(page, 'New issue').click()
    await expect(page.getByLabel('Title')).toHaveValue('Print a packing slip')
  })
})
