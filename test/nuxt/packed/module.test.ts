import { loadNuxt } from '@nuxt/kit'
import { expect, onTestFinished, test } from 'vitest'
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

test('the shapestore key beats the harlemify key, and runtime config beats both', async () => {
  const harlemify = { action: { endpoint: '/old' } }
  const endpointWith = async overrides => (await load(overrides)).options.runtimeConfig.public.shapestore.endpoint

  expect(await endpointWith({ harlemify })).toBe('/api')
  expect(await endpointWith({ harlemify, runtimeConfig: { public: { shapestore: { endpoint: '/new' } } } })).toBe('/new')
})
