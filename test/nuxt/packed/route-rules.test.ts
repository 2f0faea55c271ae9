import { expect, test } from 'vitest'
import { render, useBrowser, useServer } from '../../support/visit.ts'

const site = useServer('site')
const visit = useBrowser()
const as = visitor => ({ cookie: `visitor=${visitor}`, authorization: visitor })

test('a route with ssr: false fetches once', async () => {
  const { visitor, shown, received } = await visit(`${site.url}/me/browser-only`)

  expect(await shown()).toEqual({ cookie: visitor, header: 'nobody' })
  expect(await received()).toEqual(['GET /api/me'])
})

test('an ordinary route is rendered with the visitor\'s cookies and authorization', async () => {
  expect((await render(`${site.url}/me/ordinary`, as('ada'))).shown).toEqual({ cookie: 'ada', header: 'ada' })
})

test.each(['swr', 'isr', 'headers-only'])('a cached route (%s) is rendered for no one in particular', async (rule) => {
  for (const visitor of ['visitor-1', 'visitor-2']) {
    const { html, shown } = await render(`${site.url}/me/${rule}`, as(visitor))
    const payload = await render(`${site.url}/me/${rule}/_payload.json`, as(visitor))

    expect(shown).toEqual({ cookie: 'nobody', header: 'nobody' })
    expect(html + payload.html).not.toMatch(/visitor-\d/)
  }
})

test('a route that is cached by cookie is rendered with it', async () => {
  for (const visitor of ['ada', 'bob', 'ada']) {
    expect((await render(`${site.url}/me/varied`, as(visitor))).shown).toEqual({ cookie: visitor, header: 'nobody' })
  }
})

test('a cached route hydrates, and can be navigated to, with no request', async () => {
  const direct = await visit(`${site.url}/me/swr`)
  const linked = await visit(`${site.url}/plain`)
  await linked.navigate('/me/swr')

  for (const { shown, sent } of [direct, linked]) {
    expect(await shown()).toEqual({ cookie: 'nobody', header: 'nobody' })
    expect(await sent()).toEqual([])
  }
})

test('a render that renews the cache is complete, though its visitor has left', async () => {
  const shown = async () => (await render(`${site.url}/revalidated`)).shown
  const { renderedAt } = await shown()
  await expect.poll(shown).not.toMatchObject({ renderedAt })

  expect(await shown()).toMatchObject({ before: 0, after: 3 })
})

test('a streamed page hydrates with no request', async () => {
  const { rendered, shown, sent } = await visit(`${site.url}/visitor/streamed`)

  expect(await shown()).toEqual(rendered)
  expect(await sent()).toEqual([])
})
