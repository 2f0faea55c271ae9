// Installs the six frameworks that `npm run test:backends` starts. It does nothing where they are there already.
import { spawnSync } from 'node:child_process'
import { existsSync, readFileSync } from 'node:fs'

const FOLDER = 'test/backends'
const DEBIAN_PACKAGES = [
  'python3-djangorestframework', 'python3-django-filters',
  'python3-fastapi', 'python3-uvicorn',
  'php-cli', 'php-laravel-framework', 'php-sqlite3',
  'ruby-railties', 'ruby-activerecord', 'ruby-sqlite3', 'ruby-kaminari', 'ruby-api-pagination', 'puma',
]

// `sudo -n` fails rather than wait for a password.
const AS_ROOT = process.getuid?.() === 0 ? [] : ['sudo', '-n']
const APT = [...AS_ROOT, 'env', 'DEBIAN_FRONTEND=noninteractive', 'apt-get', '-qq']

const readJson = path => JSON.parse(readFileSync(path, 'utf8'))

function succeeds([command, ...args], cwd) {
  return spawnSync(command, args, { cwd, stdio: ['ignore', 'inherit', 'inherit'], timeout: 15 * 60_000 }).status === 0
}

function fail(message) {
  console.error(message)
  process.exit(1)
}

function installDebianPackages() {
  const query = spawnSync('dpkg-query', ['--show', '--showformat=${Package} ${db:Status-Status}\n', ...DEBIAN_PACKAGES])
  if (query.error) {
    fail('The backend tests run Django, FastAPI, Laravel and Rails from Debian 12\'s packages, and this system has no '
      + 'dpkg. Run them in a Debian 12 container, such as the image node:22-bookworm. `npm test` does not need them.')
  }
  const lines = String(query.stdout).split('\n')
  const missing = DEBIAN_PACKAGES.filter(name => !lines.includes(`${name} installed`))
  if (!missing.length) return

  console.log(`Installing ${missing.join(', ')}.`)
  // One unreachable source fails the update, and the others may still have the packages.
  succeeds([...APT, 'update'])
  if (succeeds([...APT, 'install', '--yes', '--no-install-recommends', ...missing])) return
  fail(`The backend tests need these packages, as Debian 12 has them:\n  sudo apt-get install ${missing.join(' ')}`)
}

function installNpmPackages() {
  const isInstalled = ([path, { version, optional }]) => {
    const manifest = `${FOLDER}/${path}/package.json`
    return !path || optional || (existsSync(manifest) && readJson(manifest).version === version)
  }
  if (Object.entries(readJson(`${FOLDER}/package-lock.json`).packages).every(isInstalled)) return

  console.log(`Installing Feathers and Fortune into ${FOLDER}.`)
  if (succeeds(['npm', 'ci', '--ignore-scripts', '--no-audit', '--no-fund', '--loglevel=error'], FOLDER)) return
  fail(`\`npm ci\` failed in ${FOLDER}.`)
}

installDebianPackages()
installNpmPackages()
