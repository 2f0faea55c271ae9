// @vitest-environment happy-dom
import { devtools, toggleHighPerfMode } from '@vue/devtools-kit'
import { createStore, shape } from 'nuxt-shapestore/runtime'
import { expect, it, vi } from 'vitest'
import { createApp } from 'vue'
import { connectDevtools } from '../../../src/runtime/dev/devtools'
import { currentApp } from '../../../src/runtime/store/current-app'

// In Node the package does nothing. In a browser it is these exports of the kit.
vi.mock('@vue/devtools-api', () => import('@vue/devtools-kit'))

it('answers Vue DevTools with the stores in use, and sends it each mutation once', async () => {
  devtools.init()
  const model = ({ many }) => ({ list: many(shape(f => ({ id: f.number() }))) })
  const [books, authors] = ['books', 'authors', 'unused'].map(name => createStore({ name, model }))
  const events = []
  const vueApp = createApp({ render: () => null })
  toggleHighPerfMode(false)
  devtools.ctx.hooks.hook('timelineEventAdded', ({ options }) => options.layerId === 'shapestore' && events.push(options.event.title))
  connectDevtools(currentApp(), vueApp)
  vueApp.mount(document.createElement('div'))
  authors.model.list.reset()

  const tree = async filter => (await devtools.ctx.api.getInspectorTree({ inspectorId: 'shapestore', filter })).map(node => node.label)
  await vi.waitFor(async () => expect(await tree('')).toEqual(['authors']), 4000)
  events.length = 0
  books.model.list.add({ id: 1 })

  expect([await tree(''), await tree('BOO')]).toEqual([['authors', 'books'], ['books']])
  expect(await devtools.ctx.api.getInspectorState({ inspectorId: 'shapestore', nodeId: 'books' })).toMatchObject({ Models: [{ key: 'list', value: [{ id: 1 }] }] })
  expect(events).toEqual(['books.list:add'])
})
