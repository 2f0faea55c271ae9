import { execFile, spawn } from 'node:child_process'
import { once } from 'node:events'
import { fileURLToPath } from 'node:url'
import { promisify } from 'node:util'
import { freePort } from './port.js'

const NUXT = fileURLToPath(new URL('../../node_modules/nuxt/bin/nuxt.mjs', import.meta.url))

export const fixture = name => fileURLToPath(new URL(`../fixtures/${name}`, import.meta.url))

/** The environment of a user's shell: Vitest's own variables would put Nuxt into test mode. */
export const shellEnv = (more = {}) => ({
  ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^(?:VITEST|TEST$|NODE_ENV$|MODE$|DEV$|PROD$|SSR$|BASE_URL$)/.test(name))),
  NUXT_TELEMETRY_DISABLED: '1',
  NO_COLOR: '1',
  ...more,
})

/** Runs a Nuxt command to its end, and returns what it printed. */
export async function nuxt(cwd, args, env?) {
  const { stdout, stderr } = await promisify(execFile)(process.execPath, [NUXT, ...args], { cwd, env: shellEnv(env) })
  return stdout + stderr
}

/** Starts a Node server on loopback, and waits until it has printed its port. */
export async function start(cwd, args = ['.output/server/index.mjs'], env?) {
  const port = await freePort()
  const child = spawn(process.execPath, args, { cwd, env: shellEnv({ HOST: '127.0.0.1', PORT: port, ...env }) })
  const exited = once(child, 'exit')
  let output = ''
  await new Promise((resolve, reject) => {
    for (const stream of [child.stdout, child.stderr]) stream.on('data', chunk => (output += chunk).includes(`:${port}`) && resolve())
    exited.then(() => reject(new Error(`The server ended before it listened:\n${output}`)))
  })
  return { url: `http://127.0.0.1:${port}`, output: () => output, stop: () => (child.kill(), exited) }
}

export const startDev = (cwd, env?) => start(cwd, [NUXT, 'dev', '--no-fork'], env)
