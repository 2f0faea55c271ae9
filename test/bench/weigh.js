import { existsSync, readFileSync } from 'node:fs'
import { gzipSync } from 'node:zlib'
import { decodedMappings, TraceMap } from '@jridgewell/trace-mapping'
import { outputOf } from './build-site.js'

const gzipped = text => gzipSync(text, { level: 9 }).length
const scriptsOf = build => build.scripts.map(path => `${outputOf(build)}/public${path}`)

/** The paths of the scripts that a page loads up front. One that is prefetched, or loaded on use, is not. */
export function scriptsIn(html) {
  const tags = html.match(/<link rel="modulepreload"[^>]*>|<script type="module"[^>]*>/g)
  return [...new Set(tags.map(tag => /(?:href|src)="([^"]+)"/.exec(tag)[1]))]
}

/** The gzipped bytes of a build's `scripts`, each file compressed alone. */
export const weigh = build => scriptsOf(build).reduce((sum, file) => sum + gzipped(readFileSync(file)), 0)

/** The module and Zod go by file, and other packages whole. */
function originOf(path) {
  const inPackage = path.split('node_modules/').slice(1).at(-1)
  if (!inPackage) return /src\/runtime\/.*/.exec(path)?.[0] ?? 'the app'
  if (inPackage.startsWith('zod/')) return inPackage
  return /^(?:@[^/]+\/)?[^/]+/.exec(inPackage)[0]
}

/** Cuts a script into pieces, each with the origin that its source map names. */
function piecesOf(file) {
  const text = readFileSync(file, 'utf8')
  if (!existsSync(`${file}.map`)) return [{ origin: 'unmapped', text }]
  const map = new TraceMap(readFileSync(`${file}.map`, 'utf8'))
  const origins = map.sources.map(originOf)
  const mappings = decodedMappings(map)
  return text.split(/(?<=\n)/).flatMap((line, index) => {
    const segments = [[0], ...mappings[index] ?? []]
    return segments.map(([column, source], position) => ({
      origin: origins[source] ?? 'unmapped',
      text: line.slice(column, segments[position + 1]?.[0]),
    }))
  })
}

const textOf = pieces => pieces.map(({ text }) => text).join('')

/** For each origin, its minified bytes and the gzipped bytes that the build would lose with it. */
export function weighByOrigin(build, groupOf = origin => origin) {
  const weights = new Map()
  for (const pieces of scriptsOf(build).map(piecesOf)) {
    const whole = gzipped(textOf(pieces))
    for (const [group, own] of Map.groupBy(pieces, ({ origin }) => groupOf(origin))) {
      const rest = pieces.filter(({ origin }) => groupOf(origin) !== group)
      const { minified = 0, saved = 0 } = weights.get(group) ?? {}
      weights.set(group, { minified: minified + textOf(own).length, saved: saved + whole - gzipped(textOf(rest)) })
    }
  }
  return weights
}

export const originsIn = build => new Set(scriptsOf(build).flatMap(piecesOf).map(({ origin }) => origin))
