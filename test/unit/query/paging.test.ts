import { django, feathers, jsonApi, laravel } from 'nuxt-shapestore/backends'
import { invalidateTags, prefetchStoreQuery, useStoreInfiniteQuery, useStoreQuery } from 'nuxt-shapestore/runtime'
import { describe, expect, it, vi } from 'vitest'
import { connect } from '../live/connect'
import { failure } from '../truth/backend'
import { errorOf, ids, mount, resource, setUp, someTasks, STORES, task } from '../truth/tasks'
import { byNumber, byOffset, next, open, previous, range } from './chat'

describe.each(STORES)('paging both ways in %s', (_, define) => {
  it('puts earlier pages first, until there are none', async () => {
    const { list } = await open(define, { previous })
    const loading = list.loadPrevious()
    expect([list.loadingPrevious.value, list.loadingNext.value, list.loadPrevious()]).toEqual([true, false, loading])
    await loading
    expect([ids(list), list.loadingPrevious.value, list.hasNext.value]).toEqual([range(7, 12), false, false])
    await list.loadPrevious()
    await list.loadPrevious()
    expect([ids(list), list.hasPrevious.value]).toEqual([range(1, 12), false])
  })

  it('loads in both directions at once', async () => {
    const { list } = await open(define, { previous, next }, { query: { before: 7 } })
    await Promise.all([list.loadPrevious(), list.loadNext()])
    expect(ids(list)).toEqual(range(1, 9))
  })

  it('drops the far page, refetches from the first that is held, and loads the dropped one again', async () => {
    const { api, list } = await open(define, { previous, next, maxPages: 2 })
    await list.loadPrevious()
    await list.loadPrevious()
    expect([ids(list), list.hasNext.value]).toEqual([range(4, 9), true])
    api.takeReads()
    await list.refresh()
    expect([ids(list), api.takeReads()]).toEqual([range(4, 9), ['/tasks?after=6', '/tasks?before=7']])
    await list.loadNext()
    expect([ids(list), list.hasNext.value, list.hasPrevious.value]).toEqual([range(7, 12), false, true])
  })

  it('finds dropped pages again with no `previous`, and keeps counting pages', async () => {
    const { list } = await open(define, { next: byNumber, maxPages: 2 }, { query: { limit: 3 }, isChat: false })
    for (let page = 2; page <= 4; page++) await list.loadNext()
    await list.refresh()
    expect(ids(list)).toEqual(range(7, 12))
    await list.loadPrevious()
    await list.loadPrevious()
    expect([ids(list), list.hasPrevious.value]).toEqual([range(1, 6), false])
    await list.loadNext()
    expect(ids(list)).toEqual(range(4, 9))
  })

  it('starts over when the first page that it holds is no more', async () => {
    const options = { next: byNumber, maxPages: 1 }
    const { list, rows } = await open(define, options, { query: { limit: 3 }, isChat: false })
    await list.loadNext()
    rows.length = 2
    await list.refresh()
    expect([ids(list), list.error.value, list.hasPrevious.value]).toEqual([[1, 2], null, false])
  })
})

describe.each(STORES)('a chat in %s', (_, define) => {
  describe.each([['both ways', { previous, next }], ['only back', { previous }]])('that pages %s', (_, paging) => {
    const chat = (query?) => open(define, { ...paging, insert: 'end' }, { query })

    it('keeps its oldest message, and costs no request for a new, changed or deleted one', async () => {
      const { api, tasks, list, live, push, create, update, remove, quiet } = await chat()
      await list.loadPrevious()
      api.takeReads()
      push(task(13))
      const sending = create({ title: 'Mine' })
      expect(list.data.value.list.at(-1).title).toBe('Mine')
      live.upsert((await sending).list)
      await update(8, { title: 'Edited' })
      await update(1, { title: 'Not loaded' })
      await remove(9)
      await quiet()
      expect([ids(list), api.takeReads()]).toEqual([[7, 8, 10, 11, 12, 13, 14], []])
      expect(tasks.view.list.value).toEqual(list.data.value.list)
      await list.loadPrevious()
      expect([ids(list).slice(0, 4), api.takeReads().length]).toEqual([[4, 5, 6, 7], 1])
    })

    it('keeps both ends through an invalidation, and gets what it has missed', async () => {
      const { list, rows, push, quiet } = await chat()
      await list.loadPrevious()
      range(13, 16).forEach(id => push(task(id)))
      rows.push(...range(17, 21).map(id => task(id)))
      invalidateTags('tasks')
      await quiet()
      expect(ids(list)).toEqual(range(7, 21))
    })

    it('keeps a message that comes while a page is on its way', async () => {
      const { api, list, push, arrived, quiet } = await chat()
      const release = api.holdReply('GET /tasks')
      list.loadPrevious()
      await arrived()
      push(task(13))
      release()
      await quiet()
      expect([ids(list), api.takeReads().length]).toEqual([range(7, 13), 1])
    })

    it('shows a message once if its push comes before its reply', async () => {
      const { api, list, live, rows, create, arrived, quiet } = await chat()
      const release = api.holdReply('POST /tasks')
      create({ title: 'Mine' })
      await arrived()
      live.upsert(rows.at(-1))
      expect(ids(list)).toHaveLength(4)
      release()
      await quiet()
      expect([ids(list), api.takeReads()]).toEqual([range(10, 13), []])
    })

    it('takes no row that a filter rules out, and loses one that has left it', async () => {
      const { api, list, push, update, quiet } = await chat({ status: 'open' })
      push(task(13))
      push(task(14))
      await quiet()
      expect([ids(list), api.takeReads()]).toEqual([[7, 9, 11, 13], []])
      await update(11, { status: 'done' })
      await quiet()
      expect(ids(list).slice(-3)).toEqual([7, 9, 13])
    })

    it('asks the server about a filter that is no test of a field', async () => {
      const { list, push, quiet } = await chat({ status: 'all' })
      push(task(13))
      await quiet()
      expect(ids(list).slice(-4)).toEqual(range(10, 13))
    })

    it('ignores a pushed patch of a message that it has not loaded', async () => {
      const { api, list, live, quiet } = await chat()
      live.upsert({ id: 1, title: 'Edited' })
      live.remove(2)
      await quiet()
      expect([ids(list), api.takeReads()]).toEqual([range(10, 12), []])
    })

    it('asks the server when a message may or may not have been sent', async () => {
      const { api, list, create, quiet } = await chat()
      api.on('POST /tasks', (_, usual) => (usual(), failure(504)))
      await errorOf(create({ title: 'Mine' }))
      await quiet()
      expect(ids(list).slice(-4)).toEqual(range(10, 13))
    })
  })

  it('takes no row of another room', async () => {
    const tables = { '/rooms/1/tasks': someTasks(2), '/rooms/2/tasks': [] }
    const { api, tasks, create, quiet } = await setUp(define, { url: '/rooms/:room/tasks', tables })
    const list = mount(() => useStoreInfiniteQuery(tasks, 'list', { params: { room: 1 } }, { next, insert: 'start' }))
    await quiet()
    api.takeReads()
    for (const room of [1, 2]) connect(tasks, { params: { room } }).upsert(task(room * 10))
    await create({ title: 'There' }, { params: { room: 2 } })
    await create({ title: 'Here' }, { params: { room: 1 } })
    await quiet()
    expect([ids(list), api.takeReads(), tasks.view.list.value[0].title]).toEqual([[3, 10, 1, 2], [], 'Here'])
  })

  it('leaves no gap while its latest page is dropped', async () => {
    const { list, push } = await open(define, { previous, next, insert: 'end', maxPages: 2 })
    push(task(13))
    await list.loadPrevious()
    await list.loadPrevious()
    push(task(14))
    expect(ids(list)).toEqual(range(4, 9))
    await list.loadNext()
    await list.loadNext()
    push(task(15))
    expect(ids(list)).toEqual(range(10, 15))
  })

  it('loads further pages before an inserted row', async () => {
    const { list, push } = await open(define, { next, insert: 'end' }, { query: { after: 6 } })
    push(task(13))
    await list.loadNext()
    expect(ids(list)).toEqual(range(7, 13))
    await list.loadNext()
    expect(ids(list)).toEqual(range(7, 13))
  })

  it('neither repeats nor skips a row where pages go by offset', async () => {
    const options = { next: byOffset, insert: 'start' }
    const { list, rows, live, remove } = await open(define, options, { query: { limit: 3 }, isChat: false })
    for (const id of [20, 21, 22]) {
      rows.unshift(task(id))
      live.upsert(task(id))
    }
    await list.loadNext()
    expect(ids(list)).toEqual([22, 21, 20, ...range(1, 6)])
    await remove(2)
    await list.loadNext()
    expect(ids(list)).toEqual([22, 21, 20, 1, ...range(3, 10)])
  })
})

it('takes `previous` from a preset, also where the first page has no number', async () => {
  const { api, tasks, arrived } = await setUp(resource, django)
  api.on('GET /tasks', ({ query: { page = 1 } }) =>
    Response.json({ results: [task(+page)], next: null, previous: page > 1 ? `${api.url}/tasks` : null }))
  const list = mount(() => useStoreInfiniteQuery(tasks, 'list', { query: { page: 2 } }))
  await arrived()
  await list.loadPrevious()
  expect([ids(list), list.hasPrevious.value]).toEqual([[1, 2], false])
})

it.each([
  [laravel, { links: { prev: '/t?page=1' } }, '/t?page=1'],
  [laravel, { prev_page_url: null }, undefined],
  [jsonApi, { links: { prev: { href: '/t?page[number]=1' } } }, '/t?page[number]=1'],
  [feathers, { skip: 3, limit: 5 }, { query: { $skip: 0 } }],
  [feathers, { skip: 0, limit: 5 }, undefined],
])('a preset reads the previous page from its reply (%#)', (preset, reply, expected) => {
  expect(preset.previous(reply)).toEqual(expected)
})

it.each([[{ maxPages: 0 }, /maxPages/], [{ insert: 'top' }, /'start' or/]])('refuses %o', async (bad, message) => {
  const { tasks } = await setUp(resource)
  expect(() => useStoreInfiniteQuery(tasks, 'list', {}, { next, ...bad })).toThrow(message)
})

it('prefetches, previews, pages and inserts over a function source', async () => {
  const rows = someTasks(7)
  const list = vi.fn(({ query: { before = Infinity } }) => rows.filter(({ id }) => id < before).slice(-3))
  const source = { list, get: () => new Promise(() => {}), create: ({ body }) => task(8, body) }
  const previous = ([first]) => first.id > 1 && { query: { before: first.id } }
  const { tasks, create, quiet } = await setUp(resource, { url: undefined, source, previous })
  await prefetchStoreQuery(tasks, 'list')
  const chat = mount(() => useStoreInfiniteQuery(tasks, 'list', {}, { insert: 'end' }))
  await quiet()
  await chat.loadPrevious()
  await create({ title: 'Mine' })
  await quiet()
  expect([ids(chat), list.mock.calls.length]).toEqual([range(2, 8), 2])
  expect(mount(() => useStoreQuery(tasks, 'get', { params: { id: 3 } })).preview.value).toEqual(task(3))
})
