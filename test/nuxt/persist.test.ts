import { readdir, readFile } from 'node:fs/promises'
import { join } from 'node:path'
import { expect as eventually } from '@playwright/test'
import { afterAll, afterEach, beforeAll, beforeEach, describe, expect, it } from 'vitest'
import { launchChromium } from '../support/chromium'
import { fixture, nuxt, start } from '../support/nuxt'

const see = eventually.configure({ timeout: 20_000 })
const root = fixture('persist')
let server, browser, context, problems

beforeAll(async () => {
  await nuxt(root, ['build'])
  ;[server, browser] = await Promise.all([start(root), launchChromium()])
})
afterAll(() => Promise.all([browser?.close(), server?.stop()]))

beforeEach(async () => {
  problems = []
  context = await browser.newContext({ baseURL: server.url })
  context.on('console', message => ['warning', 'error'].includes(message.type()) && problems.push(message.text()))
  context.on('weberror', error => problems.push(error.error().message))
})
afterEach(async () => {
  await context.close()
  // A hydration mismatch would be among them.
  expect(problems).toEqual([])
})

const restored = page => see(page.locator('[data-restored=true]')).toHaveCount(2)
const ready = page => page.waitForFunction(() => window.ready)
/** Makes the components of /lazy hydrate. */
const wake = page => page.setViewportSize({ width: 400, height: 400 })

/** Reaches a storage as the app does not: directly. It runs in the page. */
function rawStorage([kind, method, ...args]) {
  if (kind === 'localStorage') return localStorage[`${method}Item`](...args)
  return new Promise((resolve) => {
    indexedDB.open('keyval-store').onsuccess = ({ target: { result: database } }) => {
      const transaction = database.transaction('keyval', 'readwrite')
      const request = method === 'get' ? transaction.objectStore('keyval').get(args[0]) : transaction.objectStore('keyval').put(args[1], args[0])
      transaction.oncomplete = () => resolve(request.result ?? null)
    }
  })
}

describe.each([['localStorage', 'local'], ['IndexedDB', 'indexed']])('with %s', (kind, name) => {
  const key = `shapestore:${name}`
  const raw = (page, ...args) => page.evaluate(rawStorage, [kind, ...args])
  const stored = (page, suffix = '') => see.poll(() => raw(page, 'get', key + suffix))
  const shown = (page, model = 'lines') => see(page.locator(`#${kind} .${model}`))
  const inCart = (page, work, argument?) => page.evaluate(`(${work})(window.${name}Cart, ${JSON.stringify(argument)})`)
  const add = (page, line) => inCart(page, (cart, line) => cart.model.lines.add({ id: Math.random(), name: line }), line)

  async function open(path = '/') {
    const page = await context.newPage()
    await page.goto(path)
    await restored(page)
    return page
  }

  async function openWith(line) {
    const page = await open()
    await add(page, line)
    await stored(page).toEqual(expect.stringContaining(line))
    return page
  }

  it('restores with no mismatch, also in a lazily hydrated component, and keeps Date, BigInt, Map and Set', async () => {
    const page = await open()
    await inCart(page, cart => cart.model.details.set({ at: new Date(5), total: 2n ** 70n, tags: new Set(['a']), counts: new Map([['b', 2]]) }))
    await add(page, 'tea')
    await stored(page).toEqual(expect.stringContaining('tea'))

    await page.reload()
    await shown(page).toHaveText('tea')
    const details = await inCart(page, ({ view: { details: { value } } }) => [value.at.getTime(), value.total, value.tags.has('a'), value.counts.get('b')])
    expect(details).toEqual([5, 2n ** 70n, true, 2])
    await page.goto('/lazy')
    await ready(page)
    await wake(page)
    await restored(page)
    await shown(page).toHaveText('tea')
  })

  it('prefers what the server fetched, even an empty list, and restores the rest', async () => {
    const page = await openWith('tea')
    await inCart(page, cart => cart.model.offers.set([{ id: 0, name: 'stale' }]))
    await stored(page).toEqual(expect.stringContaining('stale'))

    await page.goto('/?offers=fresh')
    await shown(page).toHaveText('tea')
    await shown(page, 'offers').toHaveText('fresh')
    await stored(page).toEqual(expect.stringContaining('fresh'))
    await page.goto('/?offers=')
    await shown(page).toHaveText('tea')
    await shown(page, 'offers').toHaveText('')
  })

  it('merges what the server only added or patched into the stored data', async () => {
    const page = await openWith('tea')
    await inCart(page, cart => cart.model.details.patch({ tags: new Set(['wrapped']) }))
    await stored(page).toEqual(expect.stringContaining('wrapped'))

    await page.goto('/?gift=1')
    await shown(page).toHaveText('tea,gift')
    expect(await inCart(page, ({ view: { details: { value } } }) => [value.total, ...value.tags])).toEqual([9n, 'wrapped'])
  })

  it('keeps a write made as the tab closes', async () => {
    const page = await openWith('tea')
    await inCart(page, cart => addEventListener('pagehide', () => cart.model.lines.add({ id: 2, name: 'last' })))
    await add(page, 'milk')
    await page.close({ runBeforeUnload: true })

    const next = await open()
    await shown(next).toHaveText('tea,milk,last')
    await stored(next).toEqual(expect.stringContaining('last'))
    expect(await next.evaluate(key => localStorage.getItem(`${key}:unsaved`), key)).toBeNull()
  })

  it.each([
    ['corrupt', text => text.slice(0, -9), 'JSON'],
    ['invalid', text => text.replace('"tea"', 'false'), 'lines does not fit its shape: name'],
    ['newer', text => text.replace('shapestore/1', 'shapestore/2'), 'newer format'],
  ])('sets %s data aside, reports it, and works on', async (_, spoil, reason) => {
    const page = await openWith('tea')
    const spoilt = spoil(await raw(page, 'get', key))
    await raw(page, 'set', key, spoilt)

    await page.reload()
    await restored(page)
    await add(page, 'milk')
    await shown(page).toHaveText('milk')
    await stored(page).toEqual(expect.stringContaining('milk'))
    await stored(page, ':aside').toBe(spoilt)
    expect(problems.splice(0)).toEqual([expect.stringContaining(reason)])
  })

  it('reports a forbidden storage, and works on', async () => {
    await context.addInitScript(property => Object.defineProperty(window, property, {
      get() {
        throw new DOMException('Access is denied', 'SecurityError')
      },
    }), kind === 'IndexedDB' ? 'indexedDB' : kind)
    const page = await open()
    await add(page, 'tea')
    await shown(page).toHaveText('tea')
    expect(problems.splice(0)).toEqual([expect.stringContaining(`${name}: changes cannot be stored: Access is denied`)])
  })

  it('stores an optimistic write only once it is confirmed', async () => {
    const page = await open()
    const held = new Promise(resolve => page.route('/api/lines', resolve))
    await inCart(page, cart => void cart.action.add({ body: { name: 'pending' } }))
    await add(page, 'tea')
    await shown(page).toContainText('pending')
    await stored(page).toEqual(expect.stringContaining('tea'))
    expect(await raw(page, 'get', key)).not.toContain('pending')

    await (await held).fulfill({ json: { id: 7, name: 'confirmed' } })
    await stored(page).toEqual(expect.stringContaining('confirmed'))
  })

  it('tells another tab of a change once, with no echo, and nothing of a tab that opens', async () => {
    const listen = page => inCart(page, (cart) => {
      window.heard = []
      cart.onAfterMutation(['lines:set', 'offers:set', 'details:set'], ({ name }) => window.heard.push(name))
    })
    const first = await openWith('tea')
    await listen(first)
    const second = await open('/?offers=fresh')
    await stored(second).toEqual(expect.stringContaining('fresh'))
    await shown(second).toHaveText('tea')
    await listen(second)
    expect(await first.evaluate(() => window.heard)).toEqual([])

    await add(second, 'milk')
    await shown(first).toHaveText('tea,milk')
    // An echo would come before this answer.
    await add(first, 'jam')
    await shown(second).toHaveText('tea,milk,jam')
    expect(await first.evaluate(() => window.heard)).toEqual(['lines:set', 'offers:set'])
    expect(await second.evaluate(() => window.heard)).toEqual(['lines:set'])
  })

  it('leaves nothing of a user who logs out on a page that has loaded no store', async () => {
    const other = await openWith('secret')
    // This tab has the user's data from the server, and first uses the store afterwards.
    const late = await context.newPage()
    await late.goto('/lazy?gift=1')
    await ready(late)
    const page = await context.newPage()
    await page.goto('/logout', { waitUntil: 'commit' })
    await restored(page)
    await wake(late)
    await restored(late)

    for (const tab of [page, other, late]) await shown(tab).toHaveText('')
    await stored(page).toBeNull()
  })

  if (kind === 'IndexedDB') it('loses no write of two tabs that write at the same time', async () => {
    const pages = [await open(), await open()]
    await Promise.all(pages.map(page => inCart(page, async (cart) => {
      for (let count = 0; count < 25; count++) await new Promise(resolve => setTimeout(resolve, 2, cart.model.lines.add({ id: Math.random(), name: 'x' })))
    })))
    for (const page of pages) await shown(page).toHaveText(Array.from({ length: 50 }, () => 'x').join())
  })

  if (kind === 'localStorage') it('reports a full storage, and catches up when there is room', async () => {
    const page = await openWith('tea')
    await inCart(page, cart => cart.model.lines.add({ id: 1, name: ' '.repeat(6e6) }))
    await add(page, 'milk')
    await shown(page).toContainText('milk')
    expect(problems.splice(0)).toEqual([expect.stringContaining('exceeded the quota')])

    await inCart(page, cart => cart.model.lines.remove({ id: 1 }))
    await stored(page).toEqual(expect.stringContaining('milk'))
  })
})

it('builds for production with nothing of DevTools or hot reload', async () => {
  const read = async (folder) => {
    const files = (await readdir(folder, { recursive: true })).filter(file => /\.(?:m?js|ts)$/.test(file) && !file.includes('node_modules'))
    return (await Promise.all(files.map(file => readFile(join(folder, file), 'utf8')))).join()
  }
  const [built, runtime, transform] = await Promise.all([join(root, '.output'), join(root, '../../../src/runtime/dev'), join(root, '../../../src/dev')].map(read))

  expect(built).toContain('stored data was set aside')
  for (const mark of ['shapestore:dev', 'Find a store', 'Cached queries', 'mutation refused', 'Reloading the page', 'the edited store', '__shapestoreHot', 'acceptExports']) {
    expect(runtime + transform).toContain(mark)
    expect(built.includes(mark), mark).toBe(false)
  }
})

describe('a page that is there at once', () => {
  async function open(path = '/issues') {
    const page = await context.newPage()
    await page.goto(path)
    await see(page.locator('main[data-mounted=true]')).toBeVisible()
    return page
  }

  /** Holds back every request for an issue, as a slow network does, until `arrive` is called. */
  async function slowDown(page) {
    const { promise, resolve: arrive } = Promise.withResolvers()
    const requests = []
    await page.route('**/api/issues/*', async (route) => {
      requests.push(route.request().url())
      await promise
      await route.continue()
    })
    return { requests, arrive }
  }

  it('shows a row that was hovered with one request, and never as loading', async () => {
    const page = await open()
    const { requests, arrive } = await slowDown(page)
    await page.getByText('Issue 1').hover()
    await see.poll(() => requests.length).toBe(1)
    await see(page.locator('#activity')).toHaveText('0')
    arrive()
    await page.evaluate(() => window.prefetching)
    await page.getByText('Issue 1').click()
    await see(page.locator('article p')).toHaveText('Body 1')
    expect([requests.length, await page.evaluate(() => window.hasShownLoading)]).toEqual([1, undefined])
  })

  it('shows the title at once without the hover', async () => {
    const page = await open()
    const { arrive } = await slowDown(page)
    await page.getByText('Issue 3').dispatchEvent('click')
    await see(page.locator('article h1')).toHaveText('Issue 3')
    await see(page.locator('article p')).toHaveText('Loading')
    await see(page.locator('#activity')).toHaveText('1')
    arrive()
    await see(page.locator('article p')).toHaveText('Body 3')
  })

  it('shows the stored filters after a reload with the API out of reach', async () => {
    const page = await open()
    await page.getByRole('button', { name: 'done' }).click()
    await see(page.locator('li')).toHaveText(['Issue 2', 'Issue 4'])
    await see.poll(() => page.evaluate(() => localStorage.getItem('shapestore:issues:queries'))).toContain('Issue 4')
    await context.addCookies([{ name: 'down', value: '1', url: server.url }])
    await page.route('**/api/**', route => route.abort())

    await page.reload()
    await see(page.locator('li')).toHaveText(['Issue 1', 'Issue 3'])
    await see(page.getByRole('alert')).toHaveText('http')
    await page.getByRole('button', { name: 'done' }).click()
    await see(page.getByRole('alert')).toHaveText('network')
    await see(page.locator('li')).toHaveText(['Issue 2', 'Issue 4'])
    problems = problems.filter(problem => !problem.includes('ERR_FAILED'))
  })

  it('hydrates a list that pages backwards', async () => {
    const page = await open('/history')
    await see(page.locator('li')).toHaveText(['Issue 4'])
    await page.getByRole('button', { name: 'Older' }).click()
    await see(page.locator('li')).toHaveText(['Issue 3', 'Issue 4'])
    await page.getByRole('button', { name: 'Older' }).click()
    await see(page.locator('li')).toHaveText(['Issue 2', 'Issue 3'])
  })
})
