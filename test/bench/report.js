import { arch, cpus, platform, totalmem } from 'node:os'
import { versions } from './prepare.js'

export const PEERS = {
  'pinia-deep': 'Pinia, deep',
  'pinia-shallow': 'Pinia, shallow',
  'colada': 'Pinia Colada',
  'vue-query': 'Vue Query',
  'db-vue': 'TanStack DB, binding',
  'db-feed': 'TanStack DB, feed',
}
const COLUMNS = { shapestore: 'nuxt-shapestore', ...PEERS, plain: 'No library' }

export const titleOf = name => ({ ...COLUMNS, 'use-fetch': '`useFetch`' })[name]

export const number = value => value.toLocaleString('en', value < 100 ? { maximumSignificantDigits: 3 } : { maximumFractionDigits: 0 })

const table = (head, rows) => [head, head.map(() => '---'), ...rows].map(cells => `| ${cells.join(' | ')} |`).join('\n')

/** Collects the figures and the verdicts, and writes them as Markdown. */
export function createReport() {
  const targets = []
  const figures = []
  const tables = []
  return {
    table: (head, rows) => tables.push(table(head, rows)),
    target: (work, target, measured, met) => targets.push([work, target, measured, met ? 'met' : '**missed**']),
    figures: (work, results, pick = ({ value }) => value) => figures.push([work, ...Object.keys(COLUMNS).map((name) => {
      const value = results[name] && pick(results[name])
      return value === undefined ? '–' : number(value)
    })]),
    toString: () => [
      targets.length && table(['Work', 'Target', 'Measured', 'Result'], targets),
      figures.length && table(['Work', ...Object.values(COLUMNS)], figures),
      ...tables,
      `Versions: ${versions().map(entry => entry.join(' ')).join(', ')}.`,
      `Hardware: ${cpus()[0].model}, ${cpus().length} cores, ${Math.round(totalmem() / 2 ** 30)} GiB, ${platform()} ${arch()}, Node ${process.versions.node}.`,
    ].filter(Boolean).join('\n\n'),
  }
}
