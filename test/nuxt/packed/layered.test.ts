import { existsSync } from 'node:fs'
import { readFile } from 'node:fs/promises'
import { describe, expect, onTestFinished, test } from 'vitest'
import { start } from '../../support/nuxt.ts'
import { nuxtIn } from '../../support/packed.ts'
import { serve } from '../../support/server.ts'
import { built, render, useBrowser, useServer } from '../../support/visit.ts'

const visit = useBrowser()

async function expectToWork(origin, options?) {
  const { rendered, shown, sent, click } = await visit(`${origin}/shop/`, options)
  expect(rendered).toEqual({ added: 5 })
  expect(await shown()).toEqual(rendered)
  expect(await sent()).toEqual([])

  await click('jam')
  await expect.poll(shown).toEqual({ status: 'success', sku: 'jam' })
  expect(await sent()).toEqual(['GET /shop/api/products/jam?via=harlemify'])
}

describe('from a layer, under a package alias and a base URL, with the harlemify key and no auto-imports', () => {
  const server = useServer('layered')

  test('a build works under a policy that forbids eval', async () => {
    expect((await render(`${server.url}/shop/`)).headers.get('content-security-policy')).toBe('script-src \'self\' \'unsafe-inline\'')
    await expectToWork(server.url)
  })

  test('nuxt dev works on the first load, with no reload and no warning', async () => {
    const dev = await start(built('layered'), [nuxtIn(built()), 'dev', '--no-fork'])
    onTestFinished(dev.stop)
    await expect.poll(async () => (await render(`${dev.url}/shop/api/products`)).status, { timeout: 120_000 }).toBe(200)
    let loads = 0
    await expectToWork(dev.url, { before: page => page.on('request', request => request.isNavigationRequest() && loads++) })

    expect(loads).toBe(1)
    // Nuxt sets an option that its own Vite has deprecated.
    expect(dev.output().split('\n').filter(line => /warn|error|reload|optimizeDeps|discovered/i.test(line) && !line.includes('css.devSourcemap'))).toEqual([])
  }, 240_000)
})

describe('a generated site with no API', () => {
  const TYPES = { html: 'text/html', js: 'text/javascript', json: 'application/json', css: 'text/css' }

  const host = () => serve(async ({ path }) => {
    const file = built('layered/.generated', path.replace('/shop', ''), path.includes('.') ? '' : 'index.html')
    return existsSync(file) ? new Response(await readFile(file), { headers: { 'content-type': TYPES[file.split('.').pop()] } }) : new Response(null, { status: 404 })
  })

  test('fills each page\'s models as links are followed', async () => {
    const { shown, sent, click } = await visit(`${(await host()).url}/shop/products/tea`)
    expect(await shown()).toEqual({ status: 'success', sku: 'tea' })

    for (const sku of ['jam', 'tea']) {
      await click('All')
      await expect.poll(shown).toEqual({ added: 5 })
      await click(sku)
      await expect.poll(shown).toEqual({ status: 'success', sku })
    }
    expect(await sent()).toEqual([])
  })

  test('sends a call that is made once the page is there', async () => {
    const before = page => page.route('**/api/**', route => route.fulfill({ json: [{ sku: 'tea', added: new Date(6) }] }))
    const { shown, click } = await visit(`${(await host()).url}/shop/products/tea`, { before })
    await click('All')
    await click('Reload')

    await expect.poll(shown).toEqual({ added: 6 })
  })
})
