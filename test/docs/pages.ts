import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'

export const root = fileURLToPath(new URL('../..', import.meta.url))

/** The site's packages, its output, and its copies of files from outside docs/. */
const NOT_PAGES = ['node_modules', '.vitepress', 'repository']

const inDocs = readdirSync(join(root, 'docs'), { withFileTypes: true })
  .filter(({ name }) => !NOT_PAGES.includes(name))
  .flatMap(entry => entry.isDirectory()
    ? readdirSync(join(root, 'docs', entry.name), { recursive: true }).map(name => `docs/${entry.name}/${name}`)
    : `docs/${entry.name}`)

/** Every Markdown page, by its path from the root. */
export const pages = new Map(['README.md', 'CONTRIBUTING.md', ...inDocs]
  .filter(path => path.endsWith('.md'))
  .map(path => [path, readFileSync(join(root, path), 'utf8')]))

export const CODE_BLOCK = /^```(\w*)\n([\s\S]*?)^```$/gm

const PATH_COMMENT = /^(?:\/\/|<!--) (\S+\.(?:ts|vue))(?: -->)?\n/

/** A page's `ts` and `vue` blocks. One that starts with a path comment is that `file`. */
export function examplesOf(path) {
  return [...pages.get(path).matchAll(CODE_BLOCK)]
    .filter(([, language]) => language === 'ts' || language === 'vue')
    .map(([, language, code]) => ({ language, code, file: PATH_COMMENT.exec(code)?.[1] }))
}
