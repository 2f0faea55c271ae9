// Serves a build for Cloudflare as a build for Node is served. It is copied to `.output/server/index.mjs`.
import { readdirSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import { convertV4MiniflareOptions, Miniflare } from 'miniflare'

const { HOST: host, PORT: port, WITHOUT_NODE_COMPAT } = process.env
const output = path => fileURLToPath(new URL(`../${path}`, import.meta.url))
const chunks = readdirSync(output('worker'), { recursive: true }).filter(file => /\.m?js$/.test(file))
const variables = Object.entries(process.env).filter(([name]) => name.startsWith('NUXT_'))
if (globalThis.gc) process.env.MINIFLARE_WORKERD_V8_FLAGS = '--expose-gc'

const miniflare = new Miniflare(convertV4MiniflareOptions({
  host,
  port: Number(port),
  // Or it would ask Cloudflare for sample data.
  cf: false,
  modulesRoot: output('worker'),
  modules: [...new Set(['index.mjs', ...chunks])].map(file => ({ type: 'ESModule', path: output(`worker/${file}`) })),
  compatibilityDate: '2026-01-01',
  compatibilityFlags: WITHOUT_NODE_COMPAT ? [] : ['nodejs_compat'],
  bindings: { BINDING: 'bound', ...Object.fromEntries(variables) },
  assets: { directory: output('public'), binding: 'ASSETS', routerConfig: { has_user_worker: true } },
}))
console.log(`Listening on ${await miniflare.ready}`)
