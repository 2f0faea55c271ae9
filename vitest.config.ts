import { fileURLToPath } from 'node:url'
import { defineConfig } from 'vitest/config'

const source = (path: string) => fileURLToPath(new URL(`src/runtime/${path}/index.ts`, import.meta.url))

/** Tests with a server and a browser run after the rest, so that nothing starves them. */
const withBrowser = { testTimeout: 60_000, hookTimeout: 300_000, expect: { poll: { timeout: 20_000 } }, sequence: { groupOrder: 1 } }

export default defineConfig({
  resolve: { alias: { 'nuxt-shapestore/runtime': source('.'), 'nuxt-shapestore/backends': source('backends'), 'nuxt-shapestore/testing': source('testing') } },
  test: {
    // The default leaves one core idle, which is half of a small CI machine.
    maxWorkers: '100%',
    projects: [
      { extends: true, test: { name: 'unit', include: ['test/unit/**/*.test.ts', 'test/size/*.test.ts'], setupFiles: 'test/support/setup.ts', execArgv: ['--expose-gc'], testTimeout: 30_000 } },
      // The warnings that only `nuxt dev` gives.
      { extends: true, define: { 'import.meta.dev': 'true' }, test: { name: 'dev', include: ['test/dev/*.test.ts'], setupFiles: 'test/support/setup.ts' } },
      { extends: true, test: { name: 'docs', include: ['test/docs/*.test.ts'] } },
      { extends: true, test: { name: 'types', include: ['test/types/*.test.ts'], testTimeout: 120_000, typecheck: { enabled: true, include: ['test/types/*.test-d.ts'], tsconfig: 'test/types/tsconfig.json' } } },
      { extends: true, test: { name: 'nuxt', include: ['test/nuxt/**/*.test.ts'], exclude: ['test/nuxt/packed'], ...withBrowser } },
      { extends: true, test: { name: 'packed', include: ['test/nuxt/packed/*.test.ts'], globalSetup: 'test/support/packed.ts', ...withBrowser } },
    ],
  },
})
