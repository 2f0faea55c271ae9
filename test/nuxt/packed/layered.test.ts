import { existsSync } from 'node:fs'
import { readFile } from 'node:fs/promises'
import { describe, expect, test } from 'vitest'
import { serve } from '../../support/server.ts'
import { built, develop, render, useBrowser, useServer } from '../../support/visit.ts'

const visit = useBrowser()

async function expectToWork(origin) {
  const { rendered, shown, sent, click, loads } = await visit(`${origin}/shop/`)
  expect(rendered).toEqual({ added: 5 })
  expect(await shown()).toEqual(rendered)
  expect(await sent()).toEqual([])

  await click('jam')
  await expect.poll(shown).toEqual({ status: 'success', sku: 'jam', local: 'jam' })
  // One for the app's store, and one for the page's local instance.
  expect(await sent()).toEqual(Array.from({ length: 2 }, () => 'GET /shop/api/products/jam?via=harlemify'))
  return loads
}

describe('from a layer, under a package alias and a base URL, with the harlemify key and no auto-imports', () => {
  const server = useServer('layered')

  test('a build works under a policy that forbids eval', async () => {
    expect((await render(`${server.url}/shop/`)).headers.get('content-security-policy')).toBe('script-src \'self\' \'unsafe-inline\'')
    await expectToWork(server.url)
  })

  test('nuxt dev works on the first load, with no reload and no warning', async () => {
    const dev = await develop(built('layered'), built(), '/shop/api/products')
    const loads = await expectToWork(dev.url)

    expect(loads()).toBe(1)
    expect(dev.complaints()).toEqual([])
  }, 240_000)
})

describe('a generated site with no API', () => {
  const TYPES = { html: 'text/html', js: 'text/javascript', json: 'application/json', css: 'text/css' }

  const host = () => serve(async ({ path }) => {
    const file = built('layered/.generated', path.replace('/shop', ''), path.includes('.') ? '' : 'index.html')
    return existsSync(file) ? new Response(await readFile(file), { headers: { 'content-type': TYPES[file.split('.').pop()] } }) : new Response(null, { status: 404 })
  })

  test('fills each page\'s models, a local instance\'s too, as links are followed', async () => {
    const { shown, sent, click } = await visit(`${(await host()).url}/shop/products/tea`)
    expect(await shown()).toEqual({ status: 'success', sku: 'tea', local: 'tea' })

    for (const sku of ['jam', 'tea']) {
      await click('All')
      await expect.poll(shown).toEqual({ added: 5 })
      await click(sku)
      await expect.poll(shown).toEqual({ status: 'success', sku, local: sku })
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
