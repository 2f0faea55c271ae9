import { deepEqual, equal } from 'node:assert/strict'
import { globSync, readFileSync } from 'node:fs'
import { setTimeout } from 'node:timers/promises'
import { launchChromium } from '../../support/chromium.js'
import { buildSite } from '../build-site.js'
import { ask, timeClick, withServers } from '../drive.js'
import { installProbe } from '../in-page.js'
import { here } from '../prepare.js'
import { everyTurn, median } from '../race.js'
import { number, titleOf } from '../report.js'
import { JOURNEYS } from '../site/builds.js'

const ROWS = 50
const ROUNDS = 5
/** The preset of Chrome's DevTools. The rates are in bytes a second. */
const SLOW_4G = { offline: false, latency: 562.5, downloadThroughput: 180_000, uploadThroughput: 84_375 }
const CPU_SLOWDOWN = 4
/** How long the visitor looks at a page before the next click. It is not counted. */
const PAUSE_MS = 800

const FIGURES = {
  list: 'Open the list, until it has hydrated, ms',
  row: 'Open a row, ms',
  save: 'Save an edit, ms',
  back: 'Go back to the list, ms',
  total: 'Total, ms',
  requests: 'Requests from the browser to the API',
}

/** The lines that are not blank, in the files that only this library's app has. */
function linesOfCode({ library }) {
  const files = globSync([`journey/${library}/*`, `setup/${library}.ts`].map(pattern => here(`site/app/${pattern}`)))
  return files.flatMap(file => readFileSync(file, 'utf8').split('\n')).filter(line => line.trim()).length
}

async function openSlowly(browser) {
  const page = await browser.newPage()
  const session = await page.context().newCDPSession(page)
  await session.send('Network.enable')
  await session.send('Network.emulateNetworkConditions', SLOW_4G)
  await session.send('Emulation.setCPUThrottlingRate', { rate: CPU_SLOWDOWN })
  await page.addInitScript(installProbe)

  const problems = []
  const requests = []
  const running = new Set()
  page.on('pageerror', error => problems.push(error.message))
  page.on('console', message => /hydration/i.test(message.text()) && problems.push(message.text()))
  page.on('request', (request) => {
    running.add(request)
    if (request.url().includes('/api/')) requests.push(request)
  })
  for (const event of ['requestfinished', 'requestfailed']) page.on(event, request => running.delete(request))

  /** What one step has left running, such as the prefetch of a route, ends before the next starts. */
  async function pause() {
    await setTimeout(PAUSE_MS)
    while (running.size) await setTimeout(50)
  }
  return { page, problems, requests, pause }
}

async function travel(browser, { name, url, issues }, round) {
  const { page, problems, requests, pause } = await openSlowly(browser)
  const issue = issues[round + 1]

  async function step(clicked, selector) {
    await pause()
    const { paint } = await timeClick(page, clicked, `probe.expectText('${selector}', ${JSON.stringify(issue.title)})`)
    return paint
  }

  await page.goto(url, { waitUntil: 'commit' })
  const { sinceStart: list } = await ask(page, 'probe.hydration()')
  const row = await step(`a[href="/issues/${issue.id}"]`, 'h1')
  issue.title = `Edited in round ${round}`
  await page.locator('input').fill(issue.title)
  const save = await step('button', 'h1')
  const back = await step('a[href="/"]', 'li')

  deepEqual(await page.evaluate('probe.rows()'), issues.map(({ title }) => title), `What ${name} shows in the end`)
  equal((await (await fetch(`${url}/api/issues/${issue.id}`)).json()).title, issue.title, `What ${name} has saved`)
  deepEqual(problems, [], `The problems of ${name}: ${problems}`)
  await page.close()
  return { list, row, save, back, total: list + row + save + back, requests: requests.length }
}

/** What a visitor waits for: open a list, open a row, save an edit, and go back. */
export async function journey(report, { only }) {
  const builds = JOURNEYS.filter(({ library }) => !only || only.includes(library))
  await buildSite(builds)
  const chromium = await launchChromium()
  try {
    await withServers(builds, ROWS, async (entrants) => {
      // A server loads its renderer for its first page.
      for (const { url } of entrants) await (await fetch(url)).text()
      const samples = await everyTurn(entrants, ROUNDS, (entrant, round) => travel(chromium, entrant, round))
      const medians = figure => samples.map(own => number(Math.round(median(own.map(sample => sample[figure])))))
      report.table(['A journey on slow 4G, with a slowed CPU', ...builds.map(({ library }) => titleOf(library))], [
        ...Object.entries(FIGURES).map(([figure, title]) => [title, ...medians(figure)]),
        ['Lines of code', ...builds.map(linesOfCode)],
      ])
    })
  }
  finally {
    await chromium.close()
  }
}
