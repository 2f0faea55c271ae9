import { writeFileSync } from 'node:fs'
import { join, posix } from 'node:path'
import { defineConfig } from 'vitepress'
import { llmsTextOf, readContents, sidebarOf } from './contents.js'
import { copyOutsideFiles, DOCS, findPages, INDEX, markdownOf, read, relink, sitePath, writePage } from './pages.js'

const manifest = JSON.parse(read('../package.json'))
const files = findPages()
const copied = copyOutsideFiles(files)
const sections = readContents()
const llmsText = llmsTextOf(manifest, sections)

/** GitHub's rule, so that a link to a heading works both there and on the site. */
const slugify = heading => heading.toLowerCase().replace(/[^\w -]/g, '').replaceAll(' ', '-')

/** Vue would evaluate a `{{ title }}` in inline code. */
function keepInlineCode({ renderer: { rules } }) {
  const render = rules.code_inline
  rules.code_inline = (...args) => render(...args).replace('<code', '<code v-pre')
}

/** Serves in development what `buildEnd` writes: llms.txt, and the Markdown that it links to. */
function servePlainText(request, response, next) {
  const file = files.find(file => request.url === `/${sitePath(file)}`)
  // The browser imports a page's component from the same address.
  const isImport = request.headers['sec-fetch-dest'] === 'script'
  if (isImport || (!file && request.url !== '/llms.txt')) return next()
  response.setHeader('content-type', 'text/plain; charset=utf-8')
  response.end(file ? markdownOf(file) : llmsText)
}

const manual = {
  name: 'manual',
  enforce: 'pre',
  configResolved({ root, vitepress }) {
    // The server restarts when one of these changes, and so builds the sidebar and the copies again.
    vitepress.configDeps.push(...[INDEX, ...copied].map(file => posix.join(root, file)))
  },
  configureServer({ middlewares }) {
    middlewares.use(servePlainText)
  },
  transform(markdown, id) {
    if (id.endsWith('.md')) return relink(posix.relative(DOCS.replaceAll('\\', '/'), id), markdown)
  },
}

export default defineConfig({
  title: manifest.name,
  description: manifest.description,
  head: [['link', { rel: 'icon', href: `data:image/svg+xml,${encodeURIComponent(read('../playground/public/favicon.svg'))}` }]],
  rewrites: { [INDEX]: sitePath(INDEX) },
  markdown: { anchor: { slugify }, config: keepInlineCode },
  themeConfig: {
    nav: [{ text: 'llms.txt', link: '/llms.txt', target: '_blank' }],
    sidebar: sidebarOf(sections),
    outline: [2, 3],
    search: { provider: 'local', options: { detailedView: true } },
  },
  vite: { plugins: [manual] },
  buildEnd({ outDir }) {
    writeFileSync(join(outDir, 'llms.txt'), llmsText)
    for (const file of files) writePage(outDir, file)
  },
})
