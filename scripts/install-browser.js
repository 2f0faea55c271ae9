import { spawnSync } from 'node:child_process'
import { findChromium } from './find-chromium.js'

const MINUTE = 60_000
const PLAYWRIGHT = [process.execPath, 'node_modules/@playwright/test/cli.js']
// `sudo -n` fails rather than wait for a password.
const AS_ROOT = process.getuid?.() === 0 ? [] : ['sudo', '-n']
const APT = [...AS_ROOT, 'env', 'DEBIAN_FRONTEND=noninteractive', 'apt-get', '-qq']

function succeeds([command, ...args], timeout, env) {
  const options = { stdio: ['ignore', 'inherit', 'inherit'], timeout, env: { ...process.env, ...env } }
  return spawnSync(command, args, options).status === 0
}

function installFromPlaywright() {
  console.log('No Chromium was found. Downloading Playwright\'s.')
  const env = { PLAYWRIGHT_DOWNLOAD_CONNECTION_TIMEOUT: '5000' }
  if (!succeeds([...PLAYWRIGHT, 'install', '--no-shell', 'chromium'], 3 * MINUTE, env)) return
  // A bare Linux lacks the libraries that it needs.
  const lacksLibraries = process.platform === 'linux' && !starts()
  if (lacksLibraries) succeeds([...AS_ROOT, ...PLAYWRIGHT, 'install-deps', 'chromium'], 5 * MINUTE)
}

function installFromApt() {
  console.log('Installing Debian\'s Chromium instead.')
  // One unreachable source fails the update, and the others may still have the package.
  succeeds([...APT, 'update'], MINUTE)
  succeeds([...APT, 'install', '--yes', '--no-install-recommends', 'chromium', 'fonts-liberation'], 5 * MINUTE)
}

function starts() {
  const path = findChromium()
  // On Windows, `--version` opens a window.
  return !!path && (process.platform === 'win32' || succeeds([path, '--version'], MINUTE))
}

if (!findChromium()) installFromPlaywright()
if (!findChromium() && process.platform === 'linux') installFromApt()
if (!starts()) {
  console.error('The tests need Chromium, and none could be installed or started.')
  console.error('Install Chromium or Chrome, then put it on PATH or set CHROMIUM_PATH to it.')
  process.exitCode = 1
}
