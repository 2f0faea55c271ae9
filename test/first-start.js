// Does what a newcomer does: `npm start` in a copy with nothing installed, on the machine's own Node.
// It imports no package, so that it runs on a fresh clone too.
import { deepEqual, equal, ok } from 'node:assert/strict'
import { execFileSync, spawn } from 'node:child_process'
import { once } from 'node:events'
import { cpSync, existsSync, mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { delimiter, join } from 'node:path'
import { setTimeout } from 'node:timers/promises'
import { freePort } from './support/port.js'

const NEWEST_ISSUE = 'Checkout forgets the coupon after signing in'
const PATIENCE = 15 * 60_000

function copyCheckout() {
  const folder = mkdtempSync(join(tmpdir(), 'nuxt-shapestore-'))
  const listed = execFileSync('git', ['ls-files', '-z', '--cached', '--others', '--exclude-standard'])
  for (const file of String(listed).split('\0').filter(existsSync)) cpSync(file, join(folder, file))
  return folder
}

/** Without what `npm run` adds, the checkout's Node 22 above all. */
function newcomersEnv() {
  const inherited = Object.entries(process.env).filter(([name]) => !/^(?:NODE$|npm_(?!config_))/.test(name))
  const PATH = process.env.PATH.split(delimiter).filter(folder => !folder.includes('node_modules')).join(delimiter)
  return { ...Object.fromEntries(inherited), PATH, NO_COLOR: '1' }
}

/** The first answer that is not Nuxt's loading screen. */
async function firstPage(url, signal) {
  while (true) {
    const reply = await fetch(url, { signal, headers: { accept: 'text/html' } }).catch(() => undefined)
    if (reply && reply.status !== 503) return { status: reply.status, html: await reply.text() }
    await setTimeout(500, undefined, { signal })
  }
}

const folder = copyCheckout()
const port = await freePort()
const args = ['start', '--', '--host', '127.0.0.1', '--port', String(port)]
// A process group of its own, so that npm, its shells and Nuxt can be stopped together.
const npm = spawn('npm', args, { cwd: folder, env: newcomersEnv(), detached: true, stdio: ['ignore', 'pipe', 'pipe'] })
const closed = once(npm, 'close')
const ended = new AbortController()
npm.once('exit', () => ended.abort(new Error('npm start ended before it served a page.')))
for (const name of ['SIGINT', 'SIGTERM']) process.once(name, () => ended.abort(new Error('Interrupted.')))
setTimeout(PATIENCE, undefined, { ref: false }).then(() => ended.abort(new Error('npm start served no page.')))

let output = ''
for (const stream of [npm.stdout, npm.stderr]) {
  stream.on('data', (chunk) => {
    output += chunk
  })
}

try {
  const { status, html } = await firstPage(`http://127.0.0.1:${port}`, ended.signal)
  equal(status, 200)
  ok(html.includes(`>${NEWEST_ISSUE}</a>`), 'The page does not list the newest issue.')
  deepEqual(output.split('\n').filter(line => /\bwarn(?:ing)?\b(?!=)|\berror\b|[a-z]Warning:/i.test(line)), [])
}
finally {
  if (npm.exitCode === null) process.kill(-npm.pid)
  await closed
  console.log(output)
  rmSync(folder, { recursive: true, force: true })
}
console.log('The first `npm start` served the playground with its rows, and with no warning.')
