import { readFileSync } from 'node:fs'
import { describe, expect, test } from 'vitest'
import { ON_CLOUDFLARE, ON_NITRO_3 } from '../../support/packed.ts'
import { built, crowd, render, useServer } from '../../support/visit.ts'

const site = useServer('site', {}, ['--expose-gc'])

test('the build is for the Nitro that is meant, and does not report the module', () => {
  const { versions } = JSON.parse(readFileSync(built('site/.output/nitro.json'), 'utf8'))

  expect(versions.nitro).toMatch(ON_NITRO_3 ? /^3\./ : /^2\./)
  expect(readFileSync(built('site/build.log'), 'utf8')).not.toContain('NUXT_B9003')
})

test('a streamed page finds its stores after a garbage collection', async () => {
  const { shown } = await render(`${site.url}/collected`, { cookie: 'visitor=ada' })

  expect(shown).toEqual({ cookie: 'ada', header: 'ada' })
})

// On Node the fixture stands in for the host, which it can do for Nitro 2 alone.
test.runIf(ON_CLOUDFLARE || !ON_NITRO_3)('the app\'s own API gets the bindings of the platform', async () => {
  expect((await render(`${site.url}/request?url=/platform&bound=yes`)).shown).toEqual([{ binding: 'bound' }])
})

describe.each(['ordinary', 'swr', 'streamed'])('on a route that is %s', (rule) => {
  test.each([
    ['page', 'same'],
    ['page', '1'],
    ['island', '1'],
  ])('a %s whose store asks for a page (%s) fails, and does not go on for ever', async (way, step) => {
    await fetch(`${site.url}/loops`)
    const { shown } = await render(`${site.url}/loop/${rule}/${way}/${step}`)
    const { loops } = await (await fetch(`${site.url}/loops`)).json()

    expect(shown).toEqual({ failed: true })
    expect(loops).toBeGreaterThan(0)
    expect(loops).toBeLessThanOrEqual(3)
  })
})

test('a visitor cannot pass for a store\'s request', async () => {
  const url = `${site.url}/request?url=${encodeURIComponent('/echo?headers')}`
  const { shown: [{ headers }] } = await render(url)
  const { shown } = await render(url, { 'x-shapestore-call': headers['x-shapestore-call'] })

  expect(shown).toMatchObject([{ method: 'GET' }])
})

describe.runIf(ON_CLOUDFLARE)('on Cloudflare without nodejs_compat', () => {
  const bare = useServer('bare-worker', { WITHOUT_NODE_COMPAT: 'yes' })

  test('composables keep visitors apart', async () => {
    await crowd(100, async (index) => {
      const { shown } = await render(`${bare.url}/me/ordinary`, { cookie: `visitor=visitor-${index}` })

      expect(shown).toEqual({ cookie: `visitor-${index}`, header: 'nobody' })
    })
  })

  test('a cached page is rendered for no one', async () => {
    const { shown } = await render(`${bare.url}/me/isr`, { cookie: 'visitor=ada', authorization: 'ada' })

    expect(shown).toEqual({ cookie: 'nobody', header: 'nobody' })
  })

  test('an imported store that is used after an await names the flag', async () => {
    const { shown } = await render(`${bare.url}/collected`)

    expect(shown).toContain('nodejs_compat')
    expect(shown).not.toContain('asyncContext')
  })
})
