// @vitest-environment happy-dom
import { shape } from 'nuxt-shapestore/runtime'
import { beforeEach, describe, expect, it } from 'vitest'
import { lineShape, openTab, settle, slowStorage, storedModels } from '../../support/tabs'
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
