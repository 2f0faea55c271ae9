import type { Page } from '@playwright/test'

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
