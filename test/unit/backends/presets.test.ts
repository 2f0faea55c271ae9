import * as presets from 'nuxt-shapestore/backends'
import { describe, expect, it } from 'vitest'
import { setUp } from '../resource/articles'

// The usual replies are tested against real servers, in test/backends. These are the rarer ones.
const { django, feathers, jsonApi, laravel, rails } = presets
const rows = [{ id: 1 }, { id: 2 }]
const create = { action: 'create', params: {}, name: 'tasks' }
const update = params => ({ action: 'update', params, name: 'tasks' })

it('has no headers in a preset, since a user\'s own would replace them', () => {
  expect(Object.keys(presets)).toHaveLength(6)
  for (const preset of Object.values(presets)) expect(preset).not.toHaveProperty('headers')
})

describe('a total', () => {
  it.for([
    [django, rows],
    [laravel, rows],
    [laravel, { data: rows }],
    [feathers, rows],
    [jsonApi, { data: rows, links: { self: '/tasks', next: null } }],
  ])('is the number of rows where there are no pages (%#)', ([preset, reply]) => {
    expect([preset.meta(reply), preset.next(reply)]).toEqual([{ total: 2 }, undefined])
  })

  it.for([
    [django, { results: rows, next: '/tasks/?cursor=b', previous: null }],
    [django, { results: rows, next: null, previous: '/tasks/?cursor=a' }],
    [laravel, { data: rows, links: { next: '/tasks?page=2' }, meta: { per_page: 2 } }],
    [laravel, { data: rows, next_page_url: null, prev_page_url: '/tasks?page=1' }],
    [jsonApi, { data: rows, links: { next: { href: '/tasks?page[after]=2' } } }],
  ])('is not made up where the server pages without counting (%#)', ([preset, reply]) => {
    expect(preset.meta(reply)).toEqual({ total: Number.NaN })
  })

  it('is JSON:API\'s `total` before its `count`, which may be the page\'s', () => {
    expect(jsonApi.meta({ data: rows, meta: { total: 9, count: 2 } })).toEqual({ total: 9 })
  })

  it.for([undefined, null, 'text', 7, {}])('does not throw on the reply %j', (reply) => {
    for (const preset of [django, laravel, feathers, jsonApi]) {
      expect([preset.meta(reply), preset.next(reply)]).toEqual([{ total: Number.NaN }, undefined])
    }
  })
})

it.for([
  ['tasks', 'task'], ['categories', 'category'], ['boxes', 'box'], ['days', 'day'], ['branches', 'branch'],
  ['addresses', 'address'], ['address', 'address'], ['statuses', 'status'], ['courses', 'course'], ['sizes', 'size'],
  ['movies', 'movie'], ['parties', 'party'], ['people', 'person'], ['news', 'news'], ['quizzes', 'quiz'],
  ['blogPosts', 'blog_post'], ['admin/line-items', 'line_item'], ['orderStatuses', 'order_status'], ['profile', 'profile'],
])('wraps a body for Rails\' %s under %s', ([name, key]) => {
  expect(rails.wrap({ title: 'A' }, { ...create, name })).toEqual({ [key]: { title: 'A' } })
})

it('leaves an upload unwrapped', () => {
  const form = new FormData()
  for (const preset of [rails, feathers, jsonApi]) expect(preset.wrap(form, update({ id: 1 }))).toBe(form)
})

describe('Feathers', () => {
  it('is sent no identifier that the URL has', () => {
    expect(feathers.wrap({ _id: 'a', votes: 1 }, update({ _id: 'a' }))).toEqual({ votes: 1 })
    expect(feathers.wrap({ id: 1, votes: 1 }, update({ id: '1' }))).toEqual({ votes: 1 })
    expect(feathers.wrap({ id: 2 }, update({ id: 1 }))).toEqual({ id: 2 })
    expect(feathers.wrap({ id: 1 }, create)).toEqual({ id: 1 })
  })

  it('has no page after an empty one, as `$limit: 0` gives', () => {
    expect(feathers.next({ total: 9, limit: 0, skip: 0, data: [] })).toBeUndefined()
  })
})

describe('JSON:API', () => {
  it('reads relationships as identifiers, and leaves out one that has only links', () => {
    const relationships = {
      owner: { data: { type: 'people', id: '7' } },
      tags: { data: [{ type: 'tags', id: 'a' }] },
      parent: { data: null },
      comments: { links: { related: '/tasks/1/comments' } },
    }
    expect(jsonApi.unwrap({ data: { type: 'tasks', id: '1', attributes: { title: 'A' }, relationships } }))
      .toStrictEqual({ id: '1', title: 'A', owner: '7', tags: ['a'], parent: null })
  })

  it('keeps an attribute named __proto__ as data', () => {
    const row = jsonApi.unwrap(JSON.parse('{"data":{"id":"1","attributes":{"__proto__":{"admin":true}}}}'))
    expect([Object.keys(row), row.admin]).toEqual([['__proto__', 'id'], undefined])
  })

  it('takes `meta` alone for no reply, and leaves what is no document', () => {
    expect(jsonApi.unwrap({ meta: { queued: true } })).toBeUndefined()
    expect(jsonApi.unwrap({ items: rows })).toEqual({ items: rows })
  })

  it.for([
    [{ id: '' }, create, {}],
    [{ id: 'own' }, create, { id: 'own' }],
    [{}, { ...create, params: { id: 'parent' } }, {}],
    [{}, update({ teamId: 1, id: 7 }), { id: '7' }],
    [{}, update({ key: 'a' }), { id: 'a' }],
  ])('sends the identifier beside the attributes (%#)', ([body, context, identity]) => {
    expect(jsonApi.wrap({ ...body, title: 'A' }, context))
      .toStrictEqual({ data: { type: 'tasks', ...identity, attributes: { title: 'A' } } })
  })
})

it('never sends a parent\'s `id` as that of a JSON:API resource', async () => {
  const { api, articles, answered } = await setUp({
    ...jsonApi,
    url: '/blogs/:id/articles',
    rowUrl: '/blogs/:id/articles/:articleId',
    action: ({ row, collection }) => ({ retitle: row.patch('title'), load: collection.post('import') }),
  })
  await answered(articles.action.retitle({ params: { articleId: 7, id: 'blog' }, body: { title: 'A' } }))
  await answered(articles.action.load({ params: { id: 'blog' }, body: { title: 'A' } }))
  expect(api.requests.map(({ body }) => body.data.id)).toEqual(['7', undefined])
})
