// @vitest-environment happy-dom
import { createResource, persist, relation, useStoreForm, useStoreQuery } from 'nuxt-shapestore/runtime'
import { beforeEach, expect, it, onTestFinished } from 'vitest'
import { z } from 'zod'
import { App } from '../../../src/runtime/store/app'
import { createHandle, origins } from '../../../src/runtime/store/handle'
import { createScript } from '../../../src/runtime/testing/script'
import { settle } from '../../support/tabs'
import { mount } from '../truth/tasks'

const brief = z.object({ id: z.number(), name: z.string() })
const ann = { id: 1, name: 'Ann' }
const anna = { id: 1, name: 'Anna' }

beforeEach(() => localStorage.clear())

/** Both stores in an app of their own. `stored` has the options of `persist()` for each that uses it. */
function openTab(stored) {
  const { fetch, reply } = createScript()
  const app = new App({ fetch, revalidates: false, options: { action: { retry: 0 } } })
  const open = (name, options) => {
    const extensions = stored[name] ? [persist(stored[name])] : []
    const { source } = origins.get(createResource({ name, url: `/${name}`, extensions, ...options }))
    const instance = app.instanceOf(source)
    onTestFinished(() => (instance.value.dispose(), settle()))
    return createHandle({ source, locate: () => instance })
  }
  const customers = open('customers', { shape: brief })
  const relations = { customer: relation(customers) }
  const orders = open('orders', { shape: z.object({ id: z.number(), customer: brief }), relations })
  reply('GET /customers', [ann])
  reply('GET /orders', [{ id: 1, customer: ann }])
  reply('PATCH /customers/1', anna)
  const rename = () => customers.action.update({ params: { id: 1 }, body: { name: 'Anna' } })
  return { customers, orders, reply, rename }
}

it.each(['customers', 'orders'])('a rename in another tab arrives through %s, and is not undone', async (name) => {
  const [left, right] = [openTab({ [name]: { sync: true } }), openTab({ [name]: { sync: true } })]
  for (const { customers, orders } of [left, right]) await Promise.all([customers.action.list(), orders.action.list()])
  await settle()
  await left.rename()
  await settle()
  window.dispatchEvent(new StorageEvent('storage', { key: `shapestore:${name}`, storageArea: localStorage }))
  const shown = () => [right.customers.view.list.value[0], right.orders.view.list.value[0].customer]
  await expect.poll(shown).toEqual([anna, anna])
})

it('a local edit without hooks is as new as any other', async () => {
  const { customers, orders } = openTab({})
  await Promise.all([customers.action.list(), orders.action.list()])
  customers.model.list.patch(anna, { silent: true })
  expect([customers.view.list.value[0], orders.view.list.value[0].customer]).toEqual([anna, anna])
})

it('a stored result shows the newer name, and undoes none', async () => {
  const stored = { orders: { queries: true } }
  const show = ({ orders }, q) => mount(() => useStoreQuery(orders, 'list', { query: { q } }))
  const first = openTab(stored)
  await show(first, 'a').refresh()
  await settle()
  first.reply('GET /orders', [])
  await show(first, 'b').refresh()
  await settle()

  const second = openTab(stored)
  second.reply('GET /customers', [anna])
  second.reply('GET /orders', () => new Promise(() => {}))
  await second.customers.action.list()
  const { data } = show(second, 'a')
  await expect.poll(() => data.value?.list).toEqual([{ id: 1, customer: anna }])
  expect(second.customers.view.list.value).toEqual([anna])
})

it('a draft keeps the identifier that was picked, and a rename is no conflict for it', async () => {
  const { orders, reply, rename } = openTab({})
  reply('GET /orders/1', { id: 1, customer: ann })
  await orders.action.get({ params: { id: 1 } })
  const openForm = () => mount(() => useStoreForm(orders, 'update', { params: { id: 1 } }, { draft: true }))
  const first = openForm()
  await settle()
  first.values.customer = 2
  await settle()
  first.stop()
  await rename()
  const { values, conflicts, row } = openForm()
  await settle()
  expect([values.customer, conflicts.value, row.value.customer]).toEqual([2, {}, anna])
})
