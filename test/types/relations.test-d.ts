import { createResource, relation, useStoreForm } from 'nuxt-shapestore/runtime'
import { expectTypeOf, it } from 'vitest'
import { z } from 'zod'

const brief = z.object({ id: z.number(), name: z.string() })
const tagShape = z.object({ id: z.number(), slug: z.string() })
const customers = createResource({ name: 'customers', url: '/customers', shape: brief.extend({ email: z.string() }) })
const products = createResource({ name: 'products', url: '/products', shape: brief })
const tags = createResource({ name: 'tags', url: '/tags', shape: tagShape, identifier: 'slug' })
const orderShape = z.object({
  id: z.number(),
  placedAt: z.date(),
  customer: brief.nullable(),
  lines: z.array(z.object({ qty: z.number(), product: brief })),
  tags: z.array(tagShape),
})
const base = { name: 'orders', url: '/orders', shape: orderShape } as const
const relations = {
  'customer': relation(customers, { as: 'customerId' }),
  'lines.product': relation(products),
  'tags': relation(tags),
}
const orders = createResource({ ...base, relations })
const params = { id: 1 }
const ann = { id: 1, name: 'Ann', email: 'ann@example.com' }

it('takes only the paths of fields that hold rows', () => {
  createResource({ ...base, detail: orderShape.extend({ courier: brief }), relations: { courier: relation(customers) } })
  // @ts-expect-error no such field
  createResource({ ...base, relations: { client: relation(customers) } })
  // @ts-expect-error no such field beside a right one
  createResource({ ...base, relations: { 'customer': relation(customers), 'lines.item': relation(products) } })
  // @ts-expect-error a date is no row
  createResource({ ...base, relations: { placedAt: relation(customers) } })
  // @ts-expect-error a store goes through relation()
  createResource({ ...base, relations: { customer: customers } })
})

it('reads rows as the shape has them', () => {
  expectTypeOf(orders.view.list.value).toEqualTypeOf<z.infer<typeof orderShape>[]>()
})

it('takes a row or its identifier, under either name', () => {
  const { update, create } = orders.action
  update({ params, body: { customer: ann, lines: [{ qty: 1, product: 2 }], tags: ['new', { id: 1, slug: 'old' }] } })
  update({ params, body: { customerId: 1, lines: [{ qty: 1, product: ann }] } })
  update({ params, body: orders.view.current.value })
  create({ body: { customer: null } })
  // @ts-expect-error the identifier is a number
  update({ params, body: { customerId: 'Ann' } })
  // @ts-expect-error tags go by their slug
  update({ params, body: { tags: [1] } })
  // @ts-expect-error a row needs its identifier
  update({ params, body: { customer: { name: 'Ann' } } })
  // @ts-expect-error a line's product cannot be null
  update({ params, body: { lines: [{ qty: 1, product: null }] } })
  // @ts-expect-error the params are still required
  update({ body: { customerId: 1 } })
})

it('takes rows where an input describes identifiers', async () => {
  const input = { create: z.object({ customerId: z.number(), note: z.string() }) }
  const checked = createResource({ ...base, relations, input })
  checked.action.create({ body: { customer: ann, note: '' } })
  checked.action.create({ body: { customerId: 1, note: '' } })
  // @ts-expect-error the input has no lines
  checked.action.create({ body: { customerId: 1, note: '', lines: [] } })
  const { values } = await useStoreForm(checked, 'create')
  expectTypeOf(values).toEqualTypeOf<{ customerId: number, note: string }>()
})

it('gives a form and a source identifiers', async () => {
  interface Sent {
    id: number
    placedAt: Date
    customerId: number | null
    lines: { qty: number, product: number }[]
    tags: string[]
  }
  const { values } = await useStoreForm(orders, 'update', { params })
  expectTypeOf(values).toEqualTypeOf<Sent>()
  createResource({
    ...base, relations, source: { update: ({ body }) => expectTypeOf(body).toEqualTypeOf<Partial<Sent>>() },
  })
})

it('keeps the type of a store that embeds itself, and of two that embed each other', () => {
  const people = createResource({
    name: 'people',
    url: '/people',
    shape: brief.extend({ boss: brief, team: brief }),
    relations: { boss: relation(() => people, { as: 'bossId' }), team: relation(() => teams) },
  })
  const teams = createResource({
    name: 'teams', url: '/teams', shape: brief.extend({ lead: brief }), relations: { lead: relation(people) },
  })
  expectTypeOf(people.view.current.value.boss.name).toBeString()
  people.action.update({ params, body: { bossId: 2, team: 3 } })
  // @ts-expect-error the identifier is a number
  teams.action.update({ params, body: { lead: 'Ann' } })
})
