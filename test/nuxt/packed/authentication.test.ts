import { readFileSync } from 'node:fs'
import { beforeAll, expect, onTestFinished, test } from 'vitest'
import { examplesOf } from '../../docs/pages.ts'
import { launchChromium } from '../../support/chromium.js'
import { start } from '../../support/nuxt.ts'
import { buildFromFiles } from '../../support/packed.ts'
import { serve } from '../../support/server.ts'
import { built } from '../../support/visit.ts'

const SIZE = 5_000_000
const COVER = { name: 'cover.png', mimeType: 'image/png', buffer: Buffer.alloc(SIZE, 'a') }

/** The guide's app, with the store that it imports, and the page of the section on uploads. */
function filesOfGuide() {
  const { version } = JSON.parse(readFileSync(built('node_modules/nuxt/package.json')))
  const placed = file => version.startsWith('3.') ? file.replace(/^app\//, '') : file
  const from = (page, path) => examplesOf(page).find(({ file }) => file === path)
  return [
    ...examplesOf('docs/guides/authentication.md').filter(({ file }) => file.startsWith('app/')),
    from('docs/guides/authentication.md', 'nuxt.config.ts'),
    from('docs/start/concepts.md', 'app/stores/books.ts'),
    from('docs/backends/requests.md', 'app/pages/cover.vue'),
  ].map(({ file, code }) => [placed(file), code])
}

// A 401 is an error in the browser's console, which `useBrowser` does not allow.
let browser
beforeAll(async () => {
  await buildFromFiles(built(), 'authentication', [['public/favicon.ico', ''], ...filesOfGuide()])
  browser = await launchChromium()
  return () => browser.close()
})

/** An API with a public and an internal address. A token is `<user>.<number>`, and is renewed once. */
async function serveApi() {
  const tokens = new Map()
  const covers = []
  const book = title => ({ id: 1, title, shelf: null })

  function grant(user) {
    const token = `${user}.${tokens.size}`
    tokens.set(token, 'valid')
    return [200, { token }]
  }

  function route({ path, headers, body, text }) {
    if (path === '/auth/login') {
      return body.password === 'right' ? grant(body.email.split('@')[0]) : [401, { message: 'Wrong password.' }]
    }
    const token = headers.authorization?.replace('Bearer ', '')
    const state = tokens.get(token)
    const isAccepted = state === 'valid' || (state === 'expired' && path === '/auth/renew')
    if (!isAccepted) return [401, { message: 'Log in.' }]

    const [user] = token.split('.')
    if (path.startsWith('/auth/')) tokens.set(token, 'revoked')
    if (path === '/auth/renew') return grant(user)
    if (path === '/auth/logout') return [200, {}]
    if (path === '/me') return [200, { name: user }]
    if (path === '/books') return [200, [book(`Diary of ${user}`)]]
    covers.push(text.length)
    return [200, book('Dune')]
  }

  function answer(request) {
    const [status, data] = request.method === 'OPTIONS' ? [200, {}] : route(request)
    const headers = { 'access-control-allow-origin': '*', 'access-control-allow-headers': 'authorization,content-type' }
    return Response.json(data, { status, headers })
  }

  const [outer, inner] = [await serve(answer), await serve(answer)]
  const turnValidTo = next => tokens.forEach((state, token) => state === 'valid' && tokens.set(token, next))
  const renewals = () => [...outer.requests, ...inner.requests]
    .filter(({ method, path }) => method === 'POST' && path === '/auth/renew').length
  return { outer, inner, tokens, covers, renewals, turnValidTo }
}

async function open() {
  const api = await serveApi()
  const env = { NUXT_PUBLIC_SHAPESTORE_ENDPOINT: api.outer.url, NUXT_SHAPESTORE_ENDPOINT: api.inner.url }
  const server = await start(built('authentication'), undefined, env)
  onTestFinished(server.stop)
  const page = await browser.newPage()
  const problems = []
  page.on('pageerror', error => problems.push(error.message))
  page.on('console', message => /hydration/i.test(message.text()) && problems.push(message.text()))
  onTestFinished(async () => {
    await page.close()
    expect(problems).toEqual([])
  })

  const click = name => page.getByRole('button', { name }).click()
  return {
    api,
    page,
    click,
    path: () => new URL(page.url()).pathname,
    text: async () => (await page.locator('#__nuxt').allInnerTexts()).join(''),
    token: async () => (await page.context().cookies()).find(({ name }) => name === 'token')?.value,
    setToken: value => page.context().addCookies([{ name: 'token', value, url: server.url }]),
    /** Loads a page, and returns the server's HTML. */
    async load(path) {
      const html = await (await page.goto(server.url + path)).text()
      await page.waitForFunction(() => window.useNuxtApp?.().isHydrating === false)
      return html
    },
    async logIn(user, password = 'right') {
      await page.getByLabel('Email').fill(`${user}@example.com`)
      await page.getByLabel('Password').fill(password)
      await click('Log in')
    },
  }
}

async function openAs(user) {
  const app = await open()
  await app.load('/login')
  await app.logIn(user)
  await expect.poll(app.text).toContain(`Diary of ${user}`)
  return app
}

test('the guide\'s app goes from login through an expired token to logout, and on to the next user', async () => {
  const { api, page, load, logIn, click, path, text, token } = await open()
  await load('/')
  expect(path()).toBe('/login')
  await logIn('ada', 'wrong')
  expect(await page.getByRole('alert').textContent()).toBe('Wrong password.')
  await logIn('ada')
  await expect.poll(text).toMatch(/ada Log out\s+Diary of ada/)

  api.turnValidTo('expired')
  await click('Reload')
  await expect.poll(token).toBe('ada.1')
  await expect.poll(() => api.outer.requests.at(-1))
    .toMatchObject({ path: '/books', headers: { authorization: 'Bearer ada.1' } })

  api.turnValidTo('expired')
  const html = await load('/')
  expect([path(), await token(), api.renewals()]).toEqual(['/', 'ada.2', 2])
  expect(html).toContain('Diary of ada')
  expect(html).not.toMatch(/ada\.\d/)

  await click('Log out')
  await expect.poll(path).toBe('/login')
  await expect.poll(token).toBeUndefined()
  await expect.poll(text).not.toContain('ada')
  expect(api.tokens.get('ada.2')).toBe('revoked')
  await logIn('bob')
  await expect.poll(text).toMatch(/^bob Log out\s+Diary of bob\s+Reload$/)
})

test.each(['/', '/login'])('a bad token on %s ends at the login, which works', async (first) => {
  const { load, logIn, path, text, token, setToken } = await open()
  await setToken('forged')
  await load(first)
  expect([path(), await token()]).toEqual(['/login', undefined])

  await logIn('ada')
  await expect.poll(text).toMatch(/ada Log out\s+Diary of ada/)
})

test('a token that goes bad in the browser ends at the login, with nothing left of its user', async () => {
  const { api, click, path, text, token } = await openAs('ada')
  api.turnValidTo('revoked')
  await click('Reload')

  await expect.poll(path).toBe('/login')
  await expect.poll(token).toBeUndefined()
  await expect.poll(text).not.toContain('ada')
})

/** Opens the upload's page, and returns a function that limits its bytes per second. */
async function openUpload({ page, load }) {
  await load('/cover')
  const devtools = await page.context().newCDPSession(page)
  await devtools.send('Network.enable')
  return uploadThroughput => devtools.send('Network.emulateNetworkConditions', {
    offline: false, latency: 0, downloadThroughput: -1, uploadThroughput,
  })
}

const isUnderWay = () => document.querySelector('progress')?.value > 0 && document.querySelector('progress').value < 1

test('a 5 MB upload shows its progress, and survives a token refresh', async () => {
  const app = await openAs('ada')
  const { api, page } = app
  const throttle = await openUpload(app)
  await throttle(SIZE / 2)
  api.turnValidTo('expired')
  await page.getByLabel('Cover').setInputFiles(COVER)
  await page.waitForFunction(isUnderWay)
  await page.waitForSelector('progress', { state: 'detached' })

  expect([api.renewals(), api.covers.length, await page.getByRole('alert').count()]).toEqual([1, 1, 0])
  expect(api.covers[0]).toBeGreaterThan(SIZE)
})

test('a 5 MB upload can be aborted on its way', async () => {
  const app = await openAs('ada')
  const { api, page, click } = app
  const throttle = await openUpload(app)
  await throttle(SIZE / 100)
  await page.getByLabel('Cover').setInputFiles(COVER)
  await page.waitForFunction(isUnderWay)
  const failed = page.waitForEvent('requestfailed')
  await click('Cancel')

  expect((await failed).failure().errorText).toBe('net::ERR_ABORTED')
  await page.waitForSelector('progress', { state: 'detached' })
  expect([api.covers, await page.getByRole('alert').count()]).toEqual([[], 0])
})
