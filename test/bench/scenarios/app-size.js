import { deepEqual, equal } from 'node:assert/strict'
import { expect } from '@playwright/test'
import { launchChromium } from '../../support/chromium.js'
import { buildSite, serve } from '../build-site.js'
import { titleOf } from '../report.js'
import { BASELINE, BOOKS } from '../site/builds.js'
import { originsIn, weigh, weighByOrigin } from '../weigh.js'

/** In kB, by the Zod that the shape is written with. */
const TARGETS = { 'zod': 62, 'zod/mini': 38 }
const SMALLEST_LISTED = 50

const kB = (bytes, digits = 1) => (bytes / 1000).toFixed(digits)
const describe = ({ library, zod }) => `${titleOf(library)}, ${zod ? `with \`${zod}\`` : 'with no validation'}`

/** A figure counts only for a page that works, and that has Zod in it just if its label says so. */
async function verify(browser, build) {
  const hasZod = [...originsIn(build)].some(origin => origin.startsWith('zod/'))
  equal(hasZod, !!build.zod, `Whether ${build.name} has Zod`)

  const { url, stop } = await serve(build)
  const page = await browser.newPage()
  try {
    const html = await (await page.goto(url)).text()
    deepEqual(html.match(/\w+(?= <button)/g), ['Dune', 'Emma'], `What ${build.name} renders on the server`)
    await page.waitForFunction(() => window.useNuxtApp?.().isHydrating === false)
    await page.getByRole('button').first().click()
    await expect(page.locator('p'), build.name).toHaveText(['', 'Emma Delete'], { timeout: 30_000 })
  }
  finally {
    await Promise.all([page.close(), stop()])
  }
}

const folderOf = origin => /^(?:zod|src\/runtime\/\w+)(?=\/)/.exec(origin)?.[0] ?? origin

function reportOrigins(report, build, unit, groupOf) {
  const [base, own] = [BASELINE, build].map(each => weighByOrigin(each, groupOf))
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
  const builds = BOOKS.filter(({ library }) => !only || only.includes(library))
  await buildSite([BASELINE, ...builds])
  const browser = await launchChromium()
  try {
    for (const build of [BASELINE, ...builds]) await verify(browser, build)
  }
  finally {
    await browser.close()
  }

  const base = weigh(BASELINE)
  const addedBy = build => weigh(build) - base
  const rows = builds.map(build => [describe(build), kB(addedBy(build)), kB(weigh(build))])
  report.table(
    ['The README\'s page in a Nuxt build', 'Adds, kB gzipped', 'All client JavaScript, kB gzipped'],
    [['No library, and no request', '–', kB(base)], ...rows],
  )
  for (const build of builds.filter(({ library }) => library === 'shapestore')) {
    const target = TARGETS[build.zod]
    const added = addedBy(build)
    const work = `Added to a Nuxt build, with \`${build.zod}\``
    report.target(work, `at most ${target} kB gzipped`, `${kB(added)} kB`, added <= target * 1000)
    if (!profile) continue
    reportOrigins(report, build, 'folder', folderOf)
    reportOrigins(report, build, 'file')
  }
}
