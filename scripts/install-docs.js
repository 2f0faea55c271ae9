// Installs VitePress into docs/, apart from the other packages. It needs none of those, and runs on Node 20.
import { spawnSync } from 'node:child_process'
import { existsSync, readFileSync } from 'node:fs'

const readJson = path => JSON.parse(readFileSync(path, 'utf8'))

function isInstalled([path, { version, optional }]) {
  const manifest = `docs/${path}/package.json`
  return !path || optional || (existsSync(manifest) && readJson(manifest).version === version)
}

if (!Object.entries(readJson('docs/package-lock.json').packages).every(isInstalled)) {
  console.log('Installing VitePress into docs.')
  const command = 'npm ci --ignore-scripts --include=dev --no-audit --no-fund --loglevel=error'
  process.exitCode = spawnSync(command, { cwd: 'docs', shell: true, stdio: 'inherit' }).status ?? 1
}
