import { fileURLToPath } from 'node:url'
import { defineVitestProject } from '@nuxt/test-utils/config'

// Not among the root's projects, where every run of any test would wait for Nuxt to load.
export default defineVitestProject({
  test: {
    name: 'component',
    environment: 'nuxt',
    environmentOptions: { nuxt: { rootDir: fileURLToPath(new URL('../fixtures/dev', import.meta.url)) } },
    hookTimeout: 120_000,
  },
})
