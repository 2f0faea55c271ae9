// The playground's config.
export default defineNuxtConfig({
  modules: ['./src/module'],
  app: {
    head: {
      htmlAttrs: { lang: 'en' },
      link: [{ rel: 'icon', href: '/favicon.svg' }],
    },
  },
  css: ['~/assets/base.css', '~/assets/controls.css'],
  dir: { public: 'playground/public', shared: 'playground/shared' },
  srcDir: 'playground/app',
  serverDir: 'playground/server',
  compatibilityDate: '2026-12-01',
  nitro: {
    experimental: { database: true },
    // The file is `.data/tracker.sqlite`, under the directory that the server starts in.
    database: { default: { connector: 'node-sqlite', options: { name: 'tracker' } } },
  },
  // The module runs from its source here, so Vite would meet this import of it late, and reload the page.
  vite: { optimizeDeps: { include: ['eventsource-parser'] } },
  telemetry: false,
  hooks: {
    // Nuxt 4.7 sets this option, and Vite 8.4 warns at each start that it is deprecated.
    'vite:extendConfig'({ css }) {
      delete css?.devSourcemap
    },
  },
  shapestore: { action: { endpoint: '/api' } },
})
