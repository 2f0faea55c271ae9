import { execFile } from 'node:child_process'
import { rmSync } from 'node:fs'
import { cp, mkdir, mkdtemp, readFile, realpath, rename, rm, symlink, writeFile } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { promisify } from 'node:util'
import { fixture, shellEnv } from './nuxt.ts'

export const CHECKOUT = fileURLToPath(new URL('../..', import.meta.url))

/** `npm run test:compat` sets these, to run the same tests on other versions and hosts. */
const { TEST_NUXT, TEST_ZOD, TEST_NITRO, TEST_HOST } = process.env

export const ON_CLOUDFLARE = TEST_HOST === 'cloudflare'
export const ON_NITRO_3 = !!TEST_NITRO

async function runWith(env, cwd, command, args) {
  try {
    const options = { cwd, env: shellEnv(env), maxBuffer: Infinity }
    const { stdout, stderr } = await promisify(execFile)(command, args, options)
    return stdout + stderr
  }
  catch (cause) {
    throw new Error(`${cause.message}\n${cause.stdout}`, { cause })
  }
}

/** Runs a command to its end, and returns what it printed. */
export const run = (cwd, command, ...args) => runWith({}, cwd, command, args)

function writeManifest(folder, dependencies) {
  return writeFile(join(folder, 'package.json'), JSON.stringify({ private: true, type: 'module', dependencies }))
}

async function install(folder, dependencies, ...flags) {
  await writeManifest(folder, dependencies)
  await run(folder, 'npm', 'install', '--prefer-offline', '--ignore-scripts', '--no-audit', '--no-fund', ...flags)
}

/** Packs a copy, so that the build leaves the checkout alone. */
export async function pack(root) {
  const folder = join(root, 'package')
  await rm(folder, { recursive: true, force: true })
  for (const name of ['src', 'package.json', 'tsconfig.json', 'LICENSE']) {
    await cp(join(CHECKOUT, name), join(folder, name), { recursive: true })
  }
  await symlink(join(CHECKOUT, 'node_modules'), join(folder, 'node_modules'), 'junction')
  await run(folder, 'npm', 'pack')
  const { name, version } = JSON.parse(await readFile(join(folder, 'package.json')))
  await rename(join(folder, `${name}-${version}.tgz`), join(root, 'package.tgz'))
}

/** Installs the lockfile's versions, unless the environment names others. */
async function installNuxt(root) {
  const { devDependencies: locked } = JSON.parse(await readFile(join(CHECKOUT, 'package.json')))
  if (!TEST_NUXT) await cp(join(CHECKOUT, 'package-lock.json'), join(root, 'package-lock.json'))
  const miniflare = ON_CLOUDFLARE ? '5' : undefined
  await install(root, { nuxt: TEST_NUXT ?? locked.nuxt, zod: TEST_ZOD ?? locked.zod, nitro: TEST_NITRO, miniflare })
}

export const nuxtIn = root => join(root, 'node_modules/nuxt/bin/nuxt.mjs')

/** The apps share the one Nuxt above them. Each installs the tarball for itself, in the folder `within`. */
async function installTarball(root, folder, { within = '.', as = 'nuxt-shapestore' } = {}) {
  await install(join(folder, within), { [as]: `file:${join(root, 'package.tgz')}` }, '--legacy-peer-deps')
  // Nuxt switches to Nitro 3 when the app itself depends on it.
  if (ON_NITRO_3) await writeManifest(folder, { nitro: TEST_NITRO })
}

async function setUpFixture(root, name, { from = name, ...placing } = {}) {
  const folder = join(root, name)
  await rm(folder, { recursive: true, force: true })
  await cp(fixture(from), folder, { recursive: true })
  await installTarball(root, folder, placing)
  return folder
}

/** Leaves a server at `.output/server/index.mjs`, whatever the host, and what the build printed in `build.log`. */
async function build(root, folder, env = {}) {
  const preset = ON_CLOUDFLARE ? ['--preset', 'cloudflare_module'] : []
  const log = await runWith(env, folder, process.execPath, [nuxtIn(root), 'build', ...preset])
  await writeFile(join(folder, 'build.log'), log)
  if (!ON_CLOUDFLARE) return
  await rename(join(folder, '.output/server'), join(folder, '.output/worker'))
  await cp(join(CHECKOUT, 'test/support/miniflare.js'), join(folder, '.output/server/index.mjs'))
}

/** Builds an app of these `[path, text]` files. Of two with one path, the later counts. */
export async function buildFromFiles(root, name, files) {
  const folder = join(root, name)
  await rm(folder, { recursive: true, force: true })
  for (const [path, text] of files) {
    await mkdir(dirname(join(folder, path)), { recursive: true })
    await writeFile(join(folder, path), text)
  }
  await installTarball(root, folder)
  await build(root, folder)
}

async function buildSite(root) {
  await build(root, await setUpFixture(root, 'site'))
  if (!ON_CLOUDFLARE) return
  await build(root, await setUpFixture(root, 'bare-worker', { from: 'site' }), { WITHOUT_NODE_COMPAT: 'yes' })
}

async function buildLayered(root) {
  const folder = await setUpFixture(root, 'layered', { within: 'base', as: 'data-layer' })
  await run(folder, process.execPath, nuxtIn(root), 'generate')
  await rename(join(folder, '.output/public'), join(folder, '.generated'))
  await build(root, folder)
}

/** Vitest's global setup: builds the fixtures in a temporary folder, or in `TEST_FOLDER`, from the packed tarball. */
export async function setup(project) {
  const kept = process.env.TEST_FOLDER
  if (kept) await mkdir(kept, { recursive: true })
  const root = await realpath(kept ?? await mkdtemp(join(tmpdir(), 'nuxt-shapestore-')))
  // Also after a build that failed.
  if (!kept) process.once('exit', () => rmSync(root, { recursive: true, force: true }))
  await Promise.all([pack(root), installNuxt(root)])
  await Promise.all([buildSite(root), buildLayered(root)])
  project.provide('root', root)
}
