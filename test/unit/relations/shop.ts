import { createResource, relation, shape } from 'nuxt-shapestore/runtime'
import { createTestApp } from 'nuxt-shapestore/testing'
import { z } from 'zod'
import { setUp } from '../truth/tasks'

export const customerShape = shape(f => ({ id: f.number(), name: f.string(), email: f.string() }))
export const productShape = shape(f => ({ id: f.number(), name: f.string(), price: f.number() }))
export const orderShape = shape(f => ({
  id: f.number(),
  status: f.string(),
  customer: f.object({ id: f.number(), name: f.string() }).nullable(),
  lines: f.array(f.object({ id: f.number(), qty: f.number(), product: productShape })),
}))

export const ann = { id: 1, name: 'Ann' }
export const bo = { id: 2, name: 'Bo' }
export const tea = { id: 1, name: 'Tea', price: 3 }
export const jam = { id: 2, name: 'Jam', price: 5 }
export const order = (id, customer, more = {}) =>
  ({ id, status: 'open', customer, lines: [{ id, qty: 1, product: tea }], ...more })

export const namesIn = ({ data }) => data.value.list.map(({ customer }) => customer?.name)

/** Orders 1 and 3 are Ann's. The server's tables are its own, so a test says what a write does to the orders there. */
export async function openShop({ orders: options = {}, customers: customerOptions = {}, tables } = {}) {
  const stores = {}
  const world = await setUp(() => {
    stores.customers = createResource({ name: 'customers', url: '/customers', shape: customerShape, ...customerOptions })
    stores.products = createResource({ name: 'products', url: '/products', shape: productShape })
    const relations = {
      'customer': relation(stores.customers, { as: 'customerId' }),
      'lines.product': relation(stores.products),
    }
    stores.orders = createResource({ name: 'orders', url: '/orders', shape: orderShape, relations, ...options })
    return stores.orders
  }, {
    tables: structuredClone(tables ?? {
      '/customers': [ann, bo, { id: 3, name: 'Cy' }].map(row => ({ ...row, email: 'a@b.c' })),
      '/products': [tea, jam],
      '/orders': [order(1, ann), order(2, bo), order(3, ann)],
    }),
  })
  const rename = (id, name) => stores.customers.action.update({ params: { id }, body: { name } })
  return { ...world, ...stores, rename, sent: () => world.api.requests.findLast(({ body }) => body).body }
}

export const brief = z.object({ id: z.number(), name: z.string() })

/** One customer and one order, with scripted replies. `field` is the order's `customer`. */
export function openPair(row, field, options) {
  const app = createTestApp()
  const customers = createResource({ name: 'customers', url: '/customers', shape: row })
  const orders = createResource({
    name: 'orders',
    url: '/orders',
    shape: z.object({ id: z.number(), customer: field }),
    relations: { customer: relation(customers, { as: 'customerId' }) },
    ...options,
  })
  app.reply('PATCH /customers/1', ({ body }) => body)
  return {
    app,
    customers,
    orders,
    /** Reads the customers, which are that `row`, or else the orders. */
    read({ row, customer }) {
      app.reply(row ? 'GET /customers' : 'GET /orders', [row ?? { id: 1, customer }])
      return (row ? customers : orders).action.list()
    },
    rename: name => customers.action.update({ params: { id: 1 }, body: { name } }),
    copy: () => orders.view.list.value[0].customer,
  }
}
