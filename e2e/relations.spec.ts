import { expect, test } from './support/test'
import {
  hold, link, NEWEST, problems, recordRequests, rows, SECOND, select, setNetwork, visit, watch,
} from './support/tracker'

const firstName = page => page.getByRole('textbox', { name: 'Name' }).first()

test('a rename saves itself, and shows on issues and comments before the server has it', async ({ page, other }) => {
  await watch(other, '/table')
  await expect(other.getByRole('row').nth(1)).toContainText('Ada Sample')
  const requests = recordRequests(other)
  await visit(page, '/people')
  const { promise: released, resolve: release } = Promise.withResolvers<undefined>()
  await page.route('/api/people/1', route => released.then(() => route.fallback()))
  await firstName(page).fill('Émile Zola')
  await link(page, 'Issues').click()
  await expect(rows(page).first().getByRole('img', { name: 'Émile Zola' })).toHaveText('ÉZ')
  await link(page, NEWEST).click()
  await expect(page.getByRole('log')).toContainText('Émile Zola')

  release(undefined)
  await expect(other.getByRole('row').nth(1)).toContainText('Émile Zola')
  await other.getByRole('searchbox').fill('émile')
  await expect(other.getByRole('row').nth(2)).toContainText('Size guide')
  expect(requests).toEqual([])
})

test('a refused rename is taken back everywhere, and its text is kept', async ({ page, allowStatus }) => {
  allowStatus(503)
  await watch(page, '/people')
  await setNetwork(page, 'Failing')
  await firstName(page).fill('Ada Lovelace')
  await expect(problems(page)).toContainText('The name was not saved.')
  await expect(page.getByRole('region', { name: 'Ada Sample' })).toBeVisible()
  await expect(firstName(page)).toHaveValue('Ada Lovelace')

  await setNetwork(page, 'Normal')
  await firstName(page).press('Enter')
  await expect(problems(page)).toHaveCount(0)
  await expect(page.getByRole('region', { name: 'Ada Lovelace' })).toBeVisible()
})

test('labels and an assignee are sent as identifiers, and show as rows at once', async ({ page }) => {
  const bodies: unknown[] = []
  page.on('request', request => request.method() === 'PATCH' && bodies.push(request.postDataJSON()))
  await visit(page, '/')
  const release = await hold(page, 'PATCH')
  await link(page, SECOND).click()
  await page.getByRole('checkbox', { name: 'Security' }).check()
  await select(page, 'Assignee').selectOption('Cleo Demo')
  await page.goBack()
  await expect(rows(page).nth(1)).toContainText('Saving…FeatureSecurityBillingCD')
  release()
  await expect(rows(page).nth(1)).toContainText(`${SECOND}FeatureSecurityBillingCD`)
  expect(bodies).toEqual([{ labelIds: [2, 4] }, { assigneeId: 3 }])
})
