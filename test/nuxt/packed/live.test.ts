import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest'
import { startCards, startProxy } from '../../support/cards.ts'
import { launchChromium } from '../../support/chromium.js'
import { start } from '../../support/nuxt.ts'
import { built } from '../../support/visit.ts'

let browser
beforeAll(async () => void (browser = await launchChromium()))
afterAll(() => browser.close())

/** Runs in the page. A headless browser shows every tab, so the test says which is in front. */
function letTestHideTab() {
  let state = 'visible'
  Object.defineProperty(document, 'visibilityState', { get: () => state })
  window.setVisibility = (next) => {
    state = next
    document.dispatchEvent(new Event('visibilitychange', { bubbles: true }))
  }
}

async function setUp() {
  const api = await startCards()
  const site = await start(built('site'), undefined, { NUXT_SHAPESTORE_ENDPOINT: `${api.url}/api` })
  onTestFinished(site.stop)
  const proxy = await startProxy(site.url, api.url)
  const context = await browser.newContext()
  context.setDefaultTimeout(0)
  await context.addCookies([{ name: 'visitor', value: 'secret', url: proxy.url }])
  await context.addInitScript(letTestHideTab)
  const thrown = []
  context.on('weberror', error => thrown.push(error.error().message))
  onTestFinished(async () => {
    await context.close()
    expect(thrown).toEqual([])
  })

  async function open(search = '', status = 'open') {
    const page = await context.newPage()
    const shows = expected => expect.poll(async () => JSON.parse(await page.textContent('pre'))).toMatchObject(expected)
    await page.goto(`${proxy.url}/live${search}`)
    await shows({ status })
    return { page, shows, setVisibility: state => page.evaluate(next => window.setVisibility(next), state) }
  }

  /** Opens the page, and waits until its first catch-up has landed, so that this cannot bring a later change. */
  async function openCaughtUp(search?) {
    const release = proxy.hold()
    const tab = await open(search, 'connecting')
    api.update(3, { title: 'Last' })
    release()
    await tab.shows({ status: 'open', titles: ['One', 'Two', 'Last'] })
    return tab
  }
  return { api, proxy, open, openCaughtUp }
}

describe('a live page', () => {
  test.each(['', '?plain=1'])('gets a write from between its render and the stream\'s opening %s', async (search) => {
    const { api, proxy, open } = await setUp()
    const release = proxy.hold()
    const { page, shows } = await open(search, 'connecting')
    await page.fill('[name=title]', 'Mine')
    api.update(1, { title: 'Theirs' })
    api.update(2, { title: 'Missed' })
    release()
    await shows({ status: 'open', titles: ['Theirs', 'Missed', 'Three'], conflicts: { title: 'Theirs' } })
    expect(await page.inputValue('[name=title]')).toBe('Mine')
    expect(api.requests.filter(({ url }) => url === '/api/cards')).toHaveLength(2)
  })

  test('notices a stream that has died silently', async () => {
    const { api, proxy, openCaughtUp } = await setUp()
    const { shows } = await openCaughtUp('?idleTimeout=1500')
    const release = proxy.hold()
    proxy.mute()
    api.update(2, { title: 'Missed' })
    await shows({ status: 'connecting' })
    release()
    await shows({ status: 'open', titles: ['One', 'Missed', 'Last'] })
  })

  test('loses a row that was deleted during a cut', async () => {
    const { api, proxy, openCaughtUp } = await setUp()
    const { shows } = await openCaughtUp()
    const release = proxy.hold()
    proxy.cut()
    await shows({ status: 'connecting' })
    api.remove(2)
    release()
    await shows({ status: 'open', titles: ['One', 'Last'] })
  })

  test('keeps what is being typed through a restart of the server', async () => {
    const { api, openCaughtUp } = await setUp()
    const { page, shows } = await openCaughtUp()
    await page.focus('[name=note]')
    await page.keyboard.type('before ')
    api.stop()
    await shows({ status: 'connecting' })
    await page.keyboard.type('during ')
    api.update(1, { title: 'Migrated' })
    await api.start()
    await shows({ status: 'open', titles: ['Migrated', 'Two', 'Last'] })
    await page.keyboard.type('after')
    await expect.poll(() => page.inputValue('[name=title]')).toBe('Migrated')
    await page.keyboard.press('Enter')
    await expect.poll(() => api.cards.get(1)).toEqual({ id: 1, title: 'Migrated', note: 'before during after' })
  })

  test('works in ten tabs over HTTP/1.1', async () => {
    const { api, open } = await setUp()
    const tabs = []
    while (tabs.length < 10) {
      await tabs.at(-1)?.setVisibility('hidden')
      tabs.push(await open())
    }
    const [first, last] = [tabs[0], tabs[9]]
    await last.page.fill('[name=title]', 'Saved')
    await last.page.keyboard.press('Enter')
    await expect.poll(() => [api.cards.get(1).title, api.streams.size]).toEqual(['Saved', 1])
    await first.shows({ status: 'connecting', titles: ['One', 'Two', 'Three'] })
    await last.setVisibility('hidden')
    await first.setVisibility('visible')
    await first.shows({ status: 'open', titles: ['Saved', 'Two', 'Three'] })
  })

  test('returns to a hub on another origin that does not allow Last-Event-ID, and sends it no token', async () => {
    const { api, open } = await setUp()
    const hub = await startCards()
    const { shows } = await open(`?stream=${hub.url}/cards/events`)
    for (const server of [api, hub]) server.update(2, { title: 'Pushed' })
    await shows({ titles: ['One', 'Pushed', 'Three'] })
    hub.stop()
    await shows({ status: 'connecting' })
    api.remove(3)
    await hub.start()
    await shows({ status: 'open', titles: ['One', 'Pushed'] })
    expect(hub.requests.map(({ method }) => method)).toContain('OPTIONS')
    expect([api, hub].map(({ requests }) => requests.some(({ headers }) => headers['x-token']))).toEqual([true, false])
  })
})
