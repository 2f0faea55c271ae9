import { expect, test } from './support/test'
import {
  button, edit, heading, link, NEWEST, problems, recordRequests, rows, select, total, visit, watch,
} from './support/tracker'

test('one visitor’s edit appears in another’s list, and leaves a filter that it no longer fits', async ({ page, other }) => {
  await watch(page, '/?status=doing')
  await expect(total(page)).toHaveText('5')
  await visit(other, '/issues/10000')
  await edit(other, { Title: 'Keep the coupon' })
  await button(other, 'Save').click()
  await expect(rows(page).first()).toContainText('Keep the coupon')

  await button(other, 'Mark as done').click()
  await expect(rows(page)).toHaveText([/Dark mode/, /Invoices round/, /Keep the basket/, /nightly backup/])
  await expect(total(page)).toHaveText('4')
  await expect(link(page, 'Storefront')).toHaveText('Storefront3')
})

test('typed text stays when another visitor saves the same field, and the conflict is shown', async ({ page, other }) => {
  const title = page.getByLabel('Title')
  await watch(page, '/issues/10000')
  await edit(page, { Title: 'Mine' })
  await watch(other, '/issues/10000')
  await edit(other, { Title: 'Theirs', Description: 'Seen in Safari.' })
  await button(other, 'Save').click()

  await expect(title).toHaveAccessibleDescription(/Someone else has changed this to:\s*Theirs/)
  await expect(title).toHaveValue('Mine')
  await expect(title).toBeFocused()
  await expect(page.getByLabel('Description')).toHaveValue('Seen in Safari.')
  await expect(button(page, 'Use theirs')).toHaveCount(1)

  await page.keyboard.type(' after all')
  await button(page, 'Save').click()
  await expect(heading(other)).toHaveText('Mine after all')
  await expect(other.getByRole('article')).toContainText('Seen in Safari.')
})

test('a conflict ends by taking the other text, and a delete leaves typed text on show', async ({ page, request }) => {
  const description = page.getByRole('textbox', { name: 'Description' })
  await watch(page, '/issues/10000')
  await edit(page, { Title: 'My title', Description: 'Mine' })
  await request.patch('/api/issues/10000', { data: { description: 'Theirs' } })
  await button(page, 'Use theirs').click()
  await expect(description).toHaveValue('Theirs')
  await expect(button(page, 'Use theirs')).toBeHidden()

  await request.delete('/api/issues/10000')
  await expect(problems(page)).toContainText('This issue does not exist.')
  await expect(page.getByLabel('Title')).toHaveValue('My title')
})

test('the table takes creates, edits and deletes without reading its 10,000 issues again', async ({ page, request }) => {
  const first = page.getByRole('rowgroup').getByRole('row').first()
  await watch(page, '/table')
  await expect(first).toContainText(NEWEST)
  const requests = recordRequests(page)

  const data = { title: 'Print a packing slip', description: '', status: 'todo', priority: 2, projectId: 1, assigneeId: null }
  await request.post('/api/issues', { data })
  await expect(first).toContainText('#10001Print a packing slip')
  await select(page, 'Priority of #10000').selectOption('Low')
  await expect(page.getByText('Saving…')).toBeHidden()
  await request.patch('/api/issues/10001', { data: { title: 'Print two' } })
  await expect(first).toContainText('Print two')
  await request.delete('/api/issues/10000')
  await expect(link(page, NEWEST)).toBeHidden()
  await expect(link(page, 'Storefront')).toHaveText('Storefront4')
  expect(requests.filter(line => line.includes('/issues'))).toEqual(['PATCH /api/issues/10000'])
})
