// @vitest-environment happy-dom
import { createResource, persist, relation, shape, useStoreQuery } from 'nuxt-shapestore/runtime'
import { createTestApp } from 'nuxt-shapestore/testing'
import { afterEach, beforeEach, expect, it, vi } from 'vitest'
import { settle } from '../../support/tabs'
import { mount, resource, slugShape, task } from '../truth/tasks'

const stored = () => ({ extensions: [persist({ queries: true })] })
const first = { params: { id: 1 } }
let app

beforeEach(() => {
  vi.useFakeTimers({ toFake: ['Date'] })
  localStorage.clear()
  app = createTestApp()
})
afterEach(() => (app.dispose(), settle()))

/** Starts a page that has only the stored results, and no scripted reply. */
async function reload() {
  await settle()
  const items = Object.entries(localStorage).filter(([key]) => key.endsWith(':queries'))
  app.dispose()
  await settle()
  localStorage.clear()
  items.forEach(([key, text]) => localStorage.setItem(key, text))
  app = createTestApp()
}

async function show(store, action, call?) {
  const query = mount(() => useStoreQuery(store, action, call))
  await settle()
  await settle()
  vi.advanceTimersByTime(1000)
  return query.data
}

it.each([['update', task(1, { title: 'New', text: 'Long' })], ['delete', undefined]])(
  'a stored detail that is not in memory takes the %s of its row', async (action, expected) => {
    const detail = shape(f => ({ id: f.number(), title: f.string(), status: f.string(), text: f.string() }))
    const tasks = resource({ detail, ...stored() })
    app.reply('GET /tasks/1', task(1, { text: 'Long' }))
    await show(tasks, 'get', first)
    await reload()
    app.reply('PATCH /tasks/1', task(1, { title: 'New' }))
    app.reply('DELETE /tasks/1')
    await tasks.action[action]({ ...first, body: expected && { title: 'New' } })
    await reload()
    expect((await show(tasks, 'get', first)).value?.current).toEqual(expected)
  },
)

it('a renamed row stays in stored lists, and no longer answers to its old name', async () => {
  const tasks = resource({ shape: slugShape, identifier: 'slug', ...stored() })
  const named = slug => ({ slug, title: 'Task', status: 'open' })
  const params = { slug: 'old' }
  app.reply('GET /tasks', [named('old')])
  app.reply('GET /tasks/old', named('old'))
  await show(tasks, 'list')
  await show(tasks, 'get', { params })
  await reload()
  app.reply('PATCH /tasks/old', named('new'))
  await tasks.action.update({ params, body: { slug: 'new' } })
  await reload()
  expect((await show(tasks, 'list')).value.list).toEqual([named('new')])
  expect((await show(tasks, 'get', { params })).value).toBeUndefined()
})

it.each(['list', 'get'])('a stored write yields to what the server says in a %s', async (action) => {
  const tasks = resource(stored())
  app.reply('GET /tasks', [task(1)])
  app.reply('PATCH /tasks/1', task(1, { title: 'Mine' }))
  await show(tasks, 'list')
  await tasks.action.update({ ...first, body: { title: 'Mine' } })
  await reload()
  const theirs = task(1, { title: 'Theirs' })
  if (action === 'list') app.reply('GET /tasks', [theirs])
  else app.reply('GET /tasks/1', theirs)
  if (action === 'get') await show(tasks, 'get', first)
  expect((await show(tasks, 'list')).value.list).toEqual([theirs])
})

it.each([[['orders', 'customers']], [['customers', 'orders']]])('no stored copy undoes a write: %j', async (names) => {
  const customerShape = shape(f => ({ id: f.number(), name: f.string() }))
  const customers = createResource({ name: 'customers', url: '/customers', shape: customerShape, ...stored() })
  const orders = createResource({
    name: 'orders',
    url: '/orders',
    shape: shape(f => ({ id: f.number(), customer: customerShape })),
    relations: { customer: relation(customers) },
    ...stored(),
  })
  app.reply('GET /customers', [{ id: 1, name: 'Old' }])
  app.reply('GET /orders', [{ id: 1, customer: { id: 1, name: 'Old' } }])
  await show(customers, 'list')
  await show(orders, 'list')
  await reload()
  await show(customers, 'list')
  app.reply('PATCH /customers/1', { id: 1, name: 'New' })
  await customers.action.update({ ...first, body: { name: 'New' } })
  await reload()

  const shown = {}
  for (const name of names) shown[name] = await show({ orders, customers }[name], 'list')
  expect([shown.orders.value.list[0].customer.name, shown.customers.value.list[0].name]).toEqual(['New', 'New'])
})
