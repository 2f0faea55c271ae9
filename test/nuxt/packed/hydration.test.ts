import { describe, expect, test } from 'vitest'
import { render, useBrowser, useServer } from '../../support/visit.ts'

const site = useServer('site')
const visit = useBrowser()

describe('a store and a page', () => {
  test('render on the server, and hydrate with no second request', async () => {
    const { html, page, sent, received } = await visit(site.url)

    expect(html).toContain('<li>Dune</li><li>Emma</li>')
    expect(await page.locator('li').allTextContents()).toEqual(['Dune', 'Emma'])
    expect(await sent()).toEqual([])
    expect(await received()).toEqual(['GET /api/books'])
  })

  test('show the error branch on both sides when the API fails', async () => {
    const { html, page, sent, received } = await visit(site.url, { cookies: { outage: 'yes' } })

    expect(html).toMatch(/<p>books\.list: [^<]*503[^<]*The library is closed/)
    expect(await page.textContent('p')).toMatch(/^books\.list: .*503.*The library is closed/)
    expect(await sent()).toEqual([])
    expect(await received()).toEqual(['GET /api/books'])
  })

  test('fetch when the page is opened again later', async () => {
    const { page, navigate, sent } = await visit(site.url)
    await navigate('/plain')
    await page.waitForSelector('p')
    await navigate('/')
    await page.waitForSelector('li')

    expect(await sent()).toEqual(['GET /api/books'])
  })
})

describe('the calls of a render', () => {
  test('are not repeated, whatever their result, and keep their status and error class', async () => {
    const { rendered, shown, sent, received } = await visit(`${site.url}/calls`)

    expect(rendered).toMatchObject({
      emptyList: { status: 'success', result: { list: [] } },
      nothing: { status: 'success', result: null },
      noContent: { status: 'success' },
      refused: { status: 'error', error: { class: 'ActionApiError', kind: 'http', status: 403, data: { plan: 'free' } } },
      invalid: { status: 'error', error: { class: 'ActionValidationError', issues: [{ path: [0, 'id'] }] } },
      send: { status: 'success', result: '{"once":true}' },
      count: { status: 'success', result: 'one on the server' },
      crash: { status: 'error', error: { class: 'ActionHandlerError', message: expect.stringContaining('It broke') } },
    })
    expect(await shown()).toEqual(rendered)
    expect(await sent()).toEqual([])
    expect((await received()).filter(line => line.startsWith('POST'))).toEqual(['POST /api/echo'])
  })

  test('are made anew after hydration', async () => {
    const { page, click, sent } = await visit(`${site.url}/calls`)
    await click('Read')
    await click('Count')

    expect(await sent()).toEqual(['GET /api/replies/empty'])
    expect(await page.textContent('output')).toBe('one on the client')
  })

  test('are made anew from onMounted', async () => {
    const { sent } = await visit(`${site.url}/mounted`)

    await expect.poll(sent).toEqual(['GET /api/books', 'GET /api/replies/empty'])
  })

  test('are waited for by the server even if setup does not await them', async () => {
    const { rendered, shown, sent } = await visit(`${site.url}/unawaited`)

    expect(rendered).toEqual({ status: 'success', books: 2 })
    expect(await shown()).toEqual(rendered)
    expect(await sent()).toEqual([])
  })

  test.each([
    ['media', ({ page }) => page.setViewportSize({ width: 400, height: 400 })],
    ['when', ({ click }) => click('Wake')],
  ])('are not repeated by a component that hydrates late (%s), but by one that it mounts later', async (trigger, wake) => {
    const { page, shown, click, sent } = await visit(`${site.url}/late?${trigger}`)
    expect(await shown()).toEqual({ status: 'success', mounted: false, books: 2 })

    await wake({ page, click })
    await expect.poll(shown).toEqual({ status: 'success', mounted: true, books: 2 })
    expect(await sent()).toEqual([])

    await click('More')
    await expect.poll(sent).toEqual(['POST /api/echo', 'GET /api/books'])
  })

  test('stay out of the page and run on both sides with replay: false', async () => {
    const { html, shown, received } = await visit(`${site.url}/unlisted`)

    expect(html).not.toContain('not-for-the-page')
    expect(await shown()).toBe('not-for-the-page'.length)
    expect(await received()).toEqual(['GET /api/replies/private', 'GET /api/replies/private'])
  })
})

describe('the payload', () => {
  const payloadOf = async (path, headers?) => /id="__NUXT_DATA__"[^>]*>(.*?)<\/script>/s.exec((await render(site.url + path, headers)).html)[1]

  test('holds each row once', async () => {
    // Each object is a map from its keys to the places of their values. A single model's zero value has the id 0.
    const idsIn = payload => JSON.parse(payload).flatMap((item, _, values) => values[item?.id] || []).sort()

    expect(idsIn(await payloadOf('/'))).toEqual([1, 2])
    expect(idsIn(await payloadOf('/queries'))).toEqual([1, 2, 3])
  })

  test('holds no stack, request header or URL', async () => {
    const payload = await payloadOf('/calls', { cookie: 'visitor=private-cookie' })

    expect(payload).toContain('Members only')
    expect(payload).not.toMatch(/stack|\.mjs|request-header|private-cookie|replies/)
  })

  test('holds nothing for a store that is only imported', async () => {
    expect(await payloadOf('/')).toContain('$shapestore')
    expect(await payloadOf('/plain')).not.toMatch(/shapestore|books/)
  })

  test('keeps rich types, markup and keys named __proto__ as data', async () => {
    const { page, rendered, shown } = await visit(`${site.url}/values`)

    expect(rendered).toEqual({
      text: '</script><script>window.injected = true</script><!--',
      date: 5,
      big: '18446744073709551617',
      set: true,
      price: 7,
      keys: [['__proto__', 'constructor'], ['__proto__', 'constructor'], ['__proto__']],
      polluted: false,
    })
    expect(await shown()).toEqual(rendered)
    expect(await page.evaluate(() => window.injected)).toBeUndefined()
  })

  test('leaves out a value that cannot travel, and reports its store and path', async () => {
    const { rendered, shown } = await visit(`${site.url}/values?odd`)

    expect(await shown()).toEqual(rendered)
    await expect.poll(site.output).toContain('values.value.any.odd.0 cannot travel to the browser')
  })
})

test('local instances hydrate apart from each other and from the app\'s', async () => {
  const { page, click, shown, sent } = await visit(`${site.url}/local`)
  await click('Dune')

  expect(await page.locator('button').allTextContents()).toEqual(['Edited', 'Emma'])
  expect(await shown()).toBe('')
  expect(await sent()).toEqual([])
})

test('resetStores() also forgets the server\'s state of stores that the browser has not used yet', async () => {
  const { click, shown } = await visit(`${site.url}/reset`)
  expect(await shown()).toEqual({ status: 'success', books: 2 })
  await click('Log out')

  expect(await shown()).toEqual({ status: 'idle', books: 0, untouched: { cookie: '', header: '', status: 'idle' } })
})
