import { equal, ok } from 'node:assert/strict'
import { globSync, readFileSync } from 'node:fs'
import { Agent, get } from 'node:http'
import { text } from 'node:stream/consumers'
import { nuxt, start } from '../../support/nuxt.ts'
import { here } from '../prepare.js'
import { printProfile } from '../profile.js'
import { takeTurns } from '../race.js'
import { number } from '../report.js'

const PAGES = ['/store', '/fetch']
const VISITORS = 8
const WARM_UP_RENDERS = 1000

const listIn = html => /<ul>.*<\/ul>/s.exec(html)?.[0]

function reportLocales(report) {
  const phrase = 'Ongeldige invoer'
  ok(readFileSync(here('../../node_modules/zod/v4/locales/nl.js'), 'utf8').includes(phrase), 'The phrase no longer marks a locale of Zod.')
  const scripts = globSync(here('app/.output/public/_nuxt/*.js')).map(file => readFileSync(file, 'utf8'))
  ok(scripts.some(script => script.includes('ZodError')), 'The client build has no Zod in it.')
  const found = scripts.some(script => script.includes(phrase))
  report.target('Nuxt client build', 'none of Zod\'s translations', found ? 'present' : 'none', !found)
}

export async function server(report, { profile }) {
  await nuxt(here('app'), ['build'])
  const profiling = profile ? ['--cpu-prof', `--cpu-prof-dir=${here('.output')}`, '--cpu-prof-name=server.cpuprofile'] : []
  const { url, stop } = await start(here('app'), [...profiling, '.output/server/index.mjs'], { NODE_ENV: 'production' })
  const agent = new Agent({ keepAlive: true })
  const visit = page => new Promise((resolve, reject) => get(url + page, { agent }, resolve).on('error', reject)).then(text)
  try {
    const expected = listIn(await visit('/fetch'))
    equal(expected.match(/<li>/g).length, 100)

    async function rendersPerSecond(page, duration) {
      const start = performance.now()
      let renders = 0
      await Promise.all(Array.from({ length: VISITORS }, async () => {
        for (; performance.now() - start < duration; renders++) equal(listIn(await visit(page)), expected)
      }))
      return renders / (performance.now() - start) * 1000
    }
    for (let renders = 0; renders < WARM_UP_RENDERS; renders++) await Promise.all(PAGES.map(visit))
    const [ours, theirs] = await takeTurns(PAGES, 15, page => rendersPerSecond(page, 400))
    report.target('Server renders a second, 100 rows', 'at least 0.9× `useFetch`', `${number(ours / theirs)}× (${number(ours)} against ${number(theirs)})`, ours / theirs >= 0.9)
    reportLocales(report)
  }
  finally {
    agent.destroy()
    await stop()
  }
  if (profile) await printProfile(here('.output/server.cpuprofile'))
}
