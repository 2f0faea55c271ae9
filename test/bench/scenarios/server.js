import { equal, ok } from 'node:assert/strict'
import { globSync, readFileSync } from 'node:fs'
import { Agent, get } from 'node:http'
import { text } from 'node:stream/consumers'
import { gzipSync } from 'node:zlib'
import { nuxt, start } from '../../support/nuxt.ts'
import { here } from '../prepare.js'
import { printProfile } from '../profile.js'
import { takeTurns } from '../race.js'
import { number } from '../report.js'

const PAGES = ['/store', '/fetch']
const VISITORS = 8
const WARM_UP_RENDERS = { 100: 1000, 1000: 400 }

const listIn = html => /<ul>.*<\/ul>/s.exec(html)?.[0]

function reportLocales(report) {
  const phrase = 'Ongeldige invoer'
  ok(readFileSync(here('../../node_modules/zod/v4/locales/nl.js'), 'utf8').includes(phrase), 'The phrase no longer marks a locale of Zod.')
  const scripts = globSync(here('app/.output/public/_nuxt/*.js')).map(file => readFileSync(file, 'utf8'))
  ok(scripts.some(script => script.includes('ZodError')), 'The client build has no Zod in it.')
  const found = scripts.some(script => script.includes(phrase))
  report.target('Nuxt client build', 'none of Zod\'s translations', found ? 'present' : 'none', !found)
}

/** Each page's renders a second, and its HTML. */
async function measure(rows, profile) {
  const name = `server-${rows}.cpuprofile`
  const profiling = profile ? ['--cpu-prof', `--cpu-prof-dir=${here('.output')}`, `--cpu-prof-name=${name}`] : []
  const env = { NODE_ENV: 'production', ROWS: rows }
  const { url, stop } = await start(here('app'), [...profiling, '.output/server/index.mjs'], env)
  const agent = new Agent({ keepAlive: true })
  const visit = page => new Promise((resolve, reject) => get(url + page, { agent }, resolve).on('error', reject)).then(text)
  try {
    const expected = listIn(await visit('/fetch'))
    equal(expected.match(/<li>/g).length, rows)

    async function rendersPerSecond(page, duration) {
      const start = performance.now()
      let renders = 0
      await Promise.all(Array.from({ length: VISITORS }, async () => {
        for (; performance.now() - start < duration; renders++) equal(listIn(await visit(page)), expected)
      }))
      return renders / (performance.now() - start) * 1000
    }
    for (let renders = 0; renders < WARM_UP_RENDERS[rows]; renders++) await Promise.all(PAGES.map(visit))
    const rates = await takeTurns(PAGES, 15, page => rendersPerSecond(page, 400))
    return { rates, pages: await Promise.all(PAGES.map(visit)) }
  }
  finally {
    agent.destroy()
    await stop()
    if (profile) await printProfile(here(`.output/${name}`))
  }
}

export async function server(report, { profile }) {
  await nuxt(here('app'), ['build'])
  const lines = []
  for (const { rows, factor, aim = '', isSmaller } of [
    { rows: 1000, factor: 1.2, isSmaller: true },
    { rows: 100, factor: 0.75, aim: ' (the aim is 0.9×)' },
  ]) {
    const { rates, pages } = await measure(rows, profile)
    const plain = pages.map(html => Buffer.byteLength(html) / 1000)
    const gzipped = pages.map(html => gzipSync(html).length / 1000)
    const count = `${rows.toLocaleString('en')} rows`
    const speed = rates[0] / rates[1]
    const target = `at least ${factor}× \`useFetch\`${aim}`
    report.target(`Server renders a second, ${count}`, target, `${number(speed)}×`, speed >= factor)
    if (isSmaller) {
      const size = gzipped[0] / gzipped[1]
      report.target(`The page of ${count}, gzipped`, 'smaller than with `useFetch`', `${number(size)}×`, size < 1)
    }
    lines.push(
      [`${count}, renders a second`, ...rates.map(number)],
      [`${count}, the page in kB`, ...plain.map(number)],
      [`${count}, the page in kB gzipped`, ...gzipped.map(number)],
    )
  }
  report.table(['On the server', 'nuxt-shapestore', '`useFetch`'], lines)
  reportLocales(report)
}
