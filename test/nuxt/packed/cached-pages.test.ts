import { describe, expect, test } from 'vitest'
import { render, useBrowser, useServer } from '../../support/visit.ts'

const CACHED = ['swr', 'cache', 'isr', 'headers-only', 'isr-and-varied', 'cache-control']

/** Each way of rendering, and the page that has it. */
const WAYS = [
  ['page', 'page'],
  ['island', 'page'],
  ['nested island', 'page'],
  ['server page', 'whole'],
  ['error page', 'failing'],
]

const site = useServer('site')
const layered = useServer('layered')
const visit = useBrowser()
const as = visitor => ({ cookie: `visitor=${visitor}`, authorization: visitor })

/** What `WhoAsks` shows if each of its requests, and the component itself, learns this much. */
function learning(cookie, header = cookie) {
  const seen = { cookie, header }
  return { action: seen, inTurn: seen, fetched: seen, read: seen, configured: { cookie, header: cookie } }
}

function learnedBy(way, html) {
  const [, text] = new RegExp(`<samp title="${way}"[^>]*>(.*?)</samp>`).exec(html) ?? [undefined, 'null']
  return JSON.parse(text.replaceAll('&quot;', '"'))
}

describe.each(CACHED)('under the rule %s', (rule) => {
  test.each(WAYS)('the %s is rendered for no one', async (way, path) => {
    const { html } = await render(`${site.url}/cached/${rule}/${path}`, as('visitor-1'))

    expect(learnedBy(way, html)).toEqual(learning('nobody'))
    expect(html).not.toContain('visitor-1')
  })

  // Nuxt serves a payload of its own only under a rule that it knows to be a cache.
  test.skipIf(rule === 'cache-control')('the payload is rendered for no one', async () => {
    const { status, html } = await render(`${site.url}/cached/${rule}/page/_payload.json`, as('visitor-1'))

    expect(status).toBe(200)
    expect(html).toMatch(/^\[.*"nobody"/s)
    expect(html).not.toContain('visitor-1')
  })
})

describe.each(['ordinary', 'private'])('on a route that is %s', (rule) => {
  test.each(WAYS)('the %s gets the visitor', async (way, path) => {
    const { html } = await render(`${site.url}/cached/${rule}/${path}`, as('ada'))

    expect(learnedBy(way, html)).toEqual(learning('ada'))
  })
})

test.each(WAYS)('on a route that is cached by cookie, the %s gets the cookie alone', async (way, path) => {
  for (const visitor of ['ada', 'bob']) {
    const { html } = await render(`${site.url}/cached/varied/${path}`, as(visitor))

    expect(learnedBy(way, html)).toEqual(learning(visitor, 'nobody'))
  }
})

test('cached and ordinary pages that are rendered at once each keep to their own rule', async () => {
  await Promise.all(Array.from({ length: 20 }, async (_, index) => {
    const [rule, expected] = index % 2 ? ['isr', 'nobody'] : ['ordinary', `visitor-${index}`]
    const { html } = await render(`${site.url}/cached/${rule}/page`, as(`visitor-${index}`))

    expect(learnedBy('nested island', html)).toEqual(learning(expected))
  }))
})

test('an island that the browser fetches later is the visitor\'s own, also on a cached page', async () => {
  const { page, visitor, click } = await visit(`${site.url}/cached/isr/later`)
  await click('Show')

  expect(JSON.parse(await page.textContent('samp')).action).toEqual({ cookie: visitor, header: 'nobody' })
})

test('an island that is itself cached is rendered for no one, in a page and for the browser', async () => {
  expect((await render(`${layered.url}/shop/island/any`, as('ada'))).shown).toEqual({ cookie: null, header: null })

  const { shown, navigate } = await visit(`${layered.url}/shop/`)
  await navigate('/island/any')
  await expect.poll(shown).toEqual({ cookie: null, header: null })
})

test('a cached page does not overwrite a cookie that is hidden from it', async () => {
  const cookiesSetFor = async cookie => (await render(`${site.url}/cached/isr/later`, { cookie })).headers.getSetCookie()

  expect(await cookiesSetFor('other=1; basket=full')).toEqual([])
  expect(await cookiesSetFor('other=1')).toEqual(['basket=empty; Path=/'])
})
