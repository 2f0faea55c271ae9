import { expect, test } from './support/test'
import { button, link, NEWEST, problems, recordRequests, setNetwork, watch } from './support/tracker'

const comments = page => page.locator('.comment')

async function send(page, text: string) {
  await page.getByLabel('Your comment').fill(text)
  await button(page, 'Send').click()
}

test('the feed pages backwards, and takes each new comment once, with no refetch', async ({ page, other, request }) => {
  await watch(page, '/issues/10000')
  await watch(other, '/issues/10000')
  const requests = recordRequests(page)
  await expect(comments(page)).toHaveCount(5)
  await expect(comments(page).last()).toContainText('The checkout still shows the old total.')
  await button(page, 'Show earlier comments').click()
  await expect(comments(page)).toHaveCount(10)

  await request.post('/api/issues/9999/comments', { data: { text: 'On another issue' } })
  await send(other, 'Theirs')
  await expect(comments(page).last()).toContainText('Theirs')
  await send(page, 'Mine')
  await expect(page.getByLabel('Your comment')).toHaveValue('')
  await expect(comments(other).last()).toContainText('Mine')

  await button(page, 'Show earlier comments').click()
  await expect(comments(page).first()).toContainText('A customer lost a coupon')
  await expect(comments(page)).toHaveCount(14)
  await expect(button(page, 'Show earlier comments')).toBeHidden()
  const url = '/api/issues/10000/comments'
  expect(requests).toEqual([`GET ${url}?before=8`, `POST ${url}`, `GET ${url}?before=3`])
})

test('a comment that is refused after Back is reported, and kept', async ({ page, allowStatus }) => {
  allowStatus(503)
  await watch(page, '/')
  await link(page, NEWEST).click()
  await expect(comments(page)).toHaveCount(5)
  await setNetwork(page, 'Failing')
  await send(page, 'Mine')
  await page.goBack()
  const notice = problems(page).filter({ hasText: 'Your comment was not posted.' })
  await expect(notice).toBeVisible()
  await setNetwork(page, 'Normal')
  await notice.getByRole('link').click()
  await expect(page.getByLabel('Your comment')).toHaveValue('Mine')
  await button(page, 'Send').click()
  await expect(comments(page).last()).toContainText('Mine')
  await expect(notice).toBeHidden()
})
