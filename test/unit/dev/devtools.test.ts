import { createResource, shape, useStoreQuery } from 'nuxt-shapestore/runtime'
import { createTestApp } from 'nuxt-shapestore/testing'
import { expect, it, vi } from 'vitest'
import { effectScope } from 'vue'
import { describeStore, tagsOf } from '../../../src/runtime/dev/inspect'
import { watchTimeline } from '../../../src/runtime/dev/timeline'
import { currentApp } from '../../../src/runtime/store/current-app'

const bookShape = shape(f => ({ id: f.number(), title: f.string() }))
const dune = { id: 1, title: 'Dune' }
const createBooks = view => createResource({ name: 'books', shape: bookShape, url: '/books', view })
const instance = () => currentApp().stores.get('books').value
const section = name => Object.fromEntries(describeStore(instance())[name].map(({ key, value }) => [key, value]))

it('shows models, status, cached queries and pending writes', async () => {
  const app = createTestApp()
  const books = createBooks()
  const { promise, resolve } = Promise.withResolvers()
  app.reply('GET /books', [dune])
  app.reply('PATCH /books/:id', () => promise)
  await effectScope().run(() => useStoreQuery(books, 'list', { query: { page: 2 } }))
  await expect(books.action.get({ params: { id: 9 } })).rejects.toThrow('404')
  const update = books.action.update({ params: { id: 1 }, body: { title: 'Emma' } })

  const edited = [{ id: 1, title: 'Emma' }]
  expect(section('Models').list).toEqual(edited)
  expect(section('Actions')).toMatchObject({ create: 'idle', update: 'pending', get: expect.stringMatching(/^error: books\.get.*404/) })
  expect(section('Cached queries')).toEqual({ 'list GET /books?page=2': { users: 1, ageSeconds: expect.any(Number), invalidated: false, result: edited } })
  expect(section('Pending writes')).toEqual({ '1. list:patch': edited[0] })
  expect(tagsOf(instance()).map(tag => tag.label)).toEqual(['1 loading', '1 failed', '1 pending'])

  resolve(edited[0])
  await update
  expect(section('Pending writes')).toEqual({})
})

it('runs no view, and shows each as the app last read it', async () => {
  const resolver = vi.fn(list => list.length)
  const books = createBooks(({ from, lazy, select }) => ({
    count: from('list', resolver),
    slow: lazy('list', resolver, -1),
    mapped: select('list', { map: resolver }),
  }))
  books.model.list.set([dune])
  expect(new Set(Object.values(section('Views')))).toEqual(new Set(['(not read yet)']))
  expect(resolver).not.toHaveBeenCalled()

  expect([books.view.count.value, books.view.slow.value]).toEqual([1, -1])
  books.model.list.set([])
  await vi.waitFor(() => expect(section('Views')).toMatchObject({ count: 1, slow: { value: 0, evaluating: false, error: null } }))
})

it('does not swallow the error of a view that the app is yet to read again', () => {
  const books = createBooks(({ from }) => ({ first: from('list', list => list[0].title) }))
  books.model.list.set([dune])
  expect(books.view.first.value).toBe('Dune')
  books.model.list.set([])
  expect(section('Views').first).toBe('Dune')
  expect(() => books.view.first.value).toThrow(TypeError)
})

it('reports mutations, calls and requests in order, and pairs each end with its start', async () => {
  const app = createTestApp()
  const books = createBooks()
  const moments = []
  watchTimeline(currentApp(), moment => moments.push(moment))
  app.reply('GET /books', [dune])
  await books.action.list()
  await expect(books.action.delete({ params: { id: 1 } })).rejects.toThrow('404')

  expect(moments.map(({ title, subtitle, groupId, logType }) => [title, subtitle, groupId, logType].filter(Boolean).join(' '))).toEqual([
    'books.list started 1', 'GET /books sent 2', 'GET /books 200 2', 'books.list:set mutation', 'books.list succeeded 1',
    'books.delete started 3', 'books.list:remove mutation', 'DELETE /books/1 sent 4', 'DELETE /books/1 404 4 error', 'books.list:rollback mutation', 'books.delete failed 3 error',
  ])
})
