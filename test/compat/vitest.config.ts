import { defineConfig } from 'vitest/config'

export default defineConfig({ test: { include: ['test/compat/*.test.ts'], hookTimeout: 900_000 } })
