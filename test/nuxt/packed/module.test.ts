import { mkdir, writeFile } from 'node:fs/promises'
import { loadNuxt } from '@nuxt/kit'
import { expect, onTestFinished, test } from 'vitest'
import { nuxtIn, run } from '../../support/packed.ts'
import { built } from '../../support/visit.ts'

async function load(overrides) {
  const nuxt = await loadNuxt({ cwd: built('site'), overrides })
  onTestFinished(() => nuxt.close())
  return nuxt
}

test('an option that is not plain data fails the build, and says where it belongs', async () => {
  await expect(load({ shapestore: { action: { headers: () => ({}) } } })).rejects.toThrow(/shapestore\.action\.headers is not plain data.*configureStores/)
})

test.each(['api.example.com', 'https://*.example.com'])('forwardTo refuses %s, which would match nothing', async (origin) => {
  await expect(load({ shapestore: { cookies: { forwardTo: [origin] } } })).rejects.toThrow(`lists "${origin}", which is not an origin`)
})

test.each([['3.25.76', 1], ['4.2.1', 1], ['4.3.0', 0], ['4.10.0', 0]])('an app with Zod %s gets %i warnings about its version', async (version, count) => {
  const folder = built(`site/zod-${version}`)
  await mkdir(`${folder}/node_modules/zod`, { recursive: true })
  await writeFile(`${folder}/node_modules/zod/package.json`, JSON.stringify({ name: 'zod', version }))
  await writeFile(`${folder}/nuxt.config.ts`, 'export default { modules: [\'nuxt-shapestore\'] }')
  const output = await run(folder, process.execPath, nuxtIn(built('.')), 'prepare')

  expect(output.split(`The app has Zod ${version}`)).toHaveLength(count + 1)
})

test('the shapestore key beats the harlemify key, and runtime config beats both', async () => {
  const harlemify = { action: { endpoint: '/old' } }
  const endpointWith = async overrides => (await load(overrides)).options.runtimeConfig.public.shapestore.endpoint

  expect(await endpointWith({ harlemify })).toBe('/api')
  expect(await endpointWith({ harlemify, runtimeConfig: { public: { shapestore: { endpoint: '/new' } } } })).toBe('/new')
})
