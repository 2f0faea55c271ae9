import { createResource, relation, shape } from 'nuxt-shapestore/runtime'
import { createTestApp } from 'nuxt-shapestore/testing'
import { nextTick, watchEffect } from 'vue'
import { open } from '../contenders/index.js'
import { createCustomers, createOrders, createRandom, customerSchema, ISSUES_URL, orderSchema, serve } from '../data.js'
import { assertRows } from './assert-rows.js'
import { loading } from './loading.js'

/** Their orders are watched, and are 1,000. */
const RENAMED_CUSTOMERS = 100

const customers = createResource({ name: 'customers', url: '/customers', shape: shape(customerSchema) })

/** This library as a contender whose orders are a resource. */
function withOrders(relations) {
  const orders = createResource({ name: 'orders', url: ISSUES_URL, shape: shape(orderSchema), relations })
  return () => ({
    close: createTestApp({ network: true }).dispose,
    load: () => orders.action.list(),
    rename: (id, name) => customers.model.list.patch({ id, name }),
    list: () => () => orders.view.list.value,
    row: id => () => orders.view.byId.value(id),
  })
}

const withRelation = () => withOrders({ customer: relation(customers) })

function serveOrders(rows) {
  const orders = createOrders(rows)
  serve(orders, orderSchema)
  return orders
}

export const loadRelated = (name, { rows }) => loading(name, serveOrders(rows), withRelation())
export const loadUnrelated = (name, { rows }) => loading(name, serveOrders(rows), withOrders())

/** One customer gets a new name, up to the end of Vue's flush, while 1,000 watchers each show an order's customer. */
export async function rename(name, { rows }) {
  const orders = serveOrders(rows)
  const isOurs = name === 'shapestore'
  const subject = await open(name, { create: isOurs ? withRelation() : undefined })
  const names = createCustomers(rows / 10)
  if (isOurs) customers.model.list.set(names)

  const watched = orders.filter(({ customer }) => customer.id <= RENAMED_CUSTOMERS)
  const counts = { watchers: 0 }
  const seen = []
  subject.run(() => watched.forEach(({ id }, index) => {
    const read = subject.row(id)
    watchEffect(() => {
      counts.watchers++
      seen[index] = { name: read().customer.name }
    })
  }))

  const random = createRandom(3)
  let renames = 0
  return {
    counts,
    verify() {
      assertRows(seen, watched.map(({ customer }) => ({ name: names[customer.id - 1].name })))
      const expected = orders.map(order => ({ ...order, customer: names[order.customer.id - 1] }))
      assertRows(subject.run(subject.list)(), expected)
    },
    async sample(times) {
      const start = performance.now()
      while (times--) {
        const customer = Object.assign(names[random(RENAMED_CUSTOMERS)], { name: `Renamed ${++renames}` })
        subject.rename(customer.id, customer.name)
        await nextTick()
      }
      return performance.now() - start
    },
  }
}
