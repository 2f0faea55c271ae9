import { createResource, createStore, persist, relation, resetStores, shape, useStoreQuery } from 'nuxt-shapestore/runtime'
import { createTestApp } from 'nuxt-shapestore/testing'
import { describe, expect, it, vi } from 'vitest'
import { computed, watch } from 'vue'
import { z } from 'zod'
import * as mini from 'zod/mini'
import { connect } from '../live/connect'
import { failure } from '../truth/backend'
import { errorOf, mount } from '../truth/tasks'
import { ann, bo, customerShape, namesIn, openShop, order, orderShape, tea } from './shop'

describe.each([true, false])('a change of a row, which its own store holds: %s,', (isHeld) => {
  async function open() {
    const shop = await openShop()
    if (isHeld) await shop.customers.action.list()
    return { ...shop, all: await shop.list() }
  }

  it('shows in every copy at once, and stays with no request for a plain list', async () => {
    const { api, orders, all, rename, quiet } = await open()
    const [, other] = all.data.value.list
    const saving = rename(1, 'Anna')
    expect(namesIn(all)).toEqual(['Anna', 'Bo', 'Anna'])
    expect(orders.model.list.isPending(all.data.value.list[0])).toBe(false)
    const shown = all.data.value.list[0]
    await saving
    await quiet()
    expect([all.data.value.list[0], api.takeReads()]).toEqual([order(1, { id: 1, name: 'Anna' }), []])
    expect(all.data.value.list[0]).toBe(shown)
    expect(all.data.value.list[1]).toBe(other)
  })

  it('is taken back from every copy when it is refused', async () => {
    const { api, all, rename } = await open()
    api.on('PATCH /customers/1', () => failure(422))
    await errorOf(rename(1, 'Anna'))
    expect(namesIn(all)).toEqual(['Ann', 'Bo', 'Ann'])
  })

  it('comes from a push, also into arrays', async () => {
    const { customers, products, all } = await open()
    connect(customers).upsert({ id: 2, name: 'Bob' })
    connect(products).upsert({ id: 1, price: 4 })
    expect(namesIn(all)).toEqual(['Ann', 'Bob', 'Ann'])
    expect(all.data.value.list.map(({ lines }) => lines[0].product.price)).toEqual([4, 4, 4])
  })

  it('comes from a newer read, which causes no request', async () => {
    const { api, customers, all, list, quiet } = await open()
    await list({ status: 'open' })
    api.tables['/customers'][0].name = 'Anna'
    await customers.action.get({ params: { id: 1 } })
    await quiet()
    expect([namesIn(all), api.takeReads()]).toEqual([['Anna', 'Bo', 'Anna'], ['/customers/1']])
  })

  it('is not undone by an older reply, nor missing from rows that come while it is pending', async () => {
    const { api, list, rename, arrived } = await open()
    api.tables['/orders'].push(order(4, { id: 3, name: 'Cy' }))
    const release = api.holdReply('GET /orders')
    const late = await list({ status: 'open' })
    await rename(3, 'Cyril')
    api.holdReply('PATCH /customers/1')
    errorOf(rename(1, 'Anna'))
    release()
    await arrived()
    expect(namesIn(late)).toEqual(['Anna', 'Bo', 'Anna', 'Cyril'])
  })

  it('comes from a newer copy, which makes no row', async () => {
    const { api, customers, all, show } = await open()
    api.tables['/orders'][2].customer = { id: 1, name: 'Anna' }
    await show('get', { params: { id: 3 } })
    expect(namesIn(all)).toEqual(['Anna', 'Bo', 'Anna'])
    expect(customers.view.byId.value(1)).toEqual(isHeld ? { id: 1, name: 'Anna', email: 'a@b.c' } : undefined)
  })
})

it('a watcher never sees two names for one row', async () => {
  const { customers, list, rename } = await openShop()
  await customers.action.list()
  const all = await list()
  const seen = []
  const names = () => [customers.view.byId.value(1).name, ...namesIn(all)].join()
  mount(() => ({ end: watch(names, value => seen.push(value), { flush: 'sync' }) }))
  await rename(1, 'Anna')
  expect(seen).toEqual(['Anna,Anna,Bo,Anna'])
})

describe('a write of the related store', () => {
  async function open() {
    const shop = await openShop()
    await shop.customers.action.list()
    await shop.list()
    await shop.list({ status: 'open' })
    for (const id of [1, 2]) await shop.show('get', { params: { id } })
    return shop
  }

  it('has filters asked for again, once for a burst', async () => {
    const { api, rename, quiet } = await open()
    await Promise.all([rename(1, 'A'), rename(2, 'B'), rename(1, 'C')])
    await quiet()
    expect(api.takeReads()).toEqual(['/orders?status=open'])
  })

  it.each([
    ['is a delete', ({ customers }) => customers.action.delete({ params: { id: 1 } })],
    ['is not told', ({ api, rename }) => api.on('PATCH /customers/1', () => undefined) && rename(1, 'A')],
  ])('has all that embed the row asked for again if it %s', async (_, write) => {
    const shop = await open()
    await write(shop)
    await shop.quiet()
    expect(shop.api.takeReads()).toEqual(['/orders', '/orders/1', '/orders?status=open'])
  })
})

describe('relations work with', () => {
  const ordersOf = (customers, options) =>
    createResource({ name: 'orders', url: '/orders', shape: orderShape, relations: { customer: relation(customers) }, ...options })
  const customersOf = options => createResource({ name: 'customers', url: '/customers', shape: customerShape, ...options })

  it('a detail on either side', async () => {
    const app = createTestApp()
    const customers = customersOf({ shape: shape.omit(customerShape, ['email']), detail: customerShape })
    const thin = shape(f => ({ id: f.number(), status: f.string() }))
    const orders = ordersOf(customers, { shape: thin, detail: shape.extend(thin, { customer: customerShape }) })
    app.reply('GET /orders/1', { id: 1, status: 'open', customer: { ...ann, email: 'old' } })
    app.reply('PATCH /customers/1', ({ body }) => ({ id: 1, ...body }))
    await orders.action.get({ params: { id: 1 } })
    const saving = customers.action.update({ params: { id: 1 }, body: { name: 'Anna', email: 'new' } })
    expect(orders.view.current.value.customer).toEqual({ id: 1, name: 'Anna', email: 'new' })
    await saving
    expect(orders.view.current.value.customer).toEqual({ id: 1, name: 'Anna', email: 'new' })
  })

  it('a source, and a singleton that embeds a row', async () => {
    createTestApp()
    const update = vi.fn(({ body }) => ({ id: 1, customer: [ann, bo][body.customerId - 1] }))
    const customers = customersOf({ url: undefined, source: { update: ({ params, body }) => ({ ...params, ...body }) } })
    const cart = createResource({
      name: 'cart',
      shape: orderShape,
      single: true,
      source: { get: () => order(1, ann), update },
      relations: { customer: relation(customers, { as: 'customerId' }) },
    })
    await cart.action.get()
    await customers.action.update({ params: { id: 1 }, body: { name: 'Anna' } })
    expect(cart.view.current.value.customer.name).toBe('Anna')

    const saving = cart.action.update({ body: { customer: bo } })
    expect(cart.view.current.value.customer).toEqual(bo)
    await saving
    expect(update.mock.calls[0][0].body).toEqual({ customerId: 2 })
  })

  it('scopes, which keep one identifier of two parents apart', async () => {
    const app = createTestApp()
    const customers = customersOf({ url: '/shops/:shop/customers' })
    const orders = ordersOf(customers, { url: '/shops/:shop/orders' })
    app.reply('GET /shops/:shop/orders', ({ params }) => [order(1, { id: 1, name: params.shop })])
    app.reply('PATCH /shops/a/customers/1', { id: 1, name: 'Anna' })
    const queries = ['a', 'b'].map(shop => mount(() => useStoreQuery(orders, 'list', { params: { shop } })))
    await Promise.all(queries.map(({ refresh }) => refresh()))
    await customers.action.update({ params: { shop: 'a', id: 1 }, body: { name: 'Anna' } })
    expect(queries.map(namesIn)).toEqual([['Anna'], ['b']])
  })

  it('zod/mini, slugs that change, and a field that only one side allows to be null', async () => {
    const app = createTestApp()
    const tag = mini.object({ slug: mini.string(), label: mini.nullable(mini.string()) })
    const tags = createResource({ name: 'tags', url: '/tags', shape: tag, identifier: 'slug' })
    const post = mini.object({ id: mini.number(), tags: mini.array(mini.object({ slug: mini.string(), label: mini.string() })) })
    const posts = createResource({ name: 'posts', url: '/posts', shape: post, relations: { tags: relation(tags) } })
    app.seed(posts, { list: [{ id: 1, tags: [{ slug: 'a', label: 'A' }] }] })
    app.reply('PATCH /tags/:slug', ({ params, body }) => ({ ...params, ...body }))
    await tags.action.update({ params: { slug: 'a' }, body: { slug: 'b', label: 'B' } })
    await tags.action.update({ params: { slug: 'b' }, body: { label: 'C' } })
    await tags.action.update({ params: { slug: 'b' }, body: { label: null } })
    expect(posts.view.list.value[0].tags).toEqual([{ slug: 'b', label: 'C' }])
  })

  it('persist(), whose older rows overwrite no newer copy', async () => {
    const items = new Map()
    const storage = { getItem: key => items.get(key), setItem: (key, text) => items.set(key, text), removeItem() {} }
    const visit = () => {
      const app = createTestApp()
      const customers = customersOf({ extensions: [persist({ storage: { ...storage, getItem: async key => items.get(key) } })] })
      return { app, customers, orders: ordersOf(customers, { extensions: [persist({ storage })] }) }
    }
    const first = visit()
    first.orders.model.list.set([order(1, ann)])
    first.customers.model.list.set([{ id: 1, name: 'Anna', email: '' }])
    await expect.poll(() => [...items.values()].map(text => text.includes('Anna'))).toEqual([true, true])

    const { customers, orders } = visit()
    orders.model.list.set([order(1, { id: 1, name: 'Newest' })])
    await expect.poll(() => customers.view.list.value).toEqual([{ id: 1, name: 'Newest', email: '' }])
    expect(orders.view.list.value[0].customer.name).toBe('Newest')
  })

  it('a store that embeds itself, and two that embed each other', async () => {
    const app = createTestApp()
    const person = z.object({
      id: z.number(),
      name: z.string(),
      get boss() { return person.nullable() },
      get team() { return team.optional() },
    })
    const team = z.object({
      id: z.number(),
      name: z.string(),
      get lead() { return person.optional() },
    })
    const people = createResource({
      name: 'people', url: '/people', shape: person, relations: { boss: relation(() => people), team: relation(() => teams) },
    })
    const teams = createResource({ name: 'teams', url: '/teams', shape: team, relations: { lead: relation(people) } })
    const brief = (id, name) => ({ id, name, boss: null })
    app.reply('GET /people', [{ ...ann, boss: brief(2, 'Bo'), team: { id: 1, name: 'Red' } }, { ...bo, boss: brief(1, 'Ann') }])
    app.reply('GET /teams', [{ id: 1, name: 'Red', lead: brief(1, 'Ann') }])
    for (const path of ['people', 'teams']) app.reply(`PATCH /${path}/1`, ({ body }) => ({ id: 1, ...body }))
    await people.action.list()
    await teams.action.list()
    await people.action.update({ params: { id: 1 }, body: { name: 'Anna' } })
    await teams.action.update({ params: { id: 1 }, body: { name: 'Blue' } })
    expect(people.view.list.value).toMatchObject([{ name: 'Anna', team: { name: 'Blue' } }, { boss: { name: 'Anna' } }])
    expect(teams.view.list.value).toMatchObject([{ name: 'Blue', lead: { name: 'Anna' } }])
  })

  it('a logout, which forgets every row', async () => {
    const app = createTestApp()
    const orders = ordersOf(customersOf())
    app.seed(orders, { list: [order(1, ann)] })
    resetStores()
    app.reply('POST /orders', () => failure(422))
    const creating = errorOf(orders.action.create({ body: { customer: 1 } }))
    expect(orders.view.list.value[0].customer?.name).not.toBe('Ann')
    await creating
  })

  it.each([
    ['no such field', { client: 1 }, 'the relation "client" names no field that holds rows'],
    ['a field with no rows', { status: 1 }, 'the relation "status" names no field'],
    ['copies with no identifier', { 'lines.note': 1 }, 'the rows in "lines.note" lack "id"'],
  ])('a clear error for %s', (_, paths, message) => {
    const line = z.object({ note: z.object({ name: z.string() }) })
    const relations = Object.fromEntries(Object.keys(paths).map(path => [path, relation(customersOf())]))
    const use = () => ordersOf(customersOf(), { shape: shape.extend(orderShape, { lines: z.array(line) }), relations }).view.list.value
    expect(use).toThrow(message)
  })

  it('a clear error for a store that is no resource', () => {
    const plain = createStore({ name: 'plain', model: ({ many }) => ({ rows: many(customerShape) }) })
    expect(() => ordersOf(plain).view.list.value).toThrow('needs a store made by createResource()')
  })
})

it('rows that have left their store are let go', async () => {
  const customers = createResource({ name: 'customers', url: '/customers', shape: customerShape })
  const relations = { customer: relation(customers) }
  const orders = createResource({ name: 'orders', url: '/orders', shape: orderShape, relations })
  const seen = []
  for (let page = 0; page < 100; page++) {
    const ids = Array.from({ length: 100 }, (_, index) => page * 100 + index)
    orders.model.list.set(ids.map(id => order(id, { id, name: 'A' }, { lines: [{ id, qty: 1, product: tea }] })))
    seen.push(...orders.view.list.value.map(row => new WeakRef(row)))
  }
  await new Promise(resolve => setImmediate(resolve))
  globalThis.gc()
  expect(seen.filter(row => row.deref()).length).toBeLessThan(2500)
})

describe('byId', () => {
  it('finds a row of any result, for as long as the store holds it', async () => {
    const { orders, list } = await openShop()
    const third = computed(() => orders.view.byId.value('3')?.id)
    expect(third.value).toBeUndefined()
    const second = await list({ limit: 2, page: 2 }, { gcTime: 0 })
    await list({ limit: 2 })
    expect([third.value, orders.view.list.value.length]).toEqual([3, 2])
    second.stop()
    await list({ limit: 1 })
    expect(third.value).toBeUndefined()
  })

  it('finds an open detail that no list has', async () => {
    const { orders, show } = await openShop({ orders: { detail: shape.extend(orderShape, { note: z.string().optional() }) } })
    await show('get', { params: { id: 2 } })
    expect(orders.view.byId.value(2)).toEqual(order(2, bo))
  })
})
