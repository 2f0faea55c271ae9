import { describe, expect, test } from 'vitest'
import { ON_CLOUDFLARE } from '../../support/packed.ts'
import { serve } from '../../support/server.ts'
import { crowd, render, useServer } from '../../support/visit.ts'

const WAYS = ['composable', 'query', 'handler', 'compose', 'helper', 'destructured', 'plugin', 'middleware', 'lazy']
const NO_REQUEST = /^A store was used outside a Nuxt app/

const site = useServer('site')
const layered = useServer('layered')
const probed = useServer('site', {}, ['--expose-gc'])

describe('with twenty visitors at once', () => {
  test.each([['whole', 400], ['streamed', 100]])('each %s page, payload and outgoing header is its own visitor\'s alone', async (mode, count) => {
    await crowd(count, async (index) => {
      const visitor = `visitor-${index}`
      const { status, html, shown } = await render(`${site.url}/visitor/${mode}`, { cookie: `visitor=${visitor}` })

      expect(status).toBe(200)
      expect(shown).toEqual(Object.fromEntries(WAYS.map(way => [way, { cookie: visitor, header: visitor }])))
      expect([...new Set(html.match(/visitor-\d+/g))]).toEqual([visitor])
      expect(html).toContain('$shapestore')
      if (mode === 'whole') expect(html).toContain(`<title>${visitor}</title>`)
    })
  })

  test('each render refreshes its own credentials, once', async () => {
    await crowd(40, async (index) => {
      const visitor = `expired-${index}`
      const { shown } = await render(`${site.url}/refresh`, { cookie: `visitor=${visitor}` })
      const received = await (await fetch(`${site.url}/log?token=${visitor}`)).json()

      expect(shown).toEqual(Array.from({ length: 3 }, () => ({ token: `${visitor}-renewed` })))
      expect(received.filter(line => line.includes('/renew'))).toHaveLength(1)
    })
  })

  test('and no async context, composables, setup and runWithContext work, and a helper throws rather than guess', async () => {
    await crowd(200, async (index) => {
      const visitor = `visitor-${index}`
      const { shown } = await render(`${layered.url}/shop/visitor/${visitor}`)

      expect(shown).toEqual({ composable: visitor, setup: visitor, wrapped: visitor, helper: expect.stringContaining('asyncContext') })
    })
  })
})

describe('a store throws', () => {
  test('in code that belongs to no request', async () => {
    await render(site.url)

    expect(await (await fetch(`${site.url}/outside`)).json()).toEqual({ message: expect.stringMatching(NO_REQUEST) })
  })

  test('in a server route, where shapes work, also if a render calls it', async () => {
    const expected = { note: { id: 1, text: 'Empty' }, message: expect.stringMatching(NO_REQUEST) }

    expect(await (await fetch(`${site.url}/api/store`)).json()).toEqual(expected)
    expect((await render(`${site.url}/request?url=/store`)).shown).toEqual([expected])
  })
})

test('1,000 renders, failed and redirected ones among them, leave no state and no timer', async () => {
  const endings = ['error', 'redirect', ...Array.from({ length: 8 }, () => 'page')]
  // Node keeps the async context in which a chunk was first imported, and Nuxt's holds that one render's app.
  for (const ending of new Set(endings)) await render(`${probed.url}/lifetime?ending=${ending}`)
  await crowd(1000, async (index) => {
    const ending = endings[index % endings.length]
    const { status } = await render(`${probed.url}/lifetime?ending=${ending}&watched=yes`)
    expect(status).toBe(ending === 'error' ? 404 : 200)
  })

  await expect.poll(async () => (await fetch(`${probed.url}/probe`)).json()).toEqual({ watched: 3000, alive: 0, pending: 0 })
}, 180_000)

// The stand-in for Cloudflare does not tell the worker that a visitor has left.
test.skipIf(ON_CLOUDFLARE)('a render whose visitor has left ends its read, sends no other, and still writes', async () => {
  const api = await serve()
  const visitor = new AbortController()
  fetch(`${site.url}/abandoned?api=${api.url}`, { signal: visitor.signal }).catch(() => {})
  const read = await api.next()
  visitor.abort()

  const next = await api.next()
  next.reply({ id: 1 })
  expect([read.method, next.method]).toEqual(['GET', 'POST'])
  await expect.poll(() => read.raw.destroyed).toBe(true)
})
