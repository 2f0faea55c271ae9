import { readFileSync } from 'node:fs'
import { gzipSync } from 'node:zlib'
import { expect, onTestFinished, test } from 'vitest'
import { start } from '../../support/nuxt.ts'
import { buildFromFiles } from '../../support/packed.ts'
import { built, render } from '../../support/visit.ts'

const BOOKS = `<script setup>
const books = createResource({ name: 'books', url: '/books', shape: shape(f => ({ id: f.number() })) })
const { data } = useStoreQuery(books, 'list')
</script><template>{{ data }}</template>`

const PLUGIN = 'export default defineNuxtPlugin(() => configureStores({ headers: { from: \'app\' } }))'

/** Builds an app, and returns a function that gives the gzipped bytes of the scripts that one of its pages loads. */
async function scaleFor(name, modules, files) {
  const folder = JSON.parse(readFileSync(built('node_modules/nuxt/package.json'))).version.startsWith('3.') ? '' : 'app/'
  await buildFromFiles(built(), name, [
    ['nuxt.config.ts', `export default { modules: ${JSON.stringify(modules)} }`],
    [`${folder}pages/index.vue`, '<template>About us</template>'],
    ...files.map(([path, text]) => [folder + path, text]),
  ])
  const server = await start(built(name))
  onTestFinished(server.stop)
  return async (path) => {
    const { html } = await render(server.url + path)
    const tags = html.match(/<link rel="modulepreload"[^>]*>|<script type="module"[^>]*>/g)
    const urls = new Set(tags.map(tag => /(?:href|src)="([^"]+)"/.exec(tag)[1]))
    const texts = await Promise.all([...urls].map(async url => (await fetch(server.url + url)).text()))
    return texts.reduce((sum, text) => sum + gzipSync(text).length, 0)
  }
}

test('a page that uses no store loads at most 8 kB more than without the module', async () => {
  const [without, withModule] = await Promise.all([
    scaleFor('without-module', [], [['pages/books.vue', '<template>No books</template>']]),
    scaleFor('with-module', ['nuxt-shapestore'], [['pages/books.vue', BOOKS], ['plugins/api.ts', PLUGIN]]),
  ])
  const base = await without('/')
  expect(await withModule('/books') - base).toBeGreaterThan(30_000)
  expect(await withModule('/') - base).toBeLessThanOrEqual(8000)
}, 300_000)
