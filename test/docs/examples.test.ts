import { spawnSync } from 'node:child_process'
import { mkdirSync, rmSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { expect, it } from 'vitest'
import { nuxt } from '../support/nuxt'
import { examplesOf, pages, root } from './pages'

const app = join(root, 'test/docs/.examples')

function write(path, text) {
  mkdirSync(dirname(join(app, path)), { recursive: true })
  writeFileSync(join(app, path), text)
}

/** What a page imports and does not define is this page's. */
const SHARED = 'docs/start/concepts.md'

/** The plugins whose provided values the examples use. */
const PLUGINS = [['authentication', 'auth'], ['clients', 'trpc'], ['clients', 'supabase'], ['clients', 'openapi']]
  .map(([guide, name]) => `~~/pages/docs/guides/${guide}/app/plugins/${name}`)

const folderOf = page => `pages/${page.replace(/\.md$/, '')}`

/** Each page has a folder. A block with no path gets a number. */
function writeExamples(page) {
  const examples = examplesOf(page).map(({ code, language, file }, index) =>
    ({ code, index, file: file ?? `app/example-${index}.${language}` }))
  const defines = target => examples.some(({ file }) => file.replace(/\.ts$/, '') === target)
  for (const { code, file, index } of examples) {
    const linked = code.replace(/'(~~?)\/([^']+)'/g, (_, alias, path) => {
      const target = alias === '~' ? `app/${path}` : path
      return `'~~/${folderOf(defines(target) ? page : SHARED)}/${target}'`
    })
    const repeated = examples.findIndex(example => example.file === file) !== index
    const path = join(folderOf(page), repeated ? String(index) : '', file)
    write(path, file.endsWith('.ts') ? `${linked}\nexport {}\n` : linked)
  }
}

it('every example in the docs type-checks in a Nuxt app', async () => {
  rmSync(app, { recursive: true, force: true })
  const config = { modules: ['../../../src/module'], srcDir: 'app', plugins: PLUGINS }
  write('nuxt.config.ts', `export default defineNuxtConfig(${JSON.stringify(config)})\n`)
  write('tsconfig.json', JSON.stringify({ extends: './.nuxt/tsconfig.json', include: ['.nuxt/nuxt.d.ts', '.nuxt/nuxt.node.d.ts', '../../../src/runtime/nuxt/*.d.ts', 'pages', 'wrong.ts'], exclude: [] }))
  // If this one passed, the types would not be in force.
  write('wrong.ts', 'import { books } from \'./pages/docs/start/concepts/app/stores/books\'\n\nuseStoreAction(books, \'lsit\')\n')
  for (const page of pages.keys()) writeExamples(page)

  await nuxt(app, ['prepare'])
  const { stdout } = spawnSync(process.execPath, [join(root, 'node_modules/vue-tsc/bin/vue-tsc.js'), '--noEmit'], { cwd: app, encoding: 'utf8' })
  expect(stdout.split('\n').filter(line => /^\S/.test(line))).toEqual([expect.stringMatching(/^wrong\.ts.*"lsit"/)])
}, 240_000)
