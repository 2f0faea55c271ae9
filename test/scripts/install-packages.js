// Runs on a fresh clone, and so on Node 20 with no dependencies. Whatever follows it in an npm script finds Node 22
// in node_modules/.bin, which npm puts on PATH before the folder exists.
import { spawnSync } from 'node:child_process'
import { existsSync, readFileSync } from 'node:fs'

const readJson = path => JSON.parse(readFileSync(path, 'utf8'))

function isInstalled([path, { version, optional }]) {
  const manifest = `${path}/package.json`
  return !path || optional || (existsSync(manifest) && readJson(manifest).version === version)
}

if (!existsSync('node_modules/.bin') || !Object.entries(readJson('package-lock.json').packages).every(isInstalled)) {
  console.log('Installing the dependencies. Engine warnings are expected: the scripts run on the Node 22 that is among them.')
  // `npm ci` would delete the Node that runs this.
  const command = existsSync('node_modules/.bin') ? 'install --no-save' : 'ci'
  process.exitCode = spawnSync(`npm ${command} --include=dev --no-audit --no-fund`, { shell: true, stdio: 'inherit' }).status ?? 1
}
