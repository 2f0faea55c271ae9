// The site's pages: those that docs/README.md links to, and the files outside docs/ that they link to.
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join, posix } from 'node:path'
import { fileURLToPath } from 'node:url'

export const DOCS = fileURLToPath(new URL('..', import.meta.url))
export const INDEX = 'README.md'

/** The site has no repository to link to, so a file outside docs/ gets a page in this folder, which Git ignores. */
const COPIES = 'repository'

/** Code is matched only so that what looks like a link inside it is passed over. */
const CODE_OR_LINK = /^(?:```|~~~~)[\s\S]+?^(?:```|~~~~)$|`[^`\n]*`|\]\((?![a-z]+:)([^)#]+)/gm

const isOutside = file => file.startsWith('../')

/** Every `file` here is a path from docs/, such as `guides/forms.md` or `../CONTRIBUTING.md`. */
const linkedFile = (file, link) => posix.relative('docs', posix.join('docs', posix.dirname(file), link))

export const read = file => readFileSync(join(DOCS, file), 'utf8').replaceAll('\r\n', '\n')

/** Where a file is on the site: `../CONTRIBUTING.md` is at `repository/CONTRIBUTING.md`. */
export function sitePath(file) {
  if (file === INDEX) return 'index.md'
  if (!isOutside(file)) return file
  return posix.join(COPIES, file.slice('../'.length)) + (file.endsWith('.md') ? '' : '.md')
}

/** Points the links of a file's Markdown at the site's pages. */
export function relink(file, markdown) {
  const folder = posix.dirname(sitePath(file))
  return markdown.replace(CODE_OR_LINK, (code, link) =>
    link ? `](${posix.relative(folder, sitePath(linkedFile(file, link)))}` : code)
}

/** A file's page, as Markdown. A file of another kind is shown as one block of code. */
export function markdownOf(file) {
  if (file.endsWith('.md')) return relink(file, read(file))
  const language = posix.extname(file).slice(1)
  return `# ${posix.basename(file)}\n\nThis is \`${file.slice('../'.length)}\` in the repository.\n\n`
    + `~~~~${language}\n${read(file).trimEnd()}\n~~~~\n`
}

export function linksIn(file, markdown) {
  return [...markdown.matchAll(CODE_OR_LINK)].flatMap(([, link]) => link ? [linkedFile(file, link)] : [])
}

/** Follows the links from the index. It throws at a dead one, since VitePress checks only the links to pages. */
export function findPages() {
  const found = new Set([INDEX])
  for (const file of found) {
    if (!file.endsWith('.md')) continue
    for (const target of linksIn(file, read(file))) {
      if (!existsSync(join(DOCS, target))) {
        throw new Error(`${posix.join('docs', file)} links to ${posix.join('docs', target)}, which does not exist.`)
      }
      if (target.endsWith('.md') || isOutside(target)) found.add(target)
    }
  }
  return [...found]
}

export function writePage(folder, file) {
  const path = join(folder, sitePath(file))
  mkdirSync(join(path, '..'), { recursive: true })
  writeFileSync(path, markdownOf(file))
}

/** Gives a page to each of the files that is outside docs/, and returns those files. */
export function copyOutsideFiles(files) {
  const outside = files.filter(isOutside)
  rmSync(join(DOCS, COPIES), { recursive: true, force: true })
  for (const file of outside) writePage(DOCS, file)
  return outside
}
