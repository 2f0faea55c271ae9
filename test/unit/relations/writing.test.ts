import { createResource, relation, shape, useStoreForm } from 'nuxt-shapestore/runtime'
import { createTestApp } from 'nuxt-shapestore/testing'
import { describe, expect, it } from 'vitest'
import { z } from 'zod'
import { errorOf, mount } from '../truth/tasks'
import { ann, bo, brief, jam, namesIn, openPair, openShop, order, tea } from './shop'

/** The server acknowledges a write of order 1, and has Bo there from then on. */
async function open(options) {
  const shop = await openShop(options)
  shop.api.on('PATCH /orders/1', () => void (shop.api.tables['/orders'][0].customer = bo))
  return { ...shop, all: await shop.list() }
}

describe('a body', () => {
  it.each([{ customer: bo }, { customer: 2 }, { customerId: 2 }, { customerId: bo }, { customer: ann, customerId: 2 }])(
    'with %j sends the identifier, and shows the row',
    async (body) => {
      const { all, update, sent } = await open()
      const saving = update(1, body)
      expect(namesIn(all)).toEqual(['Bo', 'Bo', 'Ann'])
      await saving
      expect(sent()).toEqual({ customerId: 2 })
    },
  )

  it('shows the row that an identifier in text names, as one from a route does', async () => {
    const { all, update } = await open()
    const saving = update(1, { customerId: '2' })
    expect(namesIn(all)[0]).toBe('Bo')
    await saving
  })

  it('sends null, and identifiers inside arrays, so that no product is overwritten', async () => {
    const { all, update, sent } = await open()
    const lines = [{ id: 1, qty: 2, product: { ...tea, price: 99 } }, { id: 2, qty: 1, product: jam }]
    const saving = update(1, { customer: null, lines })
    expect(all.data.value.list[0]).toMatchObject({ customer: null, lines: [{ qty: 2, product: tea }, { product: jam }] })
    await saving
    expect(sent()).toEqual({ customerId: null, lines: [{ id: 1, qty: 2, product: 1 }, { id: 2, qty: 1, product: 2 }] })
    expect(all.data.value.list[1].lines[0].product).toEqual(tea)
  })

  it('leaves the field as it was for a row that is not held, and asks the server', async () => {
    const { api, all, update, quiet } = await open()
    api.on('PATCH /orders/1', () => {
      api.tables['/orders'][0].customer = { id: 3, name: 'Cy' }
      return { id: 1, status: 'open' }
    })
    const saving = update(1, { customerId: 3 })
    expect(namesIn(all)[0]).toBe('Ann')
    await saving
    await quiet()
    expect(namesIn(all)[0]).toBe('Cy')
  })

  it('waits for a row that is still being created', async () => {
    const { api, customers, all, update, sent } = await open()
    await customers.action.list()
    customers.action.create({ body: { name: 'Di', email: '' } })
    api.holdReply('GET /orders')
    const saving = update(1, { customerId: customers.view.list.value.at(-1).id })
    expect(namesIn(all)[0]).toBe('Di')
    await saving
    expect([sent(), all.data.value.list[0].customer]).toEqual([{ customerId: 4 }, { id: 4, name: 'Di' }])
  })

  it('is checked by `input` as it is sent', async () => {
    const { update, sent } = await open({ orders: { input: { update: z.object({ customerId: z.number().min(2) }) } } })
    expect((await errorOf(update(1, { customer: ann }))).fields).toEqual({ customerId: [expect.any(String)] })
    await update(1, { customer: bo })
    expect(sent()).toEqual({ customerId: 2 })
  })

  it('is refused if a row in it has no identifier', async () => {
    const { update } = await open()
    expect((await errorOf(update(1, { customer: { name: 'Who' } }))).message).toContain('a row in "customer" has no "id"')
  })

  it('gets its aliases, and so do its errors', async () => {
    const app = createTestApp()
    const snake = { aliases: 'snake_case' }
    const person = shape(f => ({ personId: f.number().meta({ identifier: true }), fullName: f.string() }), snake)
    const people = createResource({ name: 'people', url: '/people', shape: person })
    const task = shape(f => ({ id: f.number(), mainOwner: person, coOwners: f.array(person) }), snake)
    const relations = { mainOwner: relation(people, { as: 'mainOwnerId' }), coOwners: relation(people) }
    const tasks = createResource({ name: 'tasks', url: '/tasks', shape: task, relations })
    app.reply('POST /tasks', { main_owner_id: ['Unknown'] }, { status: 422 })
    const error = await errorOf(tasks.action.create({ body: { mainOwner: 1, coOwners: [{ personId: 2, fullName: 'Bo' }, 3] } }))
    expect([app.requests[0].body, error.fields]).toEqual([{ main_owner_id: 1, co_owners: [2, 3] }, { mainOwnerId: ['Unknown'] }])
  })
})

describe('a form', () => {
  it('holds identifiers, and takes a related row\'s change for none of its own', async () => {
    const { orders, products, rename, sent } = await open()
    const { values, dirty, conflicts, submit } = mount(() => useStoreForm(orders, 'update', { params: { id: 1 } }))
    expect(values).toEqual({ id: 1, status: 'open', customerId: 1, lines: [{ id: 1, qty: 1, product: 1 }] })
    await rename(1, 'Anna')
    expect(dirty.value).toBe(false)

    values.lines[0].qty = 2
    values.customerId = '2'
    await products.action.update({ params: { id: 1 }, body: { price: 4 } })
    expect(conflicts.value).toEqual({})
    await submit()
    expect(sent()).toEqual({ customerId: 2, lines: [{ id: 1, qty: 2, product: 1 }] })
  })

  it('for a new row starts with identifiers too', async () => {
    const { api, orders, sent } = await open()
    api.on('POST /orders', () => order(9, bo))
    const { values, submit } = mount(() => useStoreForm(orders, 'create', {}, { initial: { customerId: 2 } }))
    expect(values).toEqual({ status: '', customerId: 2, lines: [] })
    await submit()
    expect(sent()).toEqual({ status: '', customerId: 2, lines: [] })
  })

  it.each([
    ['nullable', brief.nullable(), null, null],
    ['a union with null', z.union([brief, z.null()]), null, null],
    ['nullish', brief.nullish(), null, undefined],
    ['a nullable list', z.array(brief).nullable(), [], []],
    ['a default', brief.default(bo), 2, 2],
    ['a refined list with a default', z.array(brief).refine(rows => rows[0].name).default([bo]), [2], [2]],
  ])('for a new row, where the field is %s, names no row by chance', async (_, field, start, sent) => {
    const { app, orders } = openPair(brief, field)
    const { values, submit } = mount(() => useStoreForm(orders, 'create', {}))
    expect(values.customerId).toEqual(start)
    await submit()
    expect(app.requests[0].body).toEqual({ customerId: sent })
  })

  it('takes what a select gives for a nullable field, and reports what is no identifier', async () => {
    const { orders, sent } = await open()
    const { values, errors, submit } = mount(() => useStoreForm(orders, 'update', { params: { id: 1 } }))
    values.customerId = 'Bo'
    await submit()
    expect(errors.value).toEqual({ customerId: expect.stringContaining('Invalid') })
    values.customerId = ''
    await submit()
    expect(sent()).toEqual({ customerId: null })
  })

  it('still checks the length of a list', async () => {
    const { app, orders } = openPair(brief, z.array(brief).min(1, 'Pick one'))
    const { errors, submit } = mount(() => useStoreForm(orders, 'create', {}))
    await submit()
    expect([errors.value, app.requests]).toEqual([{ customerId: 'Pick one' }, []])
  })
})
