import { execSync } from 'node:child_process'
import { existsSync, readFileSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import { build } from 'esbuild'

export const here = path => fileURLToPath(new URL(path, import.meta.url))

const manifest = directory => JSON.parse(readFileSync(here(`${directory}/package.json`), 'utf8'))
const { dependencies: PEERS, devDependencies: TOOLS } = manifest('.')

export const WORKER = here('.output/worker.js')

export const versions = () => Object.entries({
  'nuxt-shapestore': manifest('../..').version,
  ...Object.fromEntries(['vue', 'zod', 'nuxt', 'typescript'].map(name => [name, manifest(`../../node_modules/${name}`).version])),
  ...PEERS,
})

export function installPeers() {
  const installed = ([name, version]) => existsSync(here(`node_modules/${name}`)) && manifest(`node_modules/${name}`).version === version
  if (!Object.entries({ ...PEERS, ...TOOLS }).every(installed)) execSync('npm ci --include=dev --ignore-scripts --no-audit --no-fund', { cwd: here('.'), stdio: ['ignore', 2, 2] })
}

/** Bundles every contender as a browser's production build would, but unminified, so that a profile has names. */
export async function bundleWorker() {
  const { metafile } = await build({
    entryPoints: [here('worker.js')],
    outfile: WORKER,
    bundle: true,
    format: 'esm',
    target: 'es2022',
    external: ['node:*'],
    alias: { 'nuxt-shapestore/runtime': here('../../src/runtime/index.ts'), 'nuxt-shapestore/testing': here('../../src/runtime/testing/index.ts') },
    define: { 'import.meta.dev': 'false', 'process.env.NODE_ENV': '"production"', '__VUE_OPTIONS_API__': 'true', '__VUE_PROD_DEVTOOLS__': 'false', '__VUE_PROD_HYDRATION_MISMATCH_DETAILS__': 'false' },
    metafile: true,
  })
  for (const core of ['@vue/reactivity/dist/', 'zod/v4/core/core.']) {
    const copies = Object.keys(metafile.inputs).filter(file => file.includes(core))
    if (copies.length !== 1) throw new Error(`The contenders must share one copy of ${core}, but the bundle has: ${copies.join(', ')}`)
  }
}
