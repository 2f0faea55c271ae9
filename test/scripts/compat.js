// The checks that are too slow for CI. Arguments pick some of them by name: npm run test:compat -- git nuxt-3
import { spawnSync } from 'node:child_process'

// The snapshot and the linters of the tarball do not depend on Nuxt's version.
const PACKED = '--project packed --testNamePattern "^(?!the tarball)"'

const CHECKS = {
  'nuxt-3': [PACKED, { TEST_NUXT: '~3.21', TEST_ZOD: '4.3.0' }],
  'nuxt-4.4': [PACKED, { TEST_NUXT: '~4.4', TEST_ZOD: '4' }],
  'nuxt-4': [PACKED, { TEST_NUXT: '4', TEST_ZOD: '4' }],
  'git': ['--config test/compat/vitest.config.ts'],
}

const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(CHECKS)
const unknown = names.find(name => !Object.hasOwn(CHECKS, name))
if (unknown) throw new Error(`There is no check "${unknown}". The checks are ${Object.keys(CHECKS).join(', ')}.`)

const results = names.map((name) => {
  const [args, env] = CHECKS[name]
  console.log(`\nChecking ${name}`)
  return { name, passed: spawnSync(`vitest run ${args}`, { shell: true, stdio: 'inherit', env: { ...process.env, ...env } }).status === 0 }
})
console.table(results)
process.exitCode = results.every(({ passed }) => passed) ? 0 : 1
