// @vitest-environment happy-dom
import { persist, shape, useStoreInfiniteQuery, useStoreQuery } from 'nuxt-shapestore/runtime'
import { beforeEach, describe, expect, it, onTestFinished, vi } from 'vitest'
import { App } from '../../../src/runtime/store/app'
import { createHandle, origins } from '../../../src/runtime/store/handle'
import { createScript } from '../../../src/runtime/testing/script'
import { lineShape, openTab, settle, slowStorage, storedModels } from '../../support/tabs'
import { mount, resource, task } from '../truth/tasks'
import withLog from './format-1-log.json'
import withQueries from './format-1-queries.json'
import withWrite from './format-1-written.json'
import { models, samples, saved } from './format-1-unsaved.json'

const KEY = 'shapestore:cart'
const names = Object.keys(models)

const model = ({ one, many }) => ({
  lines: many(lineShape),
  current: one(lineShape, { shares: 'lines' }),
  editing: one(lineShape, { shares: 'lines' }),
  settings: one(shape(f => ({ look: f.object({ theme: f.string(), size: f.number() }) }))),
  lists: many(lineShape, { kind: 'record' }),
})

const action = ({ api }) => ({ list: api.get({ url: '/lines' }, { model: 'lines', mode: 'set' }) })

beforeEach(() => localStorage.clear())

// The first release wrote these texts as its page closed: never write them anew. `changed` is what that page showed,
// except in the last sample, where it wrongly emptied a model that showed another row than the deleted one.
describe('what the first release left unsaved', () => {
  it.each(samples)('opens whole: $kind', async ({ unsaved, changed }) => {
    const storage = slowStorage(new Map([[KEY, saved]]))
    localStorage.setItem(`${KEY}:unsaved`, unsaved)
    const { read } = openTab({ storage, models: names }, { model, action })
    await settle()

    const expected = { ...models, ...changed }
    expect(Object.fromEntries(names.map(name => [name, read(name)]))).toEqual(expected)
    expect([storedModels(storage.items.get(KEY)), localStorage.getItem(`${KEY}:unsaved`)]).toEqual([expected, null])
  })
})

const rows = [task(1, { title: 'Edited' }), task(3)]
const params = { project: 7 }

function open() {
  vi.useFakeTimers({ toFake: ['Date'], now: Date.UTC(2026, 0, 1, 12) })
  const { fetch, reply } = createScript()
  const config = { url: '/projects/:project/tasks', meta: () => ({}), extensions: [persist({ queries: true })] }
  const { source } = origins.get(resource(config))
  const instance = new App({ fetch, options: { action: { retry: 0 } } }).instanceOf(source)
  onTestFinished(() => (instance.value.dispose(), settle()))
  return { reply, tasks: createHandle({ source, locate: () => instance }) }
}

const store = items => Object.entries(items).forEach(([key, text]) => localStorage.setItem(key, text))

// The second release wrote `format-1-log.json`, and the third the others: never write them anew.
describe.each([['scopes and a log', withLog], ['query results', withQueries]])('a sample with %s', (_, items) => {
  it('opens whole, under its parent', async () => {
    store(items)
    const { tasks, reply } = open()
    expect(tasks.view.list.value).toEqual(rows)
    reply('DELETE /projects/:project/tasks/:id', null, { status: 204 })
    await tasks.action.delete({ params: { project: 8, id: 1 } })
    await tasks.action.delete({ params: { project: 7, id: 3 } })
    expect([tasks.view.list.value, localStorage.getItem('shapestore:tasks:aside')]).toEqual([[rows[0]], null])
  })

  it('gives its logged writes to a tab that is open', async () => {
    const { tasks, reply } = open()
    reply('GET /projects/7/tasks', [task(1), task(2)])
    const { data } = mount(() => useStoreQuery(tasks, 'list', { params, revalidate: false }))
    await settle()
    reply('GET /projects/7/tasks', () => new Promise(() => {}))
    store(items)
    window.dispatchEvent(new Event('pageshow'))
    await settle()
    expect(data.value.list).toEqual([rows[0]])
  })
})

it.each([
  ['query results', withQueries, rows],
  ['a write to a stored result', withWrite, [rows[0], task(3, { title: 'Renamed' })]],
])('the sample with %s answers its query', (_, items, list) => {
  store(items)
  const { tasks, reply } = open()
  reply('GET /projects/7/tasks', () => new Promise(() => {}))
  const { data, hasNext } = mount(() => useStoreInfiniteQuery(tasks, 'list', { params }, { next: () => false }))
  expect([data.value, hasNext.value]).toEqual([{ list, meta: { total: 3 } }, true])
})
