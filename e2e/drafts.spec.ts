import { expect, test } from './support/test'
import {
  button, edit, heading, hold, link, NEWEST, problems, SECOND, select, setNetwork, visit, watch, withoutStream,
} from './support/tracker'

const title = page => page.getByLabel('Title')

for (const { cause, network, text, status, reason } of [
  { cause: 'a failing network', network: 'Failing', text: 'Mine', status: 503, reason: 'The network is set to fail.' },
  { cause: 'a taken title', network: 'Normal', text: SECOND, status: 422, reason: 'An active issue has this title.' },
]) {
  test(`an edit that ${cause} refuses after Back is reported, and kept`, async ({ page, allowStatus }) => {
    allowStatus(status)
    await watch(page, '/')
    await link(page, NEWEST).click()
    await edit(page, { Title: text })
    await setNetwork(page, network)
    const release = await hold(page, 'PATCH')
    await button(page, 'Save').click()
    await page.goBack()
    await expect(heading(page)).toHaveText('Issues')
    release()
    const notice = problems(page).filter({ hasText: 'Your change was not saved.' })
    await expect(notice).toContainText(reason)

    await setNetwork(page, 'Normal')
    await notice.getByRole('link', { name: 'Open' }).click()
    await expect(title(page)).toHaveValue(text)
    await title(page).fill('Keep the coupon')
    await button(page, 'Save').click()
    await expect(notice).toBeHidden()
    await visit(page, '/issues/10000')
    await expect(heading(page)).toHaveText('Keep the coupon')
    await expect(title(page)).toBeHidden()
  })
}

test('an open edit and a comment outlast Back and a reload, each on its own issue', async ({ page }) => {
  const comment = page.getByLabel('Your comment')
  await visit(page, '/')
  await link(page, NEWEST).click()
  await edit(page, { Title: 'Half a title', Description: 'Half a text' })
  await comment.fill('Half a comment')
  await page.goBack()
  await link(page, SECOND).click()
  await expect(button(page, 'Edit')).toBeVisible()
  await expect(comment).toHaveValue('')

  await visit(page, '/issues/10000')
  await expect(title(page)).toHaveValue('Half a title')
  await expect(page.getByLabel('Description')).toHaveValue('Half a text')
  await expect(comment).toHaveValue('Half a comment')
  await button(page, 'Cancel').click()
  await visit(page, '/issues/10000')
  await expect(comment).toHaveValue('Half a comment')
  await expect(title(page)).toBeHidden()
})

test('a create in one tab leaves another tab’s draft', async ({ page, context }) => {
  await visit(page, '/issues/new')
  await title(page).fill('Half a thought')
  const tab = await context.newPage()
  await visit(tab, '/issues/new')
  await title(tab).fill('Print a packing slip')
  await button(tab, 'Create issue').click()
  await expect(link(tab, 'Print a packing slip')).toBeVisible()
  await page.reload()
  await expect(title(page)).toHaveValue('Half a thought')
})

test('leaving asks first while writes are unsent, and not afterwards', async ({ page }) => {
  const asked: string[] = []
  page.on('dialog', (dialog) => {
    asked.push(dialog.type())
    return dialog.dismiss()
  })
  await visit(page, '/issues/10000')
  const release = await hold(page, 'PATCH')
  await page.getByRole('checkbox', { name: 'Bug' }).check()
  await select(page, 'Priority').selectOption('Low')
  await page.evaluate(() => location.reload())
  await expect.poll(() => asked).toEqual(['beforeunload'])
  release()
  await expect(page.getByText('Saving…')).toBeHidden()

  await page.reload()
  await expect(select(page, 'Priority').getByRole('option', { selected: true })).toHaveText('Low')
  await expect(page.getByRole('checkbox', { name: 'Bug' })).toBeChecked()
  expect(asked).toHaveLength(1)
})

test('a save over a change that the page has missed becomes a conflict', async ({ page, request, allowStatus }) => {
  allowStatus(412)
  await withoutStream(page)
  await visit(page, '/issues/10000')
  await edit(page, { Title: 'Mine' })
  await request.patch('/api/issues/10000', { data: { title: 'Theirs' } })
  await button(page, 'Save').click()
  await expect(problems(page)).toContainText('Your change was not saved. Someone else has changed it meanwhile.')
  await expect(title(page)).toHaveAccessibleDescription(/Someone else has changed this to:\s*Theirs/)
  await expect(title(page)).toHaveValue('Mine')

  await button(page, 'Save').click()
  await expect(problems(page)).toHaveCount(0)
  expect(await (await request.get('/api/issues/10000')).json()).toMatchObject({ data: { title: 'Mine' } })
})
