import { execFile } from 'node:child_process'
import { rmSync } from 'node:fs'
import { cp, mkdir, mkdtemp, readFile, realpath, rename, rm, symlink, writeFile } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { promisify } from 'node:util'
import { fixture, shellEnv } from './nuxt.ts'

export const CHECKOUT = fileURLToPath(new URL('../..', import.meta.url))

/** Runs a command to its end, and returns what it printed. */
export async function run(cwd, command, ...args) {
  try {
    const { stdout, stderr } = await promisify(execFile)(command, args, { cwd, env: shellEnv(), maxBuffer: Infinity })
    return stdout + stderr
  }
  catch (cause) {
    throw new Error(`${cause.message}\n${cause.stdout}`, { cause })
  }
}

async function install(folder, dependencies, ...flags) {
  await writeFile(join(folder, 'package.json'), JSON.stringify({ private: true, type: 'module', dependencies }))
  await run(folder, 'npm', 'install', '--prefer-offline', '--ignore-scripts', '--no-audit', '--no-fund', ...flags)
}

/** Packs a copy, so that the build leaves the checkout alone. */
async function pack(root) {
  const folder = join(root, 'package')
  await rm(folder, { recursive: true, force: true })
  for (const name of ['src', 'package.json', 'tsconfig.json', 'LICENSE']) await cp(join(CHECKOUT, name), join(folder, name), { recursive: true })
  await symlink(join(CHECKOUT, 'node_modules'), join(folder, 'node_modules'), 'junction')
  await run(folder, 'npm', 'pack')
  const { name, version } = JSON.parse(await readFile(join(folder, 'package.json')))
  await rename(join(folder, `${name}-${version}.tgz`), join(root, 'package.tgz'))
}

/** Installs the lockfile's versions, unless the environment names others. */
async function installNuxt(root) {
  const { TEST_NUXT: nuxt, TEST_ZOD: zod } = process.env
  const { devDependencies: locked } = JSON.parse(await readFile(join(CHECKOUT, 'package.json')))
  if (!nuxt) await cp(join(CHECKOUT, 'package-lock.json'), join(root, 'package-lock.json'))
  await install(root, { nuxt: nuxt ?? locked.nuxt, zod: zod ?? locked.zod })
}

/** The fixtures share the one Nuxt above them. Each installs the tarball for itself, in the folder `within`. */
async function setUpFixture(root, name, within, packageName) {
  const folder = join(root, name)
  await rm(folder, { recursive: true, force: true })
  await cp(fixture(name), folder, { recursive: true })
  await install(join(folder, within), { [packageName]: `file:${join(root, 'package.tgz')}` }, '--legacy-peer-deps')
  return command => run(folder, process.execPath, nuxtIn(root), command)
}

export const nuxtIn = root => join(root, 'node_modules/nuxt/bin/nuxt.mjs')

async function buildSite(root) {
  const nuxt = await setUpFixture(root, 'site', '.', 'nuxt-shapestore')
  await nuxt('build')
}

async function buildLayered(root) {
  const nuxt = await setUpFixture(root, 'layered', 'base', 'data-layer')
  await nuxt('generate')
  await rename(join(root, 'layered/.output/public'), join(root, 'layered/.generated'))
  await nuxt('build')
}

/** Vitest's global setup: builds the fixtures outside the checkout, from the `npm pack` tarball. `TEST_FOLDER` keeps them. */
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
