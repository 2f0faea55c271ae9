import { parse, stringify, uneval } from 'devalue'
import * as fc from 'fast-check'
import { createStore, shape } from 'nuxt-shapestore/runtime'
import { createTestApp } from 'nuxt-shapestore/testing'
import { expect, it } from 'vitest'
import { unpackLists } from '../../../src/runtime/action/unpack'
import { createHydration } from '../../../src/runtime/nuxt/hydration'
import { packSnapshot } from '../../../src/runtime/nuxt/pack'
import { recordKey } from '../../../src/runtime/nuxt/snapshot'
import { currentApp } from '../../../src/runtime/store/current-app'
import { hydrate } from '../simulation/hydration'

const rowShape = shape(f => ({ id: f.number(), title: f.string() }))
const someRows = () => Array.from({ length: 20 }, (_, index) => ({ id: index + 1, title: `Book ${index + 1}` }))

const books = createStore({
  name: 'books',
  model: ({ one, many }) => ({ list: many(rowShape), current: one(rowShape, { shares: 'list' }) }),
  view: ({ from }) => ({ list: from('list'), current: from('current') }),
  action: ({ api }) => ({ list: api.get({ url: '/books' }, { model: 'list', mode: 'set' }) }),
})

/** Loads the books in an app that records its calls, as a server's does. */
async function loadOnServer() {
  createTestApp().reply('GET /books', someRows())
  const records = new Map()
  currentApp().page.record = (key, label, read) => records.set(recordKey(key), { label, read })
  const result = await books.action.list()
  return { result, payloadWith: (others = []) => packSnapshot(currentApp(), records, {}, '', others) }
}

it('a list travels once and without its keys, and its rows are shared again in the browser', async () => {
  const { payloadWith } = await loadOnServer()
  books.model.current.set(books.view.list.value[4])
  const payload = stringify(payloadWith())
  expect(payload.match(/Book \d+/g).sort()).toEqual(someRows().map(({ title }) => title).sort())
  expect(payload.match(/title/g)).toHaveLength(2)

  createTestApp()
  const [list, current, call] = hydrate(payload, () => {
    return [books.view.list.value, books.view.current.value, books.action.list()]
  })
  expect(list).toEqual(someRows())
  expect(list.every(Object.isFrozen)).toBe(true)
  expect(current).toBe(list[4])
  expect((await call).list[7]).toBe(list[7])
})

it('the extracted payload of the next page answers a call of a store that is in use already', async () => {
  const next = parse(stringify((await loadOnServer()).payloadWith()))
  expect(next.lists).toHaveLength(1)

  createTestApp()
  expect(books.view.list.value).toEqual([])
  Object.assign(currentApp().page, createHydration(undefined, { isHydrating: () => false, upcoming: () => next }))
  expect((await books.action.list()).list).toEqual(someRows())
  expect((await books.action.list()).list).toEqual(someRows())
})

it('a list that useAsyncData has put into the page is not there twice', async () => {
  const { result, payloadWith } = await loadOnServer()
  for (const other of [result, result.list]) {
    expect(stringify([other, payloadWith([other])]).match(/Book 20/g)).toHaveLength(1)
  }
})

const scalar = fc.oneof(
  { weight: 8, arbitrary: fc.oneof(fc.integer(), fc.string({ unit: 'binary', maxLength: 4 }), fc.boolean()) },
  fc.constantFrom(null, '</script><!--', '\u2028', '\uD800', '"\\', '[[1],null,0]', 1e21, 5e-324),
  fc.constantFrom(-0, Number.NaN, Infinity, -Infinity, undefined, 1n),
)
const lookalike = fc.constant({ list: [], text: '[{"id":1},[2]]', objects: [] })
const key = fc.constantFrom('id', 'title', '0', '', 'list', 'lists', 'text', 'objects', 'toJSON', 'constructor')
const flatRow = fc.oneof(
  { weight: 4, arbitrary: fc.record({ id: scalar, title: scalar }, { noNullPrototype: true }) },
  fc.dictionary(key, scalar, { maxKeys: 3 }),
)
const oddRow = fc.oneof(
  lookalike,
  scalar.map(value => Object.fromEntries([['__proto__', value]])),
  fc.record({ id: scalar, at: fc.date({ noInvalidDate: true }) }),
)
const pages = fc.record({
  rows: fc.array(fc.oneof({ weight: 40, arbitrary: flatRow }, oddRow), { minLength: 1, maxLength: 30, size: 'max' }),
  lists: fc.array(fc.array(fc.nat(), { maxLength: 30, size: 'max' }), { maxLength: 4 }),
  singles: fc.array(fc.nat(), { maxLength: 3 }),
  data: lookalike,
})

/** What the browser gets for a call that has returned `data`, and whether any list was packed. */
function sendThroughPage(data) {
  const read = () => ({ age: 0, outcome: { steps: [], data } })
  const records = new Map([[recordKey('call'), { label: 'call', read }]])
  const snapshot = parse(stringify(packSnapshot(currentApp(), records, {})))
  const isPacked = !!snapshot.lists
  const page = createHydration(snapshot, { isHydrating: () => true, upcoming: () => undefined })
  page.takeLists().forEach(unpackLists)
  return { isPacked, data: page.find(() => 'call').outcome.data }
}

/** Tells apart what `toEqual` does not: the order of keys, prototypes, and which rows are one object. */
function describeRows({ lists, singles, data }) {
  const all = [...lists.flat(), ...singles]
  return {
    rows: all.map(row => [Object.entries(row), !Object.getPrototypeOf(row), all.indexOf(row)]),
    lengths: lists.map(list => list.length),
    data: uneval(data),
  }
}

it('packed lists arrive exactly as they do through devalue', async () => {
  createTestApp()
  books.model.list.reset()
  let packed = 0
  await fc.assert(fc.property(pages, ({ rows, lists, singles, data }) => {
    const pick = indexes => indexes.map(index => rows[index % rows.length])
    // Only a frozen list is packed.
    const slow = sendThroughPage({ lists: lists.map(pick), singles: pick(singles), data })
    const fast = sendThroughPage({ lists: lists.map(pick).map(Object.freeze), singles: pick(singles), data })
    expect(slow.isPacked).toBe(false)
    expect(describeRows(fast.data)).toStrictEqual(describeRows(slow.data))
    if (fast.isPacked) packed++
  }), { seed: 20, numRuns: 400 })
  expect(packed).toBeGreaterThan(150)
})
