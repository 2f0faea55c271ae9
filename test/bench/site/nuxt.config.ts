import { fileURLToPath } from 'node:url'
import { buildNamed } from './builds.js'

const here = path => fileURLToPath(new URL(path, import.meta.url))
const { name, pages, source, config, gzip, plugins = [] } = buildNamed(process.env.BENCH_BUILD)

export default defineNuxtConfig({
  ...config,
  plugins: [...config.plugins ?? [], ...plugins],
  pages: true,
  buildDir: `.nuxt/${name}`,
  alias: source ? { '#books': here(`app/books/${source}.ts`) } : {},
  // Hidden maps add no byte to the scripts, and tell which file each byte is from.
  sourcemap: { client: 'hidden', server: false },
  compatibilityDate: '2026-12-01',
  nitro: {
    output: { dir: here(`../.output/builds/${name}`) },
    compressPublicAssets: !!gzip && { gzip, brotli: false },
  },
  hooks: {
    'pages:extend'(routes) {
      routes.push(...Object.entries(pages).map(([path, page]) => ({ path, file: here(`app/${page}.vue`) })))
    },
  },
})
