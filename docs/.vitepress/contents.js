// Reads the tables of docs/README.md, which are the one list of pages, into the sidebar and llms.txt.
import { INDEX, linksIn, markdownOf, read, sitePath } from './pages.js'

const titleOf = file => /^# (.*)$/m.exec(markdownOf(file))?.[1] ?? file

/** `| [Forms](guides/forms.md) | Edit a row. | [Forms](reference/forms.md) |` */
function readRow(row) {
  const [, first, summary] = row.split(/(?<!\\)\|/)
  const [file, ...beside] = linksIn(INDEX, row)
  return { file, title: /\[(.*?)\]/.exec(first)[1], summary: summary?.trim(), beside }
}

/**
 * A section for each `##` heading, with a page for each row that starts with a link. A page that is only linked further
 * along a row joins the section that is named like its folder, as `reference/forms.md` joins Reference, or else the row's.
 */
export function readContents() {
  const sections = read(INDEX).split(/^## /m).slice(1).map((text) => {
    const [title, ...lines] = text.split('\n')
    return { title, pages: lines.filter(line => /^\|\s*\[/.test(line)).map(readRow).filter(({ file }) => file) }
  })

  const listed = new Set(sections.flatMap(({ pages }) => pages.map(({ file }) => file)))
  for (const section of sections) {
    for (const file of section.pages.flatMap(({ beside }) => beside ?? [])) {
      if (listed.has(file)) continue
      listed.add(file)
      const home = sections.find(({ title }) => file.startsWith(`${title.toLowerCase()}/`)) ?? section
      home.pages.push({ file, title: titleOf(file) })
    }
  }
  return sections.filter(({ pages }) => pages.length)
}

const linkTo = ({ file }) => `/${sitePath(file).replace(/\.md$/, '.html')}`

export function sidebarOf(sections) {
  return sections.map(({ title, pages }) => ({
    text: title,
    collapsed: false,
    items: pages.map(page => ({ text: page.title, link: linkTo(page) })),
  }))
}

/** The list of pages for language models. It links to their Markdown, by paths that work under any host. */
export function llmsTextOf({ name, description }, sections) {
  const item = ({ file, title, summary }) => `- [${title}](${sitePath(file)})${summary ? `: ${summary}` : ''}`
  const lists = sections.map(({ title, pages }) => `## ${title}\n\n${pages.map(item).join('\n')}`)
  return `# ${name}\n\n> ${description}\n\n${lists.join('\n\n')}\n`
}
