import { once } from 'node:events'
import { request } from 'node:http'
import { text } from 'node:stream/consumers'
import { describe, expect, onTestFinished, test } from 'vitest'
import { start } from '../../support/nuxt.ts'
import { serve } from '../../support/server.ts'
import { built, render, useBrowser, useServer } from '../../support/visit.ts'

const COOKIE = { cookie: 'session=old; other=1' }
const SECRET = { NUXT_SHAPESTORE_HEADERS: '{"x-api-key":"server-secret"}' }

const site = useServer('site')
const visit = useBrowser()

/** The same build, deployed with other environment variables. */
async function deploy(env) {
  const server = await start(built('site'), undefined, env)
  onTestFinished(server.stop)
  return server
}

/** Has a render send requests to these URLs, one after another. */
function send({ url: origin }, urls, options = {}, headers = COOKIE) {
  const query = new URLSearchParams([...[urls].flat().map(url => ['url', url]), ...Object.entries(options)])
  return render(`${origin}/request?${query}`, headers)
}

const redirect = (location, status = 302, headers = {}) => new Response(null, { status, headers: { location, ...headers } })

describe('the app\'s own API', () => {
  test('gets the visitor\'s cookies, by a relative or an absolute URL', async () => {
    const { shown } = await send(site, ['/echo?headers', `${site.url}/api/echo?headers`])

    expect(shown).toMatchObject([{ headers: COOKIE }, { headers: COOKIE }])
  })

  test('does not get the conditions of the request for the page', async () => {
    const { shown: [{ headers }] } = await send(site, '/echo?headers', {}, { 'if-none-match': '"page"', 'accept-language': 'de' })

    expect(headers).toMatchObject({ 'accept': 'application/json', 'accept-language': 'de' })
    expect(headers).not.toHaveProperty('if-none-match')
  })

  test('gets a form with its files', async () => {
    const { shown: [{ headers, body }] } = await send(site, '/echo?headers', { method: 'POST', body: 'form' })

    expect(body).toContain(/^multipart\/form-data; boundary=(.+)/.exec(headers['content-type'])[1])
    expect(body).toMatch(/filename="notes.txt".*contents/s)
  })

  test.each([
    ['params', /^application\/x-www-form-urlencoded/, 'name=Zo%C3%AB'],
    ['blob', /^text\/csv$/, 'Zoë'],
    ['bytes', /^application\/octet-stream$/, 'Zoë'],
    ['stream', /^application\/octet-stream$/, 'Zoë'],
    ['json', /^application\/json$/, '{"name":"Zoë"}'],
  ])('gets a body of %s with its type', async (kind, type, text) => {
    const { shown: [{ headers, body }] } = await send(site, '/echo?headers', { method: 'POST', body: kind })

    expect(headers['content-type']).toMatch(type)
    expect(body).toBe(text)
  })

  test.each([[302, { method: 'GET' }], [303, { method: 'GET' }], [307, { method: 'POST', body: 'text' }]])('may redirect a POST with %i', async (status, expected) => {
    const { shown } = await send(site, `/redirect?status=${status}&to=/api/echo`, { method: 'POST', body: 'text' })

    expect(shown).toEqual([expected])
  })

  test('may not redirect without end, or to a data URL', async () => {
    const { shown } = await send(site, ['/redirect', '/redirect?to=data:application/json,1'])

    expect(shown).toMatchObject([{ kind: 'network' }, { kind: 'network' }])
  })

  test('fails as a reply that is not JSON if the URL is the page\'s own', async () => {
    const { url } = await deploy({ NUXT_PUBLIC_SHAPESTORE_ENDPOINT: '/?path=' })

    expect((await render(url)).html).toMatch(/<p>books\.list: [^<]*text\/html/)
  })
})

describe('another origin', () => {
  test('gets none of the visitor\'s headers, also as //host or after a redirect', async () => {
    const other = await serve(() => ({}))
    const urls = [`${other.url}/a`, `${other.url.replace('http:', '')}/b`, `/redirect?to=${other.url}/c`]
    await send(site, urls, {}, { ...COOKIE, 'authorization': 'visitor', 'x-forwarded-for': 'visitor' })

    expect(other.requests.map(({ path }) => path)).toEqual(['/a', '/b', '/c'])
    expect(JSON.stringify(other.requests.map(({ headers }) => headers))).not.toMatch(/session|visitor/)
  })

  test('gets the cookies if it is listed, and cannot pass them on', async () => {
    const other = await serve(() => ({}))
    const listed = await serve(() => redirect(other.url))
    await send(await deploy({ NUXT_SHAPESTORE_FORWARD_TO: JSON.stringify([listed.url]) }), listed.url, { authorization: 'own' })

    expect(listed.requests[0].headers).toMatchObject({ ...COOKIE, authorization: 'own' })
    expect(JSON.stringify(other.requests[0].headers)).not.toMatch(/cookie|authorization/)
  })
})

describe('a redirect', () => {
  test.each([
    ['UTF-8 bytes', Buffer.from('/zoë/日本?q=é').toString('latin1'), '/zo%C3%AB/%E6%97%A5%E6%9C%AC?q=%C3%A9'],
    ['percent signs', '/zo%C3%AB%2F', '/zo%C3%AB%2F'],
  ])('whose Location holds %s is followed to that path', async (_, location, expected) => {
    const api = await serve(({ path }) => path === '/first' ? redirect(location) : {})
    await send(site, `${api.url}/first`)

    expect(api.requests.map(({ url }) => url)).toEqual(['/first', expected])
  })

  test('does not have a stream sent again, empty', async () => {
    const api = await serve(({ path }) => path === '/first' ? redirect('/second', 307) : {})
    const urls = [`${api.url}/first`, `/redirect?status=308&to=${api.url}/third`]
    const { shown } = await send(site, urls, { method: 'POST', body: 'stream' })

    expect(shown).toMatchObject([{ kind: 'network' }, { kind: 'network' }])
    expect(api.requests.map(({ path, text }) => [path, text])).toEqual([['/first', 'Zoë']])
  })

  test('to a GET may follow a stream', async () => {
    const { shown } = await send(site, '/redirect?status=303&to=/api/echo', { method: 'POST', body: 'stream' })

    expect(shown).toEqual([{ method: 'GET' }])
  })
})

describe('Set-Cookie', () => {
  test('stays on the server by default', async () => {
    const { headers, shown } = await send(site, ['/session', '/echo?headers'])

    expect(headers.getSetCookie()).toEqual([])
    expect(shown[1].headers).toMatchObject(COOKIE)
  })

  test('is relayed by option, from trusted origins alone, and goes with the render\'s later requests', async () => {
    const other = await serve(() => Response.json({}, { headers: { 'set-cookie': 'session=foreign' } }))
    const { headers, shown } = await send(await deploy({ NUXT_SHAPESTORE_RELAY: 'true' }), ['/session', other.url, '/echo?headers'])

    expect(headers.getSetCookie()).toEqual(['session=renewed; Path=/; HttpOnly', 'theme=dark; Path=/'])
    expect(shown[2].headers.cookie).toBe('other=1; session=renewed; theme=dark')
  })

  test('from a refresh renews the session of the render and of the browser', async () => {
    const { url } = await deploy({ NUXT_SHAPESTORE_RELAY: 'true' })
    const { headers, shown } = await render(`${url}/refresh?session`, COOKIE)

    expect(shown.map(({ token }) => token)).toEqual(['renewed', 'renewed', 'renewed'])
    expect(headers.getSetCookie()).toEqual(['session=renewed; Path=/; HttpOnly', 'theme=dark; Path=/'])
  })
})

describe('runtime config', () => {
  const BOOKS = [{ id: 9, title: 'Elsewhere', contact: 'else@example.com' }]

  test('sets the endpoint of both sides at deploy time, and `credentials` sends the browser\'s cookies there', async () => {
    const cors = ({ origin }) => ({ 'access-control-allow-origin': origin, 'access-control-allow-headers': 'x-token', 'access-control-allow-credentials': 'true' })
    const api = await serve(({ headers }) => Response.json(BOOKS, { headers: cors(headers) }))
    const { url } = await deploy({ NUXT_PUBLIC_SHAPESTORE_ENDPOINT: `${api.url}/api` })
    const { visitor, rendered, click, shown, sent } = await visit(`${url}/late?when`)
    await click('Wake')
    await expect.poll(shown).toMatchObject({ mounted: true })
    await click('Again')

    expect(rendered.books).toBe(1)
    expect(await sent()).toEqual([`GET ${api.url}/api/books`])
    await expect.poll(() => api.requests.at(-1).headers.cookie).toBe(`visitor=${visitor}`)
  })

  test('holds an endpoint and headers that the browser never sees, even in a failure', async () => {
    const api = await serve(({ path }) => path === '/internal/books' ? BOOKS : Response.json({ message: `Not at ${api.url}/x`, url: api.url + path }, { status: 500 }))
    const { url } = await deploy({ ...SECRET, NUXT_SHAPESTORE_ENDPOINT: `${api.url}/internal` })

    for (const path of ['/', '/calls']) {
      const { html, sent } = await visit(url + path)
      expect(html).toContain(path === '/' ? 'Elsewhere' : 'ActionApiError')
      expect(html).not.toMatch(new RegExp(`server-secret|internal|${new URL(api.url).host}`))
      expect(await sent()).toEqual([])
    }
    expect(new Set(api.requests.map(({ headers }) => headers['x-api-key']))).toEqual(new Set(['server-secret']))
  })

  test('sends its headers to the endpoint\'s origin alone, even after a redirect', async () => {
    const other = await serve(() => ({}))
    const api = await serve(({ path }) => redirect(path === '/first' ? '/second' : other.url))
    const server = await deploy({ ...SECRET, NUXT_SHAPESTORE_ENDPOINT: api.url })
    const { shown } = await send(server, ['/first', other.url, `${server.url}/api/echo?headers`])

    expect(api.requests.map(({ headers }) => headers['x-api-key'])).toEqual(['server-secret', 'server-secret'])
    expect(other.requests.map(({ headers }) => headers['x-api-key'])).toEqual([undefined, undefined])
    expect(shown[2].headers).not.toHaveProperty('x-api-key')
  })

  test('keeps a relative endpoint in the process, whatever host the visitor names', async () => {
    const other = await serve(() => BOOKS)
    const { url } = await deploy({ ...SECRET, NUXT_SHAPESTORE_ENDPOINT: 'api' })
    const [response] = await once(request(url, { headers: { host: new URL(other.url).host } }).end(), 'response')

    expect(await text(response)).toContain('<li>Dune</li>')
    expect(other.requests).toEqual([])
  })
})
