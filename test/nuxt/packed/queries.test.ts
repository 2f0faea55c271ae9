import { describe, expect, test } from 'vitest'
import { useBrowser, useServer } from '../../support/visit.ts'

const MINUTE = 60_000

const site = useServer('site')
const visit = useBrowser()

describe('queries', () => {
  test('render on the server, awaited or not, and hydrate with no request', async () => {
    const { rendered, shown, sent, received } = await visit(`${site.url}/queries`)

    expect(rendered).toEqual({
      unawaited: { status: 'success', names: ['Anvil', 'Cello'] },
      shared: { status: 'success', names: ['Anvil', 'Cello'] },
      awaited: { status: 'success', names: ['Banjo'] },
      failed: { status: 'error', error: 404 },
    })
    expect(await shown()).toEqual(rendered)
    expect(await sent()).toEqual([])
    expect((await received()).sort()).toEqual(['GET /api/items/404', 'GET /api/items?shelf=a', 'GET /api/items?shelf=b'])
  })

  test('have live rows and follow their arguments after hydration', async () => {
    const { click, shown, sent } = await visit(`${site.url}/queries`)
    await click('Edit')
    expect(await shown()).toMatchObject({ unawaited: { names: ['Edited', 'Cello'] }, shared: { names: ['Edited', 'Cello'] } })

    await click('Follow')
    await expect.poll(shown).toMatchObject({ unawaited: { names: [] }, shared: { names: ['Edited', 'Cello'] } })
    expect(await sent()).toEqual(['GET /api/items?shelf=c'])
  })

  test('are left to the browser with server: false', async () => {
    const { rendered, shown, received } = await visit(`${site.url}/browser-query`)

    expect(rendered).toEqual({ loading: true })
    await expect.poll(shown).toEqual({ loading: false, rows: 3 })
    expect(await received()).toEqual(['GET /api/items'])
  })

  test('go on from the server\'s page if they are infinite', async () => {
    const { rendered, shown, click, sent } = await visit(`${site.url}/infinite`)
    expect(rendered).toEqual({ hasNext: true, ids: [1, 2] })
    expect(await shown()).toEqual(rendered)

    await click('More')
    await expect.poll(shown).toEqual({ hasNext: false, ids: [1, 2, 3] })
    expect(await sent()).toEqual(['GET /api/items?page=2'])
  })
})

describe.each([['ahead', 60 * MINUTE], ['behind', -60 * MINUTE]])('with the browser\'s clock an hour %s', (_, offset) => {
  const before = page => page.clock.install({ time: Date.now() + offset })
  const focus = page => page.evaluate(() => window.dispatchEvent(new Event('focus')))

  test('the server\'s data is fresh for its staleTime and no longer', async () => {
    const { page, sent } = await visit(`${site.url}/fresh/rendered`, { before })
    await page.clock.fastForward(8 * MINUTE)
    await focus(page)
    expect(await sent()).toEqual([])

    await page.clock.fastForward(3 * MINUTE)
    await focus(page)
    expect(await sent()).toEqual(['GET /api/items'])
  })

  test('a prerendered page\'s data is stale, since its age is unknown', async () => {
    const { page, sent } = await visit(`${site.url}/fresh/prerendered`, { before })
    expect(await sent()).toEqual([])

    await focus(page)
    expect(await sent()).toEqual(['GET /api/items'])
  })
})

test('a query on a prerendered page takes its rows from that page\'s payload', async () => {
  const { navigate, shown, click, sent } = await visit(`${site.url}/plain`)
  await navigate('/fresh/prerendered')
  expect(await shown()).toBe(3)
  expect(await sent()).toEqual([])

  await click('Refresh')
  expect(await sent()).toEqual(['GET /api/items'])
})

test('indexed views render on the server and follow writes after hydration, and an async view starts in the browser', async () => {
  const { rendered, shown, click, sent } = await visit(`${site.url}/views`)
  expect(rendered).toEqual({ first: 'Anvil', shelf: [1, 3], top: 'Cello!', total: -1 })
  await expect.poll(shown).toEqual({ ...rendered, total: 3 })

  await click('Edit')
  expect(await shown()).toEqual({ first: 'Zither', shelf: [3], top: 'Zither!', total: 3 })
  expect(await sent()).toEqual([])
})

test('an optimistic write in setup is sent once, and hydrates as confirmed', async () => {
  const { rendered, shown, received } = await visit(`${site.url}/optimistic`)

  expect(rendered).toEqual([[2, 'Unawaited', false], [4, 'Awaited', false]])
  expect(await shown()).toEqual(rendered)
  expect((await received()).filter(line => !line.startsWith('GET'))).toEqual(['POST /api/items', 'PATCH /api/items/2'])
})
