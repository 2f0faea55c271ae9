import { beforeAll, describe, expect, onTestFinished, test } from 'vitest'
import { launchChromium } from '../../support/chromium.js'
import { start } from '../../support/nuxt.ts'
import { serve } from '../../support/server.ts'
import { built, render, useServer } from '../../support/visit.ts'

const ENCODED = 'a%2Bb%3D%3D'
const TOKEN = 'a+b=='

const site = useServer('site')

/** Another origin, which lets the browser send it anything. `/to?url=` redirects and keeps the method. */
function serveOpenly() {
  return serve(({ method, path, query, headers }) => {
    const cors = {
      'access-control-allow-origin': headers.origin ?? '*',
      'access-control-allow-headers': headers['access-control-request-headers'] ?? '',
      'access-control-allow-credentials': 'true',
    }
    const redirects = path === '/to' && method !== 'OPTIONS'
    if (redirects) return new Response(null, { status: 307, headers: { ...cors, location: query.url } })
    return Response.json({}, { headers: cors })
  })
}

const tokensAt = ({ requests }) => requests.filter(({ method }) => method !== 'OPTIONS').map(sent => sent.headers['x-csrf'])

function pageFor(urls, options, { url: origin } = site) {
  const query = Object.entries({ method: 'POST', body: 'json', csrf: 'token', ...options })
  return `${origin}/request?${new URLSearchParams([...urls.map(url => ['url', url]), ...query])}`
}

async function sendInRender(urls, options) {
  return (await render(pageFor(urls, options), { cookie: `my-token=other; token=${ENCODED}` })).shown
}

// A request that the browser blocks is an error in its console, which `useBrowser` does not allow.
let browser
beforeAll(async () => {
  browser = await launchChromium()
  return () => browser.close()
})

async function sendInBrowser(urls, options) {
  const page = await browser.newPage()
  onTestFinished(() => page.close())
  const cookies = Object.entries({ 'my-token': 'other', 'token': ENCODED })
  await page.context().addCookies(cookies.map(([name, value]) => ({ name, value, url: site.url })))
  await page.goto(pageFor(urls, { ...options, side: 'browser' }))
  return JSON.parse(await page.locator('pre', { hasText: '[' }).textContent())
}

describe.each([['a server render', sendInRender], ['the browser', sendInBrowser]])('in %s, the token', (_, send) => {
  test('goes, decoded, with a write to the app\'s origin, also after a redirect within it', async () => {
    const urls = ['/echo?headers', `${site.url}/api/echo?headers`, '/redirect?status=307&to=/api/echo?headers']

    expect((await send(urls)).map(({ headers }) => headers['x-csrf'])).toEqual([TOKEN, TOKEN, TOKEN])
  })

  test.each([{ method: 'GET' }, { csrf: 'missing' }])('is left out with %o', async (options) => {
    const [{ headers }] = await send(['/echo?headers'], options)

    expect(headers).not.toHaveProperty('x-csrf')
  })

  test('goes to the endpoint\'s origin, and not to a third', async () => {
    const [api, third] = [await serveOpenly(), await serveOpenly()]
    await send(['/tasks', third.url, third.url.replace('http:', '')], { endpoint: `${api.url}/v1` })

    expect(tokensAt(api)).toEqual([TOKEN])
    expect(tokensAt(third)).toEqual([undefined, undefined])
  })

  test('does not follow a redirect to a third origin, from the app\'s or the endpoint\'s', async () => {
    const [api, third] = [await serveOpenly(), await serveOpenly()]
    const urls = [`/to?url=${third.url}`, `${site.url}/api/redirect?status=307&to=${third.url}`]
    await send(urls, { endpoint: api.url })

    expect(tokensAt(api)).toEqual([TOKEN])
    // The browser refuses the redirect, and the server follows it without the token.
    expect(tokensAt(third)).toEqual(send === sendInBrowser ? [] : [undefined, undefined])
  })

  test('is not added when a third origin redirects to the endpoint', async () => {
    const [api, third] = [await serveOpenly(), await serveOpenly()]
    await send([`${third.url}/to?url=${api.url}`], { endpoint: api.url })

    expect(tokensAt(api)).toEqual([undefined])
  })
})

test('a render sends the token that an earlier reply has set, if cookies are relayed', async () => {
  const server = await start(built('site'), undefined, { NUXT_SHAPESTORE_RELAY: 'true' })
  onTestFinished(server.stop)
  const { shown } = await render(pageFor(['/session', '/echo?headers'], { csrf: 'session' }, server))

  expect(shown[1].headers['x-csrf']).toBe('renewed')
})
