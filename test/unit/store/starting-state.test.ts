import { configureStores, createResource, shape } from 'nuxt-shapestore/runtime'
import { expect, it } from 'vitest'

it('an empty current from the page does not replace the shared row whose identifier is 0', () => {
  const page = { list: [{ id: 0, title: 'First' }], current: { id: 0, title: '' } }
  const hydrate = (_, bus, stores) => bus.on('ssr:init:client', ({ store }) => stores.get(store).write('init', 'test', state => Object.assign(state, page)))
  configureStores({ plugins: [hydrate] })
  const { view } = createResource({ name: 'books', url: '/books', shape: shape(f => ({ id: f.number(), title: f.string() })) })
  expect({ list: view.list.value, current: view.current.value }).toEqual(page)
})
