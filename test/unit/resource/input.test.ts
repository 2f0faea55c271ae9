import { createResource, shape } from 'nuxt-shapestore/runtime'
import { describe, expect, it } from 'vitest'
import { z } from 'zod'
import { failureOf, row, rowShape, setUp } from './articles'

const params = { id: 1 }
const draft = z.object({
  title: z.string().min(3, 'Too short'),
  password: z.string(),
  tags: z.array(z.string().min(1, 'Empty')).default([]),
})

describe('an input', () => {
  it('refuses a body before anything is sent or shown, and names its fields', async () => {
    const { articles, routes, shown } = await setUp({ input: { create: draft } })
    const create = failureOf(articles.action.create({ body: { title: 'No', password: 'x', tags: ['a', ''] } }))
    expect(shown().list).toEqual([])
    expect(await create).toMatchObject({
      kind: 'request',
      fields: { 'title': ['Too short'], 'tags.1': ['Empty'] },
      message: 'articles.create: nothing was sent: title: Too short.',
    })
    expect(routes()).toEqual([])
  })

  it('is partial under PATCH and whole under PUT, and `update` may have its own', async () => {
    const patched = await setUp({ input: { create: draft } })
    await patched.answered(patched.articles.action.update({ params, body: { title: 'Yes' } }))
    expect(patched.api.requests[0].body).toEqual({ title: 'Yes' })
    expect((await failureOf(patched.articles.action.update({ params, body: { title: '' } }))).fields).toEqual({ title: ['Too short'] })

    const update = z.object({ title: z.string(), reason: z.string() })
    const { articles } = await setUp({ input: { create: draft, update }, updateMethod: 'PUT' })
    expect(Object.keys((await failureOf(articles.action.update({ params, body: { title: '' } }))).fields)).toEqual(['reason'])
  })

  it('reports a check of the whole body, and of each row of many', async () => {
    const create = z.object({ a: z.number(), b: z.number() }).refine(({ a, b }) => a < b, 'Out of order')
    const { articles } = await setUp({ input: { create } })
    expect((await failureOf(articles.action.create({ body: { a: 2, b: 1 } }))).fields).toEqual({ '': ['Out of order'] })
    expect((await failureOf(articles.action.create({ body: [{ a: 1, b: 2 }, { a: 2, b: 1 }] }))).fields).toEqual({ 1: ['Out of order'] })
  })

  it('gives the body its aliases and codecs, and the server\'s errors its names', async () => {
    const cents = z.codec(z.int(), z.number(), { decode: value => value / 100, encode: value => Math.round(value * 100) })
    const create = shape({ unitPrice: cents, dueAt: z.date(), size: z.string().transform(Number) }, { aliases: 'snake_case' })
    const { api, articles, answered } = await setUp({ input: { create } })
    const body = { unitPrice: 1.5, dueAt: new Date(0), size: 3 }
    const error = await answered(failureOf(articles.action.create({ body })), { unit_price: ['Too low.'] }, 400)
    expect(api.requests[0].body).toEqual({ unit_price: 150, due_at: '1970-01-01T00:00:00.000Z', size: 3 })
    expect(error.fields).toEqual({ unitPrice: ['Too low.'] })
  })

  it.each([['strips', rowShape], ['keeps', z.looseObject(rowShape.shape)]])(
    'sends a field that rows lack and never stores it, where the shape %s unknown keys',
    async (_, shape) => {
      const { api, articles, answered, shown } = await setUp({ shape, input: { create: draft } })
      const create = articles.action.create({ body: { title: 'New', password: 'secret' } })
      expect(shown().list).toEqual([{ id: expect.any(Number), title: 'New', likes: 0 }])
      await answered(create, { id: 1, likes: 0 })
      await answered(articles.action.update({ params, body: { password: 'other', title: 'Newer' } }))
      expect(api.requests.map(({ body }) => body.password)).toEqual(['secret', 'other'])
      expect(shown().list).toEqual([row(1, { title: 'Newer' })])
    },
  )

  it('does not put a field of another type into the row', async () => {
    const { articles, list, answered, shown } = await setUp({ input: { update: z.object({ likes: z.enum(['reset']) }) } })
    await list([row(1, { likes: 4 })])
    const update = articles.action.update({ params, body: { likes: 'reset' } })
    expect(shown().list[0].likes).toBe(4)
    await answered(update)
    expect(shown().list[0].likes).toBe(4)
  })

  it('lets a temporary identifier through, and sends the real one', async () => {
    const { api, articles, answered, shown } = await setUp()
    const fields = { articleId: z.int().positive() }
    const notes = createResource({
      name: 'notes', url: '/notes', shape: z.object({ id: z.number(), ...fields }), input: { create: z.object(fields) }, wrap: 'note',
    })
    const article = articles.action.create({ body: { title: 'New' } })
    const articleId = shown().list[0].id
    const note = notes.action.create({ body: { articleId } })
    expect(notes.view.list.value[0].articleId).toBe(articleId)
    await answered(article, row(5))
    await answered(note, { id: 1, articleId: 5 })
    expect(api.requests[1].body).toEqual({ note: { articleId: 5 } })
  })
})

describe('wrap', () => {
  const aliased = shape({ id: z.number(), fullTitle: z.string() }, { aliases: 'snake_case' })

  it('runs after aliases, only where there is a body, and leaves the optimistic row alone', async () => {
    const { api, articles, answered, shown } = await setUp({ shape: aliased, wrap: 'article' })
    const create = articles.action.create({ body: { fullTitle: 'New' } })
    expect(shown().list[0].fullTitle).toBe('New')
    await answered(create, { id: 1, full_title: 'New' })
    await answered(articles.action.delete({ params }))
    await answered(articles.action.create({ body: new URLSearchParams('a=1') }))
    expect(api.requests.map(({ text }) => text)).toEqual(['{"article":{"full_title":"New"}}', '', 'a=1'])
  })

  it('tells a function of the call, with the name that the row has by then', async () => {
    const shape = z.object({ slug: z.string(), title: z.string() })
    const { api, articles, list, answered } = await setUp({ shape, identifier: 'slug', wrap: (body, call) => ({ ...call, body }) })
    await list([{ slug: 'old', title: '' }])
    const writes = ['a', 'b'].map(title => articles.action.update({ params: { slug: 'old' }, body: { title } }))
    await answered(writes[0], { slug: 'new', title: 'a' })
    await answered(writes[1])
    expect(api.requests[2].body).toEqual({ action: 'update', name: 'articles', params: { slug: 'new' }, body: { title: 'b' } })
  })
})
