import { beforeAll, describe, expect, onTestFinished, test } from 'vitest'
import { launchChromium } from '../../support/chromium.js'
import { start } from '../../support/nuxt.ts'
import { serveSanctum } from '../../support/sanctum.ts'
import { serve } from '../../support/server.ts'
import { built, crowd, render, useBrowser, useServer } from '../../support/visit.ts'

const site = useServer('site')
const visit = useBrowser()
const as = visitor => ({ cookie: `visitor=${visitor}` })

describe('a page with the app\'s own $fetch as its client', () => {
  const seenBy = visitor => ({ cookie: visitor, header: `client-of-${visitor}`, isIntercepted: true })

  test('renders on the server, and hydrates its data and the server\'s message with no request', async () => {
    const { rendered, shown, sent, received, visitor, html } = await visit(`${site.url}/cached/ordinary/client`)

    expect(rendered).toEqual({ me: seenBy(visitor), serverMessage: 'Members only' })
    expect([await shown(), await sent(), (await received()).length]).toEqual([rendered, [], 2])
    expect(html).not.toContain('not-for-the-page')
  })

  test('gives each of many visitors at once their own client', async () => {
    await crowd(40, async (index) => {
      const { shown } = await render(`${site.url}/cached/ordinary/client`, as(`visitor-${index}`))

      expect(shown.me).toEqual(seenBy(`visitor-${index}`))
    })
  })

  test.each(['swr', 'isr', 'cache-control'])('is rendered for no one under the rule %s', async (rule) => {
    const { shown, html } = await render(`${site.url}/cached/${rule}/client`, as('visitor-1'))

    expect(shown.me).toEqual({ cookie: 'nobody', header: 'nobody', isIntercepted: true })
    expect(html).not.toContain('visitor-1')
  })
})

describe('the Origin of a render', () => {
  const pageFor = (url, origin) => `${origin}/request?${new URLSearchParams({ url })}`

  test('goes to the app\'s own API, in place of the visitor\'s Referer', async () => {
    const { shown: [{ headers }] } = await render(pageFor('/echo?headers', site.url), { referer: 'https://a.example/' })

    expect([headers.origin, headers.referer]).toEqual([site.url, undefined])
  })

  test('goes to no third origin, and yields to the server\'s headers', async () => {
    const [api, third] = [await serve(() => ({})), await serve(() => ({}))]
    const server = await start(built('site'), undefined, {
      NUXT_SHAPESTORE_ENDPOINT: api.url,
      NUXT_SHAPESTORE_FORWARD_TO: JSON.stringify([api.url]),
      NUXT_SHAPESTORE_HEADERS: JSON.stringify({ Origin: 'https://shop.example' }),
    })
    onTestFinished(server.stop)
    await render(pageFor('/any', server.url))
    await render(pageFor(third.url, server.url))

    expect([api, third].map(({ requests }) => requests[0].headers.origin)).toEqual(['https://shop.example', undefined])
  })
})

describe.each(['endpoint', 'client'])('Sanctum, reached by the %s', (way) => {
  const WRITE = 'POST /api/chores'
  const COOKIE = 'GET /sanctum/csrf-cookie'

  // A 419 is an error in the browser's console, which `useBrowser` does not allow.
  let browser
  beforeAll(async () => {
    browser = await launchChromium()
    return () => browser.close()
  })

  async function startBoth() {
    const api = await serveSanctum(() => server.url)
    const env = { NUXT_SHAPESTORE_FORWARD_TO: JSON.stringify([api.url]), NUXT_SHAPESTORE_RELAY: 'true' }
    const server = await start(built('site'), undefined, env)
    onTestFinished(server.stop)
    return { api, url: `${server.url}/sanctum?${new URLSearchParams({ api: api.url, way })}` }
  }

  test('has a session in a render, whose first write fetches the token', async () => {
    const { api, url } = await startBoth()
    const { shown } = await render(`${url}&write=Sweep`, { ...as('ada'), referer: 'https://a.example/' })

    expect([shown, api.take()]).toEqual([['ada', 'Sweep'], [WRITE, COOKIE, WRITE, 'GET /api/chores']])
    expect((await render(url)).shown).toBe('Unauthenticated.')
  })

  test('takes a first write with no token in the browser, and writes that share a stale one', async () => {
    const { api, url } = await startBoth()
    const page = await browser.newPage()
    onTestFinished(() => page.close())
    await page.context().addCookies([{ name: 'visitor', value: 'ada', url: new URL(url).origin }])
    await page.goto(url)
    await page.waitForFunction(() => window.create)
    async function create(...titles) {
      await page.evaluate(all => Promise.all(all.map(window.create)), titles)
      return api.take().filter(line => line !== 'GET /api/chores')
    }

    expect(await create('Sweep')).toEqual([WRITE, COOKIE, WRITE])
    expect(await create('Dust')).toEqual([WRITE])
    api.expireToken()
    expect((await create('Mop', 'Wash', 'Iron')).filter(line => line === COOKIE)).toHaveLength(1)
    expect(api.rows.map(({ title }) => title).sort()).toEqual(['Dust', 'Iron', 'Mop', 'Sweep', 'Wash'])
  })
})
