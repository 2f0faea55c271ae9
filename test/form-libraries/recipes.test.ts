// Builds the recipes of the forms guide into an app, with the libraries that this folder's package.json names.
import { cp, mkdir, mkdtemp, readFile, realpath, rm } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { beforeAll, describe, expect, test } from 'vitest'
import { start } from '../support/nuxt.ts'
import { buildFromFiles, CHECKOUT, pack, run } from '../support/packed.ts'
import { useBrowser } from '../support/visit.ts'

const CONFIG = `export default defineNuxtConfig({
  modules: ['nuxt-shapestore', '@nuxt/ui', '@vee-validate/nuxt'],
  shapestore: { action: { endpoint: '/api' } },
  ui: { fonts: false },
})`

const API = `export default defineEventHandler(async (event) => {
  const post = { id: 1, title: 'First', stars: 3, dueOn: null, tags: [], author: { name: 'Ann' } }
  const body = event.method === 'PATCH' ? await readBody(event) : {}
  if (body.title !== 'Taken') return { ...post, ...body }
  setResponseStatus(event, 422)
  return { errors: { title: ['Is taken'] } }
})`

const guide = await readFile(join(CHECKOUT, 'docs/guides/forms.md'), 'utf8')
const blockAfter = text => /```\w+\n(.*?)```/s.exec(guide.slice(guide.indexOf(text)))[1]
const visit = useBrowser()
let server

beforeAll(async () => {
  const kept = process.env.TEST_FOLDER
  if (kept) await mkdir(kept, { recursive: true })
  const root = await realpath(kept ?? await mkdtemp(join(tmpdir(), 'nuxt-shapestore-')))
  for (const name of ['package.json', 'package-lock.json']) await cp(join(import.meta.dirname, name), join(root, name))
  await run(root, 'npm', 'install', '--prefer-offline', '--ignore-scripts', '--no-audit', '--no-fund')
  await pack(root)
  await buildFromFiles(root, 'recipes', [
    ['nuxt.config.ts', CONFIG],
    ['server/api/posts/[id].ts', API],
    ['app/stores/posts.ts', blockAfter('# Forms')],
    ['app/pages/nuxt-ui.vue', blockAfter('## Use Nuxt UI')],
    ['app/pages/vee-validate.vue', blockAfter('## Use vee-validate')],
  ])
  server = await start(join(root, 'recipes'), ['.output/server/index.mjs'])
  return async () => {
    await server.stop()
    if (!kept) await rm(root, { recursive: true })
  }
})

describe.for(['nuxt-ui', 'vee-validate'])('the recipe for %s', (name) => {
  test('renders the row, checks a field, shows a refusal, and saves an emptied number', async () => {
    const bodies = []
    function before(page) {
      page.on('request', request => request.method() === 'PATCH' && bodies.push(request.postDataJSON()))
    }
    const { page, html, click } = await visit(`${server.url}/${name}`, { before, expected: /status of 422/ })
    const text = () => page.textContent('form')
    expect(html).toContain('value="First"')
    expect(await page.getAttribute('form', 'method')).toBe('post')

    await page.fill('[name=title]', '')
    await page.locator('[name=title]').blur()
    await expect.poll(text).toContain('Give it a title')

    await page.fill('[name=title]', 'Taken')
    await page.fill('[name=stars]', '')
    await expect.poll(text).not.toContain('Give it a title')
    await click('Save')
    await expect.poll(text).toContain('Is taken')

    await page.fill('[name=title]', 'Free')
    await expect.poll(text).not.toContain('Is taken')
    await click('Save')
    await expect.poll(() => bodies).toEqual([{ title: 'Taken', stars: null }, { title: 'Free', stars: null }])
  })
})
