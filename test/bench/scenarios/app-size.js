import { deepEqual, equal } from 'node:assert/strict'
import { expect } from '@playwright/test'
import { launchChromium } from '../../support/chromium.js'
import { buildSite, serve } from '../build-site.js'
import { titleOf } from '../report.js'
import { BASELINE, BOOKS, NO_STORE } from '../site/builds.js'
import { originsIn, scriptsIn, weigh, weighByOrigin } from '../weigh.js'

/** In kB, by the Zod that the shape is written with. */
const TARGETS = { 'shape()': 82, 'zod/mini': 57 }
const NO_STORE_TARGET = 8
const SMALLEST_LISTED = 50

const kB = (bytes, digits = 1) => (bytes / 1000).toFixed(digits)
const describe = ({ library, zod }) => `${titleOf(library)}, ${zod ? `with \`${zod}\`` : 'with no validation'}`

/**
 * Returns the build with the `scripts` that its page loads up front. A figure counts only for a page that works with
 * those alone, and that has Zod in it just if its label says so.
 */
async function verified(browser, build) {
  const { url, stop } = await serve(build)
  const page = await browser.newPage()
  try {
    const html = await (await fetch(url)).text()
    deepEqual(html.match(/\w+(?= <button)/g), ['Dune', 'Emma'], `What ${build.name} renders on the server`)
    const loaded = { ...build, scripts: scriptsIn(html) }
    const hasZod = [...originsIn(loaded)].some(origin => origin.startsWith('zod/'))
    equal(hasZod, !!build.zod, `Whether ${build.name} has Zod`)

    const isOtherScript = ({ pathname }) => pathname.endsWith('.js') && !loaded.scripts.includes(pathname)
    await page.route(isOtherScript, route => route.abort())
    await page.goto(url)
    await page.waitForFunction(() => window.useNuxtApp?.().isHydrating === false)
    await page.getByRole('button').first().click()
    await expect(page.locator('p'), build.name).toHaveText(['', 'Emma Delete'], { timeout: 30_000 })
    return loaded
  }
  finally {
    await Promise.all([page.close(), stop()])
  }
}

const folderOf = origin => /^(?:zod|src\/runtime\/\w+)(?=\/)/.exec(origin)?.[0] ?? origin

function reportOrigins(report, baseline, build, unit, groupOf) {
  const [base, own] = [baseline, build].map(each => weighByOrigin(each, groupOf))
  const added = [...own].map(([origin, { minified, saved }]) => ({
    origin,
    minified: minified - (base.get(origin)?.minified ?? 0),
    saved: saved - (base.get(origin)?.saved ?? 0),
  }))
  const listed = added.filter(({ minified }) => minified >= SMALLEST_LISTED)
  listed.sort((left, right) => right.saved - left.saved)
  report.table(
    [`${describe(build)}, by ${unit}`, 'Minified, kB', 'Gzipped kB that would go with it'],
    listed.map(({ origin, minified, saved }) => [origin, kB(minified, 2), kB(saved, 2)]),
  )
}

/** What the README's example adds to a Nuxt app whose page has the same markup and fetches nothing. */
export async function appSize(report, { only, profile }) {
  const wanted = [BASELINE, NO_STORE, ...BOOKS.filter(({ library }) => !only || only.includes(library))]
  await buildSite(wanted)
  const browser = await launchChromium()
  const loaded = []
  try {
    for (const build of wanted) loaded.push(await verified(browser, build))
  }
  finally {
    await browser.close()
  }

  const [baseline, noStore, ...builds] = loaded
  const addedBy = build => weigh(build) - weigh(baseline)
  const line = (title, build) => [title, kB(addedBy(build)), kB(weigh(build))]
  const judge = (work, build, target) =>
    report.target(work, `at most ${target} kB gzipped`, `${kB(addedBy(build))} kB`, addedBy(build) <= target * 1000)

  report.table(['The README\'s page in a Nuxt build', 'Adds, kB gzipped', 'All that it loads up front, kB gzipped'], [
    ['No library, and no request', '–', kB(weigh(baseline))],
    line('The same, in an app whose other page has a store', noStore),
    ...builds.map(build => line(describe(build), build)),
  ])
  judge('Added to a page with no store', noStore, NO_STORE_TARGET)
  for (const build of builds.filter(({ zod }) => TARGETS[zod])) {
    judge(`Added to the README's page, with \`${build.zod}\``, build, TARGETS[build.zod])
    if (!profile) continue
    reportOrigins(report, baseline, build, 'folder', folderOf)
    reportOrigins(report, baseline, build, 'file')
  }
}
