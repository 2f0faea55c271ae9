import { createHash } from 'node:crypto'
import { existsSync, globSync, readFileSync, writeFileSync } from 'node:fs'
import { availableParallelism } from 'node:os'
import { nuxt, start } from '../support/nuxt.ts'
import { here, versions } from './prepare.js'

export const outputOf = ({ name }) => here(`.output/builds/${name}`)

const stampOf = build => `${outputOf(build)}/inputs.sha256`

/** Of everything that a build is made from. A peer's does not depend on the module's source. */
function fingerprint({ library }) {
  const patterns = ['data.js', 'package-lock.json', 'site/*.{js,ts}', 'site/{app,server}/**/*.*']
  if (library === 'shapestore') patterns.push('../../src/**/*.*', '../../package-lock.json')
  const hash = createHash('sha256').update(JSON.stringify(versions()))
  for (const file of globSync(patterns, { cwd: here('.') }).sort()) hash.update(file).update(readFileSync(here(file)))
  return hash.digest('hex')
}

function isCurrent(build) {
  return existsSync(stampOf(build)) && readFileSync(stampOf(build), 'utf8') === fingerprint(build)
}

/** Makes those of the builds of `site/` that are missing or out of date. */
export async function buildSite(builds) {
  const queue = builds.filter(build => !isCurrent(build))
  async function work() {
    while (queue.length) {
      const build = queue.shift()
      const inputs = fingerprint(build)
      console.error(`Building ${build.name}`)
      await nuxt(here('site'), ['build'], { BENCH_BUILD: build.name })
      writeFileSync(stampOf(build), inputs)
    }
  }
  await Promise.all(Array.from({ length: Math.min(availableParallelism(), 4) }, work))
}

export function serve(build, env) {
  const production = { NODE_ENV: 'production', NITRO_SHUTDOWN_DISABLED: 'true' }
  return start(outputOf(build), ['server/index.mjs'], { ...production, ...env })
}
