import { deepEqual } from 'node:assert/strict'
import { launchChromium } from '../../support/chromium.js'
import { buildSite } from '../build-site.js'
import { ask, timeClick, withServers } from '../drive.js'
import { installProbe } from '../in-page.js'
import { everyTurn, median } from '../race.js'
import { number, titleOf } from '../report.js'
import { ISSUES } from '../site/builds.js'

const ROUNDS = 15
const WARM_UP_ROUNDS = 2

const ranked = issues => issues.toSorted((left, right) => right.votes - left.votes)
const linesOf = issues => ranked(issues).map(({ title, status, votes }) => `${title}, ${status}, ${votes} votes`)

/** Opens an entrant's page with an empty cache. `check` compares it with a plain array that had the same edits. */
async function open(browser, { name, url, issues }) {
  const page = await browser.newPage()
  const problems = []
  const requests = []
  page.on('pageerror', error => problems.push(error.message))
  page.on('console', message => /hydration/i.test(message.text()) && problems.push(message.text()))
  page.on('request', request => request.url().includes('/api/') && requests.push(request.method()))
  await page.addInitScript(installProbe)
  await page.goto(url)
  const hydration = await ask(page, 'probe.hydration()')

  async function check(expectedRequests) {
    await ask(page, 'probe.painted()')
    deepEqual(await page.evaluate('probe.rows()'), linesOf(issues), `What ${name} shows`)
    deepEqual(problems, [], `The problems of ${name}: ${problems}`)
    const sent = requests.splice(0)
    if (expectedRequests) deepEqual(sent, expectedRequests, `The requests of ${name}: ${sent}`)
  }
  await check([])
  return { name, issues, page, hydration, check }
}

const timeButton = (page, button) => timeClick(page, `#${button}`, `probe.expectClick('${button}')`)

async function hydrate(browser, entrant) {
  const { page, hydration } = await open(browser, entrant)
  await page.close()
  return hydration
}

async function refetch({ page, check }) {
  const timing = await timeButton(page, 'refetch')
  await check(['GET'])
  return timing
}

async function edit({ name, page, issues, check }) {
  const order = ranked(issues)
  order.at(-1).votes = order[0].votes + 1

  // The write is kept from the server until the paint, so that only an optimistic edit can show.
  const gate = Promise.withResolvers()
  await page.route('**/api/issues/*', route => gate.promise.then(() => route.continue()), { times: 1 })
  const timing = await timeButton(page, 'vote')
  deepEqual(timing.rows, linesOf(issues), `What ${name} paints after the click`)
  gate.resolve()
  await ask(page, 'probe.settled.then(() => {})')
  await check()
  return timing
}

/** Returns what gives each entrant's median of one of the sample's figures. */
async function measure(entrants, sample) {
  const samples = await everyTurn(entrants, WARM_UP_ROUNDS + ROUNDS, sample)
  return figure => samples.map(own => median(own.slice(WARM_UP_ROUNDS).map(each => each[figure])))
}

export async function browser(report, { only }) {
  const builds = ISSUES.filter(({ library }) => !only || only.includes(library))
  const titles = builds.map(({ library }) => titleOf(library))
  const rows = []

  function record(work, values, factor) {
    rows.push([work, ...values.map(number)])
    const [ours, ...peers] = values
    if (!factor || !peers.length) return
    const best = Math.min(...peers)
    const measured = `${number(ours / best)}× (${titles[1 + peers.indexOf(best)]})`
    const target = `at most ${factor}× the fastest peer's time`
    report.target(`In Chromium: ${work}`, target, measured, ours / best <= factor)
  }

  await buildSite(builds)
  const chromium = await launchChromium()
  try {
    await withServers(builds, 1000, async (entrants) => {
      const hydration = await measure(entrants, entrant => hydrate(chromium, entrant))
      record('Hydrate 1,000 rows, from the page\'s first byte, ms', hydration('sinceFirstByte'))
    })
    await withServers(builds, 5000, async (entrants) => {
      const tabs = []
      for (const entrant of entrants) tabs.push(await open(chromium, entrant))
      const refetches = await measure(tabs, refetch)
      const edits = await measure(tabs, edit)
      record('Optimistic edit in 5,000 sorted rows, click to paint, ms', edits('paint'), 1)
      record('The same, until the DOM has changed, ms', edits('script'))
      record('The same, rows rendered', edits('renders'))
      record('Refetch of 5,000 unchanged rows, click to paint, ms', refetches('paint'), 1)
      record('The same, until it has settled, ms', refetches('script'))
      record('The same, rows rendered', refetches('renders'))
    })
    report.table([`In Chromium ${chromium.version()}`, ...titles], rows)
  }
  finally {
    await chromium.close()
  }
}
