// The checks that are too slow for CI. Arguments pick some of them by name: npm run test:compat -- git nuxt-3
import { spawnSync } from 'node:child_process'

// The snapshot and the linters of the tarball do not depend on Nuxt's version.
const PACKED = '--project packed --testNamePattern "^(?!the tarball)"'
// These two files are about the build, and not about where it runs.
const DEPLOYED = `${PACKED} --exclude "**/{module,package}.test.ts"`

// The release that npm tags as the latest is older than Nuxt needs.
const NITRO_3 = { TEST_NUXT: '4', TEST_NITRO: '3.0.261103-rc' }

const CHECKS = {
  'nuxt-3': [PACKED, { TEST_NUXT: '~3.21', TEST_ZOD: '4.3.0' }],
  'nuxt-4.4': [PACKED, { TEST_NUXT: '~4.4', TEST_ZOD: '4' }],
  'nuxt-4': [PACKED, { TEST_NUXT: '4', TEST_ZOD: '4' }],
  'nitro-3': [PACKED, NITRO_3],
  'cloudflare': [DEPLOYED, { TEST_HOST: 'cloudflare' }],
  'cloudflare-nitro-3': [DEPLOYED, { ...NITRO_3, TEST_HOST: 'cloudflare' }],
  'git': ['--config test/compat/vitest.config.ts'],
}

const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(CHECKS)
const unknown = names.find(name => !Object.hasOwn(CHECKS, name))
if (unknown) throw new Error(`There is no check "${unknown}". The checks are ${Object.keys(CHECKS).join(', ')}.`)

const results = names.map((name) => {
  const [args, env] = CHECKS[name]
  console.log(`\nChecking ${name}`)
  const { status } = spawnSync(`vitest run ${args}`, { shell: true, stdio: 'inherit', env: { ...process.env, ...env } })
  return { name, passed: status === 0 }
})
console.table(results)
process.exitCode = results.every(({ passed }) => passed) ? 0 : 1
