import { existsSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { expect, it } from 'vitest'
import { CODE_BLOCK, pages, root } from './pages'

const prose = path => pages.get(path).replace(CODE_BLOCK, '')
const anchorsOf = path => [...prose(path).matchAll(/^#+ (.*)$/gm)].map(([, title]) => title.toLowerCase().replace(/[^\w -]/g, '').replaceAll(' ', '-'))

const linksOf = path => [...prose(path).matchAll(/\]\((?!https:)([^)#]*)(?:#([^)]*))?\)/g)]
  .map(([, file, anchor]) => ({ target: file ? join(dirname(path), file) : path, anchor }))

it.each([...pages.keys()])('%s links only to files and headings that exist', (path) => {
  expect(linksOf(path).filter(({ target, anchor }) => !existsSync(join(root, target)) || (anchor && !anchorsOf(target).includes(anchor)))).toEqual([])
})

function notLinkedFrom(source, paths) {
  const linked = linksOf(source).map(({ target }) => target)
  return paths.filter(path => path !== source && !linked.includes(path))
}

it('the index links to every page', () => {
  expect(notLinkedFrom('docs/README.md', [...pages.keys()].filter(path => path !== 'README.md'))).toEqual([])
})

it('the README links to every page outside the reference', () => {
  expect(notLinkedFrom('README.md', [...pages.keys()].filter(path => !path.startsWith('docs/reference/')))).toEqual([])
})
