import { expect, test } from './support/test'
import {
  button, edit, hold, link, problems, rows, select, setNetwork, total, visit, watch,
} from './support/tracker'

async function create(page, title: string) {
  await link(page, 'New issue').click()
  await page.getByRole('textbox', { name: 'Title' }).fill(title)
  await button(page, 'Create issue').click()
}

test('counts that could not be fetched again are not shown, until a retry', async ({ page, request, allowStatus }) => {
  allowStatus(503)
  await watch(page, '/issues/new')
  await setNetwork(page, 'Failing')
  await request.post('/api/issues/10000/close')
  await expect(problems(page)).toContainText('Could not load the projects. The network is set to fail.')
  await expect(link(page, 'Storefront')).toHaveText('Storefront')
  await setNetwork(page, 'Normal')
  await button(page, 'Try again').click()
  await expect(link(page, 'Storefront')).toHaveText('Storefront3')
  await expect(problems(page)).toHaveCount(0)
})

test('the notice of a failed create goes when a retry succeeds', async ({ page, allowStatus }) => {
  allowStatus(503)
  await watch(page, '/')
  await setNetwork(page, 'Failing')
  await create(page, 'Print a packing slip')
  await expect(page.getByText('The issue was not created.')).toBeVisible()
  await setNetwork(page, 'Normal')
  await page.getByRole('link', { name: 'Open', exact: true }).click()
  await button(page, 'Create issue').click()
  await expect(link(page, 'Print a packing slip')).toBeVisible()
  await expect(page.getByText('The issue was not created.')).toBeHidden()
})

test('a create whose reply is lost is not said to have failed', async ({ page, allowStatus }) => {
  allowStatus(504)
  await watch(page, '/')
  await page.route('/api/issues', async (route) => {
    if (route.request().method() !== 'POST') return route.fallback()
    await route.fetch()
    await route.fulfill({ status: 504 })
  })
  await create(page, 'Print a packing slip')
  await expect(problems(page)).toContainText('The issue may not have been created. No reply came from the server.')
  await expect(link(page, 'Print a packing slip')).toHaveCount(1)
})

test('a notice stays while only other fields are saved', async ({ page, allowStatus }) => {
  allowStatus(503)
  await watch(page, '/issues/10000')
  await setNetwork(page, 'Failing')
  await edit(page, { Title: 'Mine' })
  await button(page, 'Save').click()
  await expect(problems(page)).toContainText('Your change was not saved.')
  await setNetwork(page, 'Normal')
  await select(page, 'Status').selectOption('Done')
  await expect(link(page, 'Storefront')).toHaveText('Storefront3')
  await expect(problems(page)).toContainText('Your change was not saved.')
})

test('a refused reopening says why', async ({ page, request, allowStatus }) => {
  allowStatus(422)
  await request.patch('/api/issues/10000', { data: { title: 'Rotate the staging certificates' } })
  await visit(page, '/issues/9997')
  await select(page, 'Status').selectOption('To do')
  await expect(problems(page)).toContainText('Your change was not saved. An active issue has this title.')
  await expect(page.getByRole('img', { name: 'Done' })).toBeVisible()
})

test('in the table, an issue has no number and no link until the server has it', async ({ page }) => {
  const first = page.getByRole('rowgroup').getByRole('row').first()
  await visit(page, '/')
  const release = await hold(page, 'POST')
  await create(page, 'Print a packing slip')
  await page.getByRole('link', { name: 'Table', exact: true }).click()
  await page.getByRole('searchbox', { name: 'Filter' }).fill('packing')
  await expect(first).toContainText('NewPrint a packing slipSaving…')
  await expect(first.getByRole('link')).toHaveCount(0)
  release()
  await expect(first.getByRole('link')).toHaveAttribute('href', '/issues/10001')
})

test('an unknown project is a 404, and an unknown status is no filter', async ({ page, request }) => {
  const reply = await request.get('/projects/99')
  expect(reply.status()).toBe(404)
  expect(await reply.text()).toContain('This project does not exist.')

  await visit(page, '/?status=bogus')
  await expect(page.getByRole('radio', { name: 'All' })).toBeChecked()
  await expect(total(page)).toHaveText('10,000')
  await expect(rows(page)).toHaveCount(30)
  await expect(problems(page)).toHaveCount(0)
})
