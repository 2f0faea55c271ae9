import { parse, stringify } from 'devalue'
import { configureStores, createStore, shape } from 'nuxt-shapestore/runtime'
import { createTestApp } from 'nuxt-shapestore/testing'
import { expect, it } from 'vitest'
import { createHydration } from '../../../src/runtime/nuxt/hydration'
import { recordKey } from '../../../src/runtime/nuxt/snapshot'

const rowShape = shape(f => ({ id: f.number(), tags: f.array(f.string()), byName: f.map(f.string(), f.any()) }))
const someRows = () => [{ id: 1, tags: ['new'], byName: new Map([['first', { count: 1 }]]) }]

/** Starts a store with this state, as Harlem's hydration does, and returns its rows. */
function startWith(state) {
  createTestApp()
  const fill = (_, bus, stores) => bus.on('ssr:init:client', ({ store }) => {
    stores.get(store).write('init', 'page', target => Object.assign(target, state))
  })
  configureStores({ plugins: [fill] })
  return createStore({
    name: 'rows',
    model: ({ many }) => ({ list: many(rowShape) }),
    view: ({ from }) => ({ list: from('list') }),
  }).view.list.value
}

it('the page\'s rows are frozen in place, and are the same objects in a model and in a call\'s record', () => {
  const list = someRows()
  const calls = { [recordKey('call')]: { age: 0, outcome: { steps: [{ mode: 'set', value: list }] } } }
  const snapshot = parse(stringify({ state: { rows: { list } }, status: {}, calls }))
  const [sent] = snapshot.state.rows.list
  const page = createHydration(snapshot, { isHydrating: () => true, upcoming: () => undefined })

  expect(startWith(snapshot.state.rows)[0]).toBe(sent)
  expect(page.find(() => 'call').outcome.steps[0].value[0]).toBe(sent)
  expect([sent, sent.tags, sent.byName.get('first')].map(Object.isFrozen)).toEqual([true, true, true])
})

it('rows that a plugin brings are copied, and stay the plugin\'s own', () => {
  const list = someRows()
  expect(startWith({ list })).toEqual(list)
  expect(Object.isFrozen(list[0])).toBe(false)
})
