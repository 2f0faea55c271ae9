import { spawnSync } from 'node:child_process'
import { mkdirSync, rmSync, writeFileSync } from 'node:fs'
import { basename, dirname, join } from 'node:path'
import { expect, it } from 'vitest'
import { nuxt } from '../support/nuxt'
import { CODE_BLOCK, pages, root } from './pages'

const app = join(root, 'test/docs/.examples')

function write(path, text) {
  mkdirSync(dirname(join(app, path)), { recursive: true })
  writeFileSync(join(app, path), text)
}

/** A block that starts with a path comment is that file. The others get a number. */
function examplesOf(text) {
  return [...text.matchAll(CODE_BLOCK)].filter(([, language]) => language === 'ts' || language === 'vue').map(([, language, code], index) =>
    ({ code, index, file: /^(?:\/\/|<!--) (\S+\.(?:ts|vue))(?: -->)?\n/.exec(code)?.[1] ?? `app/example-${index}.${language}` }))
}

/** Each page has a folder. What it imports and does not define is the getting-started page's. */
function writeExamples(page, examples) {
  const folderOf = file => examples.some(example => example.file.replace(/\.ts$/, '') === file) ? page : 'getting-started'
  for (const { code, file, index } of examples) {
    const linked = code.replace(/'(~~?)\/([^']+)'/g, (_, alias, path) => {
      const target = alias === '~' ? `app/${path}` : path
      return `'~~/pages/${folderOf(target)}/${target}'`
    })
    const repeated = examples.findIndex(example => example.file === file) !== index
    write(`pages/${page}/${repeated ? `${index}/` : ''}${file}`, file.endsWith('.ts') ? `${linked}\nexport {}\n` : linked)
  }
}

it('every example in the docs type-checks in a Nuxt app', async () => {
  rmSync(app, { recursive: true, force: true })
  write('nuxt.config.ts', 'export default defineNuxtConfig({ modules: [\'../../../src/module\'], srcDir: \'app\', plugins: [\'~~/pages/authentication/app/plugins/auth\'] })\n')
  write('tsconfig.json', JSON.stringify({ extends: './.nuxt/tsconfig.json', include: ['.nuxt/nuxt.d.ts', '.nuxt/nuxt.node.d.ts', '../../../src/runtime/nuxt/*.d.ts', 'pages', 'wrong.ts'], exclude: [] }))
  // If this one passed, the types would not be in force.
  write('wrong.ts', 'import { books } from \'./pages/getting-started/app/stores/books\'\n\nuseStoreAction(books, \'lsit\')\n')
  for (const [path, text] of pages) writeExamples(basename(path, '.md'), examplesOf(text))

  await nuxt(app, ['prepare'])
  const { stdout } = spawnSync(process.execPath, [join(root, 'node_modules/vue-tsc/bin/vue-tsc.js'), '--noEmit'], { cwd: app, encoding: 'utf8' })
  expect(stdout.split('\n').filter(line => /^\S/.test(line))).toEqual([expect.stringMatching(/^wrong\.ts.*"lsit"/)])
}, 240_000)
