import { cp, mkdtemp, rm, writeFile } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { fixture } from '../support/nuxt.ts'
import { CHECKOUT, nuxtIn, run } from '../support/packed.ts'
import { develop, useBrowser } from '../support/visit.ts'

const folder = await mkdtemp(join(tmpdir(), 'nuxt-shapestore-'))
const visit = useBrowser()

// This installs the last commit, and not what is uncommitted.
beforeAll(async () => {
  await cp(fixture('site'), folder, { recursive: true })
  await writeFile(join(folder, 'package.json'), JSON.stringify({ private: true, type: 'module' }))
  await run(folder, 'npm', 'install', '--prefer-offline', 'nuxt', 'zod', `git+${pathToFileURL(CHECKOUT)}`)
})
afterAll(() => rm(folder, { recursive: true }))

test('an install from a git URL works under nuxt dev on the first load, with no reload and no warning', async () => {
  const dev = await develop(folder, folder, '/api/books')
  const { page, navigate, shown, sent, loads } = await visit(dev.url)
  expect(await page.locator('li').allTextContents()).toEqual(['Dune', 'Emma'])
  expect(await sent()).toEqual([])

  await navigate('/infinite')
  await expect.poll(shown, { timeout: 60_000 }).toEqual({ hasNext: true, ids: [1, 2] })
  expect(loads()).toBe(1)
  expect(dev.complaints()).toEqual([])
})

/** Netlify's handler takes a `Request`. Nitro then has no Node request, and makes up `event.node`. */
describe('a build of it for a serverless host', () => {
  beforeAll(() => run(folder, process.execPath, nuxtIn(folder), 'build', '--preset', 'netlify'))

  const render = (path, visitors) => run(folder, process.execPath, '--input-type=module', '--eval', `
    const { default: handler } = await import('./.netlify/functions-internal/server/main.mjs')
    const pages = await Promise.all(${JSON.stringify(visitors)}.map(visitor => handler(new Request('https://example.com${path}', { headers: { cookie: 'visitor=' + visitor } }))))
    console.log(JSON.stringify(await Promise.all(pages.map(page => page.text()))))
  `).then(JSON.parse)

  test('renders a page', async () => {
    expect(await render('/', ['ada'])).toEqual([expect.stringContaining('<li>Dune</li><li>Emma</li>')])
  })

  test('keeps visitors apart', async () => {
    const visitors = Array.from({ length: 20 }, (_, index) => `visitor-${index}`)
    const pages = await render('/visitor/whole', visitors)

    expect(pages.map(html => [...new Set(html.match(/visitor-\d+/g))].join())).toEqual(visitors)
  })

  test('renders an isr route for no one in particular', async () => {
    const [html] = await render('/me/isr', ['visitor-1'])

    expect(html).toContain('nobody')
    expect(html).not.toContain('visitor-1')
  })
})
