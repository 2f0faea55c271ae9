import { createStore, shape } from 'nuxt-shapestore/runtime'
import { createTestApp } from 'nuxt-shapestore/testing'
import { expect, it } from 'vitest'
import { z } from 'zod'
import { takeLogs } from '../support/logs'
import { detailShape, full, row, rowShape, setUp } from '../unit/resource/articles'

// A warning is given once for a name, so each resource here has its own.
const params = { id: 1 }

it.each([['optional', z.string().optional()], ['defaulted', z.string().default('')]])(
  'warns once that a list has thinned a row that get had filled: a field that is %s',
  async (name, body) => {
    const { list, get } = await setUp({ name, shape: shape.extend(rowShape, { body }) })
    await list([row(1)])
    await get(1)
    await list([full(1, { body: 'Changed' }), row(2)])
    expect(takeLogs()).toEqual([])
    await list([row(1)])
    await get(1)
    await list([row(1)])
    expect(takeLogs()).toEqual([expect.stringMatching(/\.list: the reply lacks "body", which `get` had filled.*`detail`/)])
  },
)

it('is silent about thin lists where there is a detail', async () => {
  const { list, get } = await setUp({ name: 'detailed', detail: detailShape })
  await get(1)
  await list([row(1)])
  expect(takeLogs()).toEqual([])
})

it('warns once for each write whose reply is an envelope, and not for an acknowledgement', async () => {
  const { articles, answered } = await setUp({ name: 'enveloped' })
  const update = reply => answered(articles.action.update({ params, body: { title: 'x' } }), reply)
  await update({ ok: true, details: { took: 3 } })
  expect(takeLogs()).toEqual([])
  await update({ article: row(1) })
  await update({ article: row(1) })
  await answered(articles.action.create({ body: { title: 'x' } }), { data: row(2) })
  expect(takeLogs()).toEqual([
    expect.stringMatching(/enveloped\.update: the reply was ignored.*"article".*`unwrap`/),
    expect.stringMatching(/enveloped\.create: the reply was ignored.*"data".*`unwrap`/),
  ])
})

it.each([
  ['a column that the shape lacks', { colour: 'red' }, { title: 'x', likes: 1 }, /leaves out "colour",.*PATCH/],
  ['a field of the row', {}, { title: 'x' }, /leaves out "likes",/],
])('warns once that a PUT leaves out %s', async (name, more, body, message) => {
  const { articles, list, answered } = await setUp({ name, updateMethod: 'PUT' })
  await list([row(1, more)])
  await answered(articles.action.update({ params, body }))
  await answered(articles.action.update({ params, body }))
  expect(takeLogs()).toEqual([expect.stringMatching(message)])
})

it.each([
  ['a whole PUT', { updateMethod: 'PUT' }, { title: 'x', likes: 1 }],
  ['a PUT of an input', { updateMethod: 'PUT', input: { update: z.object({ title: z.string() }) } }, { title: 'x' }],
  ['a PATCH', {}, { title: 'x' }],
])('is silent about %s', async (name, options, body) => {
  const { articles, list, answered } = await setUp({ name, ...options })
  await list([row(1)])
  await answered(articles.action.update({ params, body }))
  expect(takeLogs()).toEqual([])
})

it('warns once that shares joins different shapes', () => {
  const model = ({ many, one }) => ({
    list: many(rowShape),
    same: one(z.object(rowShape.shape), { shares: 'list' }),
    open: one(detailShape, { shares: 'list' }),
  })
  const store = createStore({ name: 'joined', model })
  for (const _ of [1, 2]) {
    createTestApp()
    store.model.list.set([])
  }
  expect(takeLogs()).toEqual([expect.stringMatching(/joined\.open shares the rows of "list".*"body".*`detail`/)])
})
