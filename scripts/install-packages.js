// Runs on a fresh clone, and so on Node 20 with no dependencies. It installs Node 22 among them.
// Follow it with `npm run`, never with `node`: the shell remembers where it found the first one.
import { spawnSync } from 'node:child_process'
import { existsSync, readFileSync } from 'node:fs'

const readJson = path => JSON.parse(readFileSync(path, 'utf8'))

function isInstalled([path, { version, optional }]) {
  const manifest = `${path}/package.json`
  return !path || optional || (existsSync(manifest) && readJson(manifest).version === version)
}

function npm(command) {
  // npm would warn of each package that needs a later Node than this one, on which none of them will run.
  const { status } = spawnSync(`npm ${command} --loglevel=error`, { shell: true, stdio: 'inherit' })
  if (status !== 0) process.exit(status ?? 1)
}

const isFresh = !existsSync('node_modules/.bin')
if (isFresh || !Object.entries(readJson('package-lock.json').packages).every(isInstalled)) {
  console.log('Installing the dependencies. This takes a minute or two.')
  // A second `npm ci` would delete the Node that runs this. The scripts would build `dist`, which nothing here reads.
  npm(`${isFresh ? 'ci' : 'install --no-save'} --ignore-scripts --include=dev --no-audit --no-fund`)
}

// The one install script that is needed: it fetches the binary for this platform.
if (!existsSync('node_modules/.bin/node')) npm('rebuild node')
