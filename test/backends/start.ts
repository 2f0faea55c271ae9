import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { setTimeout as pause } from 'node:timers/promises'
import { freePort } from '../support/port.js'

const PATIENCE = 90_000

const file = name => join(import.meta.dirname, 'servers', name)

// Debian's packages are there for Debian's own interpreters, which need not be the first on PATH.
const COMMANDS = {
  django: () => ['/usr/bin/python3', file('django_tasks.py')],
  fastapi: () => ['/usr/bin/python3', file('fastapi_tasks.py')],
  laravel: port => ['/usr/bin/php', '-S', `127.0.0.1:${port}`, file('laravel.php')],
  rails: port => ['/usr/bin/puma', '--bind', `tcp://127.0.0.1:${port}`, '--threads', '1:1', file('rails.ru')],
  feathers: () => [process.execPath, file('feathers.js')],
  fortune: () => [process.execPath, file('fortune.js')],
}

/** Starts a framework's server on loopback, in an empty folder of its own. */
export async function start(framework) {
  const port = await freePort()
  const url = `http://127.0.0.1:${port}`
  const cwd = mkdtempSync(join(tmpdir(), `shapestore-${framework}-`))
  const [command, ...args] = COMMANDS[framework](port)
  const env = { ...process.env, PORT: String(port), RAILS_ENV: 'development' }
  const child = spawn(command, args, { cwd, env, stdio: ['ignore', 'pipe', 'pipe'] })
  let output = ''
  let ended = false
  for (const stream of [child.stdout, child.stderr]) stream.on('data', chunk => output += chunk)
  const closed = once(child, 'close').catch(error => output += error.message).finally(() => ended = true)

  async function stop() {
    child.kill('SIGKILL')
    await closed
    rmSync(cwd, { recursive: true, force: true })
  }

  async function ask(path, init) {
    const response = await fetch(url + path, { headers: { 'content-type': 'application/json' }, ...init })
    if (response.ok) return response
    throw new Error(`${framework} answered ${path} with ${response.status}.\n${output.slice(-4000)}`)
  }

  const deadline = Date.now() + PATIENCE
  while (!await fetch(`${url}/held`).then(() => true, () => false)) {
    if (ended || Date.now() > deadline) {
      await stop()
      throw new Error(`${framework} did not start. \`npm run test:backends\` installs what it needs.\n${output}`)
    }
    await pause(100)
  }

  return {
    url,
    stop,
    /** The rows in the server's own storage, with snake_case names. */
    held: async () => (await ask('/held')).json(),
    /** Replaces them. */
    reset: rows => ask('/held', { method: 'PUT', body: JSON.stringify(rows) }),
    /** Opens a session, and gives its cookies as a `Cookie` header. */
    login: async () => (await ask('/login')).headers.getSetCookie().map(cookie => cookie.split(';')[0]).join('; '),
  }
}
