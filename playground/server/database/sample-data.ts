import type { Draft } from '#shared/shapes'

export const people = [
  { name: 'Ada Sample', role: 'Frontend', hue: 275 },
  { name: 'Ben Example', role: 'Backend', hue: 160 },
  { name: 'Cleo Demo', role: 'Design', hue: 15 },
  { name: 'Dev Placeholder', role: 'Mobile', hue: 235 },
  { name: 'Eve Mockup', role: 'Infrastructure', hue: 70 },
]

export const projects = [
  { name: 'Storefront', hue: 275 },
  { name: 'Mobile app', hue: 160 },
  { name: 'Billing', hue: 60 },
  { name: 'Platform', hue: 235 },
]

export const labels = [
  { name: 'Bug', hue: 20 },
  { name: 'Feature', hue: 275 },
  { name: 'Accessibility', hue: 160 },
  { name: 'Security', hue: 70 },
]

/** The labels of some of the issues, by title. */
export const labelled = {
  'Send a receipt when a refund is issued': [2],
  'Dark mode for the order history': [2, 3],
  'Rotate the staging certificates': [4],
  'Push notifications arrive twice': [1],
  'Invoices round 7.5% tax the wrong way': [1],
  'Size guide cannot be closed by keyboard': [1, 3],
  'Keep the basket while offline': [2],
  'Unlock the app with a fingerprint': [2, 4],
}

/** A talk about the newest issue, long enough for three pages. */
export const comments = [
  'A customer lost a coupon at the last step.',
  'Were they signed in when they entered it?',
  'No, they signed in to pay.',
  'I can reproduce it on staging.',
  'Signing in makes a new basket, and copies only the items.',
  'The app does the same.',
  'Should we say so, if the coupon does not apply to the account?',
  'Yes. I will draw that message.',
  'The API now copies the coupon too.',
  'It is on staging.',
  'That works in the app.',
  'The checkout still shows the old total. I am on it.',
]

const ISSUE_COUNT = 10_000

/** Newest first. */
type Sample = [title: string, status: Draft['status'], priority: number, projectId: number, assigneeId: number | null]

const RECENT: Sample[] = [
  ['Checkout forgets the coupon after signing in', 'doing', 4, 1, 1],
  ['Send a receipt when a refund is issued', 'todo', 2, 3, 2],
  ['Dark mode for the order history', 'doing', 2, 2, 3],
  ['Rotate the staging certificates', 'done', 3, 4, 5],
  ['Push notifications arrive twice', 'todo', 3, 2, 4],
  ['Show delivery dates on the product page', 'backlog', 1, 1, null],
  ['Invoices round 7.5% tax the wrong way', 'doing', 4, 3, 2],
  ['Move image resizing to a queue', 'todo', 2, 4, 5],
  ['Size guide cannot be closed by keyboard', 'done', 3, 1, 1],
  ['Keep the basket while offline', 'doing', 3, 2, 4],
  ['Design an empty state for the wishlist', 'todo', 1, 1, 3],
  ['Let customers download all invoices at once', 'backlog', 2, 3, null],
  ['Alert when the nightly backup is late', 'doing', 3, 4, 5],
  ['Search ignores accents in brand names', 'todo', 2, 1, 1],
  ['Retry failed card payments after three days', 'done', 2, 3, 2],
  ['Barcode scanner freezes in low light', 'todo', 3, 2, null],
  ['Rename the legacy_orders table', 'todo', 1, 4, 2],
  ['Refresh the onboarding illustrations', 'todo', 1, 2, 3],
  ['Product photos shift the page as they load', 'todo', 3, 1, 1],
  ['Unlock the app with a fingerprint', 'todo', 2, 2, 4],
  ['Warn before a saved card expires', 'todo', 2, 3, null],
  ['Halve the time of a cold deploy', 'todo', 2, 4, 5],
]

const TASKS = [
  'Speed up', 'Add tests for', 'Translate', 'Simplify', 'Document',
  'Fix a crash in', 'Redesign', 'Log errors in', 'Review access to',
]
const PARTS = [
  ['the basket', 'product search', 'the checkout', 'the wishlist', 'gift cards', 'product reviews'],
  ['the home screen', 'order tracking', 'the scanner', 'notifications', 'the sign-in screen', 'offline mode'],
  ['invoices', 'refunds', 'tax reports', 'subscriptions', 'payment reminders', 'payouts'],
  ['the job queue', 'backups', 'the deploy script', 'rate limits', 'the audit log', 'webhooks'],
]
const CASES = [
  '', ' for guests', ' for large accounts', ' in the EU region',
  ' on slow connections', ' before the sale', ' for trial accounts',
]

const DESCRIPTION = `This is a sample issue: edit it, reassign it or delete it.

Set the network to Slow to see a change show before the server has it, or to Failing to see it taken back.

Edit it in two windows at once to see a live update, and a conflict.`

/** The same issues on every machine, oldest first: a long generated history, then the recent ones. */
export function sampleIssues(): (Omit<Draft, 'labelIds'> & { createdAt: Date })[] {
  let seed = 1
  const below = (limit: number) => (seed = seed * 48_271 % 2_147_483_647) % limit
  const pick = <TItem>(items: TItem[]) => items[below(items.length)]!

  const history = Array.from({ length: ISSUE_COUNT - RECENT.length }, (): typeof RECENT[number] => {
    const project = below(projects.length)
    const title = `${pick(TASKS)} ${pick(PARTS[project]!)}${pick(CASES)}`
    return [title, below(3) ? 'done' : 'backlog', 1 + below(4), project + 1, below(people.length + 1) || null]
  })

  return [...history, ...RECENT.toReversed()].map(([title, status, priority, projectId, assigneeId], index) => ({
    title,
    description: index < history.length ? 'A generated sample issue.' : DESCRIPTION,
    status,
    priority,
    projectId,
    assigneeId,
    createdAt: new Date(Date.now() - (ISSUE_COUNT - index) * 5 * 3_600_000),
  }))
}
