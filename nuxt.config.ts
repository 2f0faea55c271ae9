// The playground's config.
export default defineNuxtConfig({
  modules: ['./src/module'],
  dir: { public: 'playground/public', shared: 'playground/shared' },
  srcDir: 'playground/app',
  serverDir: 'playground/server',
  compatibilityDate: '2026-12-01',
  telemetry: false,
})
