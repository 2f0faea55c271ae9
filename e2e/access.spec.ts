import type { Locator } from '@playwright/test'
import { expect, test } from './support/test'
import { button, heading, link, NEWEST, rows, select, visit } from './support/tracker'

/** Presses Tab until the target has focus. */
async function tabTo(target: Locator) {
  await target.waitFor()
  const isFocused = () => target.evaluate(element => element === document.activeElement)
  for (let presses = 0; presses < 60 && !await isFocused(); presses++) await target.page().keyboard.press('Tab')
  await expect(target).toBeFocused()
}

test('an issue is created, edited and deleted by keyboard alone', async ({ page }) => {
  const { keyboard } = page
  await visit(page, '/')
  await tabTo(link(page, 'Skip to content'))
  await expect(link(page, 'Skip to content')).toBeInViewport()
  await tabTo(link(page, 'New issue'))
  await expect(link(page, 'New issue')).toHaveCSS('outline-style', 'solid')
  await keyboard.press('Enter')
  await expect(page.getByLabel('Title')).toBeFocused()
  await keyboard.type('No mouse')
  await keyboard.press('Enter')

  await tabTo(link(page, 'No mouse'))
  await keyboard.press('Enter')
  await tabTo(button(page, 'Edit'))
  await keyboard.press('Enter')
  await expect(page.getByLabel('Title')).toBeFocused()
  await keyboard.press('End')
  await keyboard.type(' needed')
  await keyboard.press('Enter')
  await expect(heading(page)).toHaveText('No mouse needed')
  await expect(button(page, 'Edit')).toBeFocused()

  await tabTo(select(page, 'Status'))
  await keyboard.press('ArrowDown')
  await expect(page.getByRole('img', { name: 'In progress' })).toBeVisible()

  await keyboard.press('Shift+Tab')
  await keyboard.press('Shift+Tab')
  await keyboard.press('Enter')
  await expect(button(page, 'Cancel')).toBeFocused()
  await tabTo(button(page, 'Delete issue'))
  await keyboard.press('Enter')
  await expect(rows(page).first()).toContainText(NEWEST)
})

test.describe('on a phone', () => {
  test.use({ viewport: { width: 340, height: 700 }, colorScheme: 'dark' })

  test('every page fits the width, also with a long word in a title', async ({ page, request }) => {
    const word = 'W'.repeat(120)
    await expect(await request.patch('/api/issues/10000', { data: { title: word, description: word } })).toBeOK()
    for (const path of ['/', '/people', '/table', '/issues/10000', '/issues/new']) {
      await visit(page, path)
      await expect(path === '/issues/new' ? button(page, 'Create issue') : page.getByRole('main').getByText(word).first()).toBeVisible()
      // Cards clip their content, so they are measured too.
      const overflowing = await page.locator('html, .card').evaluateAll(boxes => boxes.filter(box => box.scrollWidth > box.clientWidth).map(box => box.className || box.tagName))
      expect(overflowing, path).toEqual([])
    }
  })
})
