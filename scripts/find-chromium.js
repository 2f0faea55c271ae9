import { existsSync } from 'node:fs'
import { delimiter, join } from 'node:path'
import { chromium } from '@playwright/test'

const NAMES = ['chromium', 'chromium-browser', 'google-chrome']

/** The browser for tests: `CHROMIUM_PATH`, else Playwright's own, else one on `PATH`. */
export function findChromium() {
  const onPath = process.env.PATH.split(delimiter).flatMap(folder => NAMES.map(name => join(folder, name)))
  return process.env.CHROMIUM_PATH || [chromium.executablePath(), ...onPath].find(path => existsSync(path))
}
