import { uneval } from 'devalue'
import * as fc from 'fast-check'
import * as presets from 'nuxt-shapestore/backends'
import { createResource, shape } from 'nuxt-shapestore/runtime'
import { createTestApp } from 'nuxt-shapestore/testing'
import { expect, it } from 'vitest'
import { serve } from '../../support/server'

// The rows that these queries find are tested against real servers, in test/backends.
const { django, feathers, jsonApi } = presets
const range = length => Array.from({ length }, (_, index) => index)

const taskShape = shape(f => ({
  id: f.number(),
  dueOn: f.string(),
  subTasks: f.array(f.object({ isDone: f.boolean() })),
}), { aliases: 'snake_case' })

async function setUp(preset) {
  const server = await serve(() => [])
  createTestApp({ network: true, action: { endpoint: server.url } })
  const tasks = createResource({ ...preset, name: 'tasks', url: '/tasks', shape: taskShape })
  const search = () => decodeURIComponent(server.requests.at(-1).url.split('?')[1] ?? '')
  return { server, search, list: query => tasks.action.list({ query }) }
}

it.for([
  [django, { id__in: [1, undefined, 2n], status: ['a', 'b'] }, 'id__in=1,2&status=a&status=b'],
  [django, { id__in: '1,2', id__range: [0, 0], a__in: undefined }, 'id__in=1,2&id__range=0,0'],
  [django, { dueOn__range: [new Date(0), 'x'] }, 'due_on__range=1970-01-01T00:00:00.000Z,x'],
  [django, { dueOn__range: [], ordering: [], status: [] }, ''],
  [django, { ordering: ['a,b', '-c'] }, 'ordering=a,b,-c'],
  [django, { subTasks__isDone__in: [true], other__dueOn: 1 }, 'sub_tasks__is_done__in=true&other__dueOn=1'],
  [feathers, { 'subTasks.isDone': true, 'id': { $in: [1], $nin: [] } }, 'sub_tasks.is_done=true&id[$in][]=1'],
  [feathers, { $or: [{ id: undefined }, { id: 1 }], $and: [] }, '$or[1][id]=1'],
  [jsonApi, { filter: { title: 'a,b' }, include: ['a', 'b'] }, 'filter[title]=a,b&include=a,b'],
  [jsonApi, { include: ['a,b', 'c'], fields: { tasks: ['a,b'] } }, 'include=a,b,c&fields[tasks]=a,b'],
])('spells a list as its server reads it (%#)', async ([preset, query, text]) => {
  const { list, search } = await setUp(preset)
  await list(query)
  expect(search()).toBe(text)
})

it.for([
  ['"id__in" in `query` is empty', django, { id__in: new Set() }],
  ['"id__in" in `query` is empty', django, { id__in: [undefined] }],
  ['"title__in" in `query` has an empty item', django, { title__in: [''] }],
  ['"due_on__range" in `query` has an empty item', django, { dueOn__range: ['2026-01-01', null] }],
  ['"due_on__range" in `query` has an empty item', django, { dueOn__range: ['2026-01-01', new Date(Number.NaN)] }],
  ['"title__in" in `query` has a comma', django, { title__in: ['a,b'] }],
  ['"filter.title" in `query` has a comma', jsonApi, { filter: { title: ['a,b'] } }],
  ['"id.$in" in `query` is empty', feathers, { id: { $in: [], $gt: 1 } }],
  ['"$and.0.id.$in" in `query` is empty', feathers, { $and: [{ id: { $in: new Set() } }] }],
  ['"$or" in `query` is empty', feathers, { $or: [{ id: { $in: [] } }] }],
  ['"id.$in" in `query` is too complex', feathers, { id: { $in: range(401) } }],
  ['"$or" in `query` is too complex', feathers, { $or: range(21).map(id => ({ id })) }],
  ['"$select" in `query` is too complex', feathers, { $select: range(21) }],
])('sends nothing where the list %s (%#)', async ([fault, preset, query]) => {
  const { list, server } = await setUp(preset)
  await expect(list(query)).rejects.toMatchObject({
    kind: 'request',
    message: expect.stringContaining(`tasks.list: nothing was sent: the list ${fault}. `),
  })
  expect(server.requests).toEqual([])
})

it('sends Feathers a query that matches the same rows, or none at all', async () => {
  const { list, search } = await setUp(feathers)
  const TESTS = { $in: (list, n) => list.includes(n), $nin: (list, n) => !list.includes(n), $gt: (min, n) => n > min }
  const matches = (filter, row) => Object.entries(filter).every(([key, value]) => {
    if (key === '$or') return Object.values(value).some(branch => matches(branch, row))
    if (key === '$and') return Object.values(value).every(branch => matches(branch, row))
    return Object.entries(value).every(([operator, operand]) => TESTS[operator](operand, row[key]))
  })

  function received() {
    const query = {}
    for (const [name, value] of new URLSearchParams(search())) {
      const keys = name.match(/[^[\]]+/g)
      const last = keys.pop()
      const parent = keys.reduce((object, key) => object[key] ??= {}, query)
      parent[last] = name.endsWith('[]') ? [...parent[last] ?? [], Number(value)] : Number(value)
      expect(parent[last].length ?? 0).toBeLessThanOrEqual(20)
    }
    return query
  }

  const some = fields => fc.record(fields, { requiredKeys: [] }).filter(value => Object.keys(value).length > 0)
  const items = fc.constantFrom(0, 3, 15, 15, 20, 20, 21, 30)
    .chain(length => fc.shuffledSubarray(range(31), { minLength: length, maxLength: length }))
  const condition = some({ $in: items, $nin: items, $gt: fc.nat(20) })
  const branches = fc.array(some({ a: condition, b: condition }), { maxLength: 2 })
  const rows = range(200).map(n => ({ a: n % 31, b: n % 29 }))
  let sent = 0
  await fc.assert(fc.asyncProperty(some({ a: condition, b: condition, $or: branches }), async (query) => {
    const error = await list(query).then(() => undefined, error => error)
    if (error) return void expect(error.kind).toBe('request')
    sent++
    const read = received()
    expect(rows.filter(row => matches(read, row) !== matches(query, row))).toEqual([])
  }), { seed: 3, numRuns: 150 })
  expect(sent).toBeGreaterThan(40)
})

it('has query formats that can be module options, which are plain data', () => {
  for (const { queryFormat } of Object.values(presets)) expect(uneval(queryFormat)).toContain('aliases:true')
})
