import { defineConfig } from 'vitest/config'
import project from '../../vitest.config.ts'

export default defineConfig({
  resolve: project.resolve,
  // A preset that set off one of the development warnings would fail its test.
  define: { 'import.meta.dev': 'true' },
  test: {
    setupFiles: '../support/setup.ts',
    testTimeout: 30_000,
    hookTimeout: 120_000,
    expect: { poll: { timeout: 10_000 } },
  },
})
