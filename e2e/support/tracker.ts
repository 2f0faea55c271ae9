import { expect } from '@playwright/test'
import type { Page, Request } from '@playwright/test'

/** The newest two of the sample issues. */
export const NEWEST = 'Checkout forgets the coupon after signing in'
export const SECOND = 'Send a receipt when a refund is issued'

/** Loads a page and waits until it has hydrated. */
export async function visit(page: Page, path: string) {
  await page.goto(path)
  await page.waitForFunction('window.useNuxtApp?.().isHydrating === false')
}

export const rows = (page: Page) => page.getByRole('listitem')
export const link = (page: Page, name: string) => page.getByRole('link', { name })
export const button = (page: Page, name: string) => page.getByRole('button', { name, exact: true })
export const select = (page: Page, name: string) => page.getByRole('combobox', { name })
export const heading = (page: Page) => page.getByRole('heading', { level: 1 })
export const total = (page: Page) => page.locator('.total')
export const problems = (page: Page) => page.locator('.problem')

/** Lists the API requests that the browser makes from now on, apart from the event stream. */
export function recordRequests(page: Page) {
  const requests: string[] = []
  page.on('request', (request) => {
    const { pathname, search } = new URL(request.url())
    if (pathname.startsWith('/api/') && pathname !== '/api/events') requests.push(`${request.method()} ${pathname}${search}`)
  })
  return requests
}

/** Keeps requests for issues from the server until the returned function is called. */
export async function hold(page: Page, method: string) {
  const { promise, resolve } = Promise.withResolvers<undefined>()
  await page.route(/\/api\/issues/, async (route) => {
    if (route.request().method() === method) await promise
    await route.fallback()
  })
  return () => resolve(undefined)
}

/** Loads a page, and waits until its event stream is open and it has caught up with what it had missed. */
export async function watch(page: Page, path: string) {
  const running = new Set<Request>()
  const isRead = (request: Request) => /\/api\/(?!events)/.test(request.url())
  page.on('request', request => isRead(request) && running.add(request))
  page.on('requestfinished', request => running.delete(request))
  page.on('requestfailed', request => running.delete(request))
  const caughtUp = page.waitForResponse('/api/projects')
  await visit(page, path)
  await expect(page.getByText('Live', { exact: true })).toBeVisible()
  await caughtUp
  await expect.poll(() => running.size).toBe(0)
}

/** Keeps the event stream shut, so that the page hears of no one else's change and has nothing to catch up with. */
export const withoutStream = (page: Page) => page.route('/api/events', route => route.fulfill({ status: 204 }))

/** Opens an issue's form, and fills fields by their labels. */
export async function edit(page: Page, fields: Record<string, string>) {
  await button(page, 'Edit').click()
  for (const [label, text] of Object.entries(fields)) await page.getByRole('textbox', { name: label }).fill(text)
}

export const setNetwork = (page: Page, name: string) => page.getByRole('radio', { name }).check()
