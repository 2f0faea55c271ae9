import { setTimeout } from 'node:timers/promises'
import { serve } from './build-site.js'
import { createIssues } from './data.js'

const PATIENCE = 60_000

/** A page that never shows the change would leave the probe waiting. */
export async function ask(page, question) {
  const overdue = setTimeout(PATIENCE, undefined, { ref: false }).then(() => {
    throw new Error(`The page did not answer ${question}`)
  })
  return Promise.race([page.evaluate(question), overdue])
}

/** A real click, with none of Playwright's own checks running beside it. `expectation` starts the page's probe. */
export async function timeClick(page, selector, expectation) {
  const { x, y, width, height } = await page.locator(selector).boundingBox()
  await page.evaluate(expectation)
  await page.mouse.click(x + width / 2, y + height / 2)
  return ask(page, 'probe.timing')
}

/** Serves each build with this many rows while `work` runs. */
export async function withServers(builds, rows, work) {
  const entrants = []
  try {
    for (const build of builds) {
      const server = await serve(build, { ROWS: rows })
      entrants.push({ ...build, ...server, issues: createIssues(rows) })
    }
    await work(entrants)
  }
  finally {
    await Promise.all(entrants.map(({ stop }) => stop()))
  }
}
