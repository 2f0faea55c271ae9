import { createResource, provideStore, relation, shape } from 'nuxt-shapestore/runtime'
import { createTestApp } from 'nuxt-shapestore/testing'
import { describe, expect, it, onTestFinished } from 'vitest'
import { createRenderer } from 'vue'
import { z } from 'zod'
import { failure } from '../truth/backend'
import { errorOf } from '../truth/tasks'
import { ann, brief, customerShape, namesIn, openPair, openShop, order, orderShape } from './shop'

describe('a copy that a reply has left out is no news of its row:', () => {
  it('a queued update undoes no rename', async () => {
    const { api, customers, list, update, rename, quiet } = await openShop()
    await customers.action.list()
    const all = await list()
    api.on('PATCH /orders/2', () => ({ id: 2, status: 'open' }))
    const release = api.holdReply('PATCH /orders/2')
    const saving = [update(2, { status: 'open' }), update(2, { customerId: 1 })]
    await rename(1, 'Anna')
    release()
    await Promise.all(saving)
    await quiet()
    expect([namesIn(all), customers.view.byId.value(1).name]).toEqual([['Anna', 'Anna', 'Anna'], 'Anna'])
    expect(api.takeReads()).toEqual([])
  })

  it.each(['update', 'create'])('an old row that is given to %s beats no read', async (action) => {
    const { api, customers, orders, list, arrived } = await openShop()
    const all = await list()
    for (const route of ['PATCH /orders/2', 'POST /orders']) api.on(route, () => ({ id: 2, status: 'open' }))
    const release = api.holdReply('GET /customers')
    const reading = customers.action.list()
    await arrived()
    const body = { status: 'open', lines: [], customer: { id: 3, name: 'Old' } }
    await orders.action[action]({ params: action === 'update' ? { id: 2 } : {}, body })
    release()
    await reading
    expect([namesIn(all)[1], customers.view.byId.value(3).name]).toEqual(['Cy', 'Cy'])
  })
})

it('a refused write is taken back from a store that was first used meanwhile', async () => {
  const { app, orders, rename, copy } = openPair(brief, brief, { lazy: true })
  const { promise, resolve } = Promise.withResolvers()
  app.reply('PATCH /customers/1', () => promise)
  app.reply('GET /orders', [{ id: 1, customer: ann }])
  const saving = errorOf(rename('Anna'))
  await orders.action.list()
  expect(copy().name).toBe('Anna')
  resolve(failure(422))
  await saving
  expect(copy()).toEqual(ann)
})

describe('an optional field', () => {
  const noted = brief.extend({ note: z.string().optional() })
  const withNote = { ...ann, note: 'Pays late' }

  it('that the row has lost leaves its copies, and does not come back', async () => {
    const { customers, read, rename, copy } = openPair(noted.extend({ tier: z.string().optional() }), noted)
    await read({ customer: withNote })
    await read({ row: { ...withNote, tier: 'gold' } })
    await read({ row: ann })
    expect(copy()).toEqual(ann)
    await rename('Anna')
    expect([copy(), ...customers.view.list.value]).toEqual([{ id: 1, name: 'Anna' }, { id: 1, name: 'Anna' }])
  })

  it('that a newer copy lacks does not come back from an older one', async () => {
    const { read, rename, copy } = openPair(noted, noted)
    await read({ customer: withNote })
    await read({ customer: ann })
    await rename('Anna')
    expect(copy()).toEqual({ id: 1, name: 'Anna' })
  })

  it.each([
    [{ row: withNote }, { customer: ann }],
    [{ customer: withNote }, { row: ann }],
  ])('that only %j has ever had stays there', async (first, second) => {
    const { customers, read, copy } = openPair(noted, noted)
    for (const step of [first, second]) await read(step)
    expect(first.row ? customers.view.list.value[0] : copy()).toEqual(withNote)
  })
})

describe('a copy follows', () => {
  it.each([[z.string(), '1'], [z.coerce.bigint(), 1n]])('with an identifier of another type', async (type, id) => {
    const { read, rename, copy } = openPair(brief, brief.extend({ id: type }))
    await read({ customer: { id: '1', name: 'Ann' } })
    await rename('Anna')
    expect(copy()).toEqual({ id, name: 'Anna' })
  })

  it('in fields that are declared in other words, as far as the value fits', async () => {
    const row = brief.extend({ role: z.string(), since: z.date() })
    const { read, copy } = openPair(row, brief.extend({ role: z.enum(['a', 'b']), since: z.coerce.date() }))
    await read({ customer: { ...ann, role: 'a', since: new Date(1) } })
    for (const role of ['b', 'c']) await read({ row: { ...ann, role, since: new Date(2) } })
    expect(copy()).toEqual({ ...ann, role: 'b', since: new Date(2) })
  })

  it('behind `preprocess`', async () => {
    const { read, rename, copy } = openPair(brief, z.preprocess(({ data }) => data, brief))
    await read({ customer: { data: ann } })
    await rename('Anna')
    expect(copy()).toEqual({ id: 1, name: 'Anna' })
  })
})

it('a thinner object in a copy is asked for when a write has changed it, and only then', async () => {
  const [address, city] = [{ street: 'High Street', city: 'Leeds' }, z.object({ city: z.string() })]
  const { api, customers, list, rename, quiet } = await openShop({
    customers: { shape: shape.extend(customerShape, { address: city.extend({ street: z.string() }) }) },
    orders: { shape: shape.extend(orderShape, { customer: brief.extend({ address: city }) }) },
    tables: { '/customers': [{ ...ann, email: '', address }], '/orders': [order(1, { ...ann, address })] },
  })
  const all = await list()
  await rename(1, 'Anna')
  await quiet()
  expect(api.takeReads()).toEqual([])

  api.tables['/orders'][0].customer.address = { city: 'York' }
  await customers.action.update({ params: { id: 1 }, body: { address: { ...address, city: 'York' } } })
  await quiet()
  expect([all.data.value.list[0].customer.address, api.takeReads()]).toEqual([{ city: 'York' }, ['/orders']])
})

it('a write of a local instance has the rows that embed its row asked for', async () => {
  const { api, customers, list, quiet } = await openShop()
  const all = await list()
  let local
  const nothing = () => ({})
  const app = createRenderer({ createComment: nothing, insert: nothing, remove: nothing }).createApp({
    setup() {
      local = provideStore(customers)
      return () => null
    },
  })
  app.mount({})
  onTestFinished(() => app.unmount())
  for (const index of [0, 2]) api.tables['/orders'][index].customer = { id: 1, name: 'Anna' }
  await local.action.update({ params: { id: 1 }, body: { name: 'Anna' } })
  await quiet()
  expect(namesIn(all)).toEqual(['Anna', 'Bo', 'Anna'])
})

it('one app knows nothing of the rows that another has seen', async () => {
  const customers = createResource({ name: 'customers', url: '/customers', shape: customerShape })
  const relations = { customer: relation(customers) }
  const orders = createResource({ name: 'orders', url: '/orders', shape: orderShape, relations })
  createTestApp().seed(orders, { list: [order(1, ann)] })
  createTestApp().seed(orders, { list: [order(2, null)] })
  const saving = errorOf(orders.action.update({ params: { id: 2 }, body: { customer: 1 } }))
  expect(orders.view.list.value[0].customer).toBeNull()
  await saving
})

it('a local edit of an order confirms no pending rename', async () => {
  const { api, customers, orders, list, rename } = await openShop()
  await customers.action.list()
  const all = await list()
  api.on('PATCH /customers/1', () => failure(422))
  const saving = errorOf(rename(1, 'Anna'))
  orders.model.list.patch({ ...orders.view.byId.value(1), status: 'paid' })
  await saving
  expect([namesIn(all), customers.view.byId.value(1).name]).toEqual([['Ann', 'Bo', 'Ann'], 'Ann'])
})

it('an open detail follows a rename with no request', async () => {
  const detail = shape.extend(orderShape, { note: z.string().optional() })
  const { api, list, show, rename, quiet } = await openShop({ orders: { detail } })
  await list()
  const { data } = await show('get', { params: { id: 1 } })
  await rename(1, 'Anna')
  await quiet()
  expect([data.value.current.customer.name, api.takeReads()]).toEqual(['Anna', []])
})
