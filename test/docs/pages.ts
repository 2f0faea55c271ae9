import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'

export const root = fileURLToPath(new URL('../..', import.meta.url))

/** Every Markdown page, by its path from the root. */
export const pages = new Map(['README.md', 'CONTRIBUTING.md', ...readdirSync(join(root, 'docs'), { recursive: true }).map(name => `docs/${name}`)]
  .filter(path => path.endsWith('.md'))
  .map(path => [path, readFileSync(join(root, path), 'utf8')]))

export const CODE_BLOCK = /^```(\w*)\n([\s\S]*?)^```$/gm
