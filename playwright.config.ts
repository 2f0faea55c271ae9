import { defineConfig } from '@playwright/test'
import { findChromium } from './test/support/chromium.js'

export default defineConfig({
  testDir: 'e2e',
  globalSetup: './e2e/support/build.ts',
  fullyParallel: true,
  workers: 2,
  forbidOnly: !!process.env.CI,
  reporter: 'list',
  // Generous, so that a busy machine is slow and not red.
  timeout: 90_000,
  expect: { timeout: 20_000 },
  use: { launchOptions: { executablePath: findChromium() }, screenshot: 'only-on-failure' },
})
