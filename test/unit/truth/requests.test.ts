import { invalidateTags, resetStores, useStoreQuery } from 'nuxt-shapestore/runtime'
import { createTestApp } from 'nuxt-shapestore/testing'
import { describe, expect, it, vi } from 'vitest'
import { failure } from './backend'
import { errorOf, ids, mount, resource, setUp, someTasks, STORES, task, titles } from './tasks'

const OPEN = '/tasks?status=open'
const DONE = '/tasks?status=done'

describe.each(STORES)('what revalidation costs %s', (_, define) => {
  it.each([undefined, { key: 'k' }])('nothing for a plain list, with the module\'s query %j', async (query) => {
    const { api, list, show, create, update, remove, quiet } = await setUp(define, { app: { query } })
    const [all, one] = [await list(), await show('get', { params: { id: 2 } })]
    await create({ title: 'New' })
    await update(2, { title: 'Edited' })
    await remove(1)
    await quiet()
    expect(api.takeReads()).toEqual([])
    expect([all.data.value.list, one.data.value.current]).toEqual([api.tables['/tasks'], api.tables['/tasks'][0]])
  })

  it('nothing for a plain list whose query has no values', async () => {
    const { api, list, remove, quiet } = await setUp(define)
    await list({ status: undefined })
    await remove(1)
    await quiet()
    expect(api.takeReads()).toEqual([])
  })

  it.each([400, 403, 409, 422])('nothing for a write that is refused with %i', async (status) => {
    const { api, list, update, quiet } = await setUp(define)
    const open = await list({ status: 'open' })
    api.on('PATCH /tasks/3', () => failure(status))
    await errorOf(update(3, { status: 'done' }))
    await quiet()
    expect([open.data.value.list, api.takeReads()]).toEqual([[task(1), task(3), task(5)], []])
  })

  it('nothing for a local mutation', async () => {
    const { api, tasks, list, quiet } = await setUp(define)
    await list({ status: 'open' })
    tasks.model.list.patch({ id: 1, title: 'Local' })
    await quiet()
    expect(api.takeReads()).toEqual([])
  })

  it('one refetch of each filtered list for fifty writes at once', async () => {
    const { api, list, update, quiet } = await setUp(define, { tables: { '/tasks': someTasks(50) } })
    const [open, done] = [await list({ status: 'open' }), await list({ status: 'done' })]
    await list({ status: 'open' })
    await list()
    await Promise.all(someTasks(50).map(({ id }) => update(id, { status: 'done' })))
    await quiet()
    expect([api.takeReads(), ids(open), ids(done).length]).toEqual([[DONE, OPEN], [], 50])
  })

  it('one refetch for a burst, when its last write has settled', async () => {
    const { api, list, update, remove, pass, quiet } = await setUp(define)
    await list({ status: 'open' })
    const release = api.holdRequest('DELETE /tasks/5')
    remove(5)
    await update(3, { status: 'done' })
    await pass(500)
    expect(api.takeReads()).toEqual([])
    release()
    await quiet()
    expect(api.takeReads()).toEqual([OPEN])
  })

  it('one refetch for a burst whose last write is refused', async () => {
    const { api, list, update, remove, quiet } = await setUp(define)
    const open = await list({ status: 'open' })
    api.on('DELETE /tasks/5', () => failure(409))
    const release = api.holdRequest('DELETE /tasks/5')
    errorOf(remove(5))
    await update(3, { status: 'done' })
    release()
    await quiet()
    expect([api.takeReads(), ids(open)]).toEqual([[OPEN], [1, 5]])
  })

  it('a delay of at most two seconds under a stream of writes that never pauses', async () => {
    const { api, list, update, arrived, pass } = await setUp(define, { tables: { '/tasks': someTasks(30) } })
    const done = await list({ status: 'done' })
    let release = () => {}
    for (let id = 1; id <= 30; id++) {
      const previous = release
      release = api.holdReply(`PATCH /tasks/${id}`)
      update(id, { status: 'done' })
      await arrived()
      previous()
      await pass(250)
      // The write of eight steps ago was answered two seconds ago.
      if (id > 8) expect(ids(done)).toContain(id - 8)
    }
    expect(api.takeReads().length).toBeLessThanOrEqual(7)
    release()
    await arrived()
  })

  it('a delay of at most two seconds behind a write that hangs', async () => {
    const { api, list, update, pass } = await setUp(define)
    const done = await list({ status: 'done' })
    api.holdRequest('PATCH /tasks/1')
    errorOf(update(1, { title: 'Slow' }))
    await update(3, { status: 'done' })
    await pass(2000)
    expect(ids(done)).toEqual([2, 3, 4, 6])
  })

  it('one request for a write that also invalidates', async () => {
    const { api, list, update, quiet } = await setUp(define, { invalidates: ['tasks'] })
    await list({ status: 'open' })
    await list()
    await update(3, { status: 'done' })
    await quiet()
    expect(api.takeReads()).toEqual(['/tasks', OPEN])
  })

  it('nothing more once an invalidation has refetched the result', async () => {
    const { api, list, update, remove, arrived, quiet } = await setUp(define)
    const open = await list({ status: 'open' })
    api.on('DELETE /tasks/5', () => failure(409))
    const release = api.holdRequest('DELETE /tasks/5')
    errorOf(remove(5))
    await update(3, { status: 'done' })
    invalidateTags('tasks')
    await arrived()
    release()
    await quiet()
    expect([api.takeReads(), ids(open)]).toEqual([[OPEN], [1, 5]])
  })

  it('one try, if the refetch fails', async () => {
    const { api, list, remove, quiet } = await setUp(define)
    const open = await list({ status: 'open' })
    api.on('GET /tasks', () => failure(500))
    await remove(3)
    await quiet()
    expect([api.takeReads(), ids(open), open.error.value?.status]).toEqual([[OPEN], [1, 5], 500])
  })

  it.each(['resetStores()', 'unmounting'])('nothing after %s', async (ending) => {
    const { api, list, update, quiet } = await setUp(define)
    const open = await list({ status: 'open' })
    api.holdRequest('PATCH /tasks/1')
    errorOf(update(1, { title: 'Slow' }))
    await update(3, { status: 'done' })
    if (ending === 'unmounting') open.stop()
    else resetStores()
    await quiet()
    expect(api.takeReads()).toEqual([])
  })

  it('nothing in another store, unless a tag says so', async () => {
    const { api, update, quiet } = await setUp(define, { invalidates: ['tagged'] })
    for (const [name, status] of [['tagged', 'open'], ['other', 'done']]) {
      mount(() => useStoreQuery(define({ name }), 'list', { query: { status } }))
    }
    await quiet()
    api.takeReads()
    await update(3, { status: 'done' })
    await quiet()
    expect(api.takeReads()).toEqual([OPEN])
  })
})

describe.each(STORES)('the option revalidate of %s', (_, define) => {
  const withRead = options => ({ api }) => ({
    read: api.get({ url: '/tasks', ...options }, { model: 'list', mode: 'set' }),
  })

  it.each([
    ['the store', { revalidate: false }],
    ['the module', { app: { revalidate: false } }],
  ])('keeps the guess when it is false for %s', async (_, options) => {
    const { api, list, remove, quiet } = await setUp(define, options)
    const page = await list({ limit: 3 })
    await remove(1)
    await quiet()
    expect([ids(page), api.takeReads()]).toEqual([[2, 3], []])
  })

  it('keeps the guess of one read, and of no other', async () => {
    const { list, show, remove, quiet } = await setUp(define, { action: withRead({ revalidate: false }) })
    const [feed, page] = [await show('read', { query: { limit: 3 } }), await list({ limit: 2 })]
    await remove(1)
    await quiet()
    expect([ids(feed), ids(page)]).toEqual([[2, 3], [2, 3]])
  })

  it('refetches a plain list when it is true, for a server that pages unasked', async () => {
    const { api, show, remove, quiet } = await setUp(define, { action: withRead({ revalidate: true }) })
    api.on('GET /tasks', () => api.tables['/tasks'].slice(0, 3))
    const all = await show('read')
    await remove(1)
    await quiet()
    expect([ids(all), api.takeReads()]).toEqual([[2, 3, 4], ['/tasks']])
  })

  it('says of a write, or of one call, that it moves no row', async () => {
    const like = { url: '/tasks/:id', revalidate: false }
    const action = ({ api }) => ({ like: api.patch(like, { model: 'list', mode: 'patch' }) })
    const { api, tasks, list, update, quiet } = await setUp(define, { action })
    const open = await list({ status: 'open' })
    await tasks.action.like({ params: { id: 1 }, body: { title: 'Liked' } })
    await update(3, { title: 'Edited' }, { revalidate: false })
    await quiet()
    expect([titles(open), api.takeReads()]).toEqual([['Liked', 'Edited', 'Task 5'], []])
    await update(3, { title: 'Again' })
    await quiet()
    expect(api.takeReads()).toEqual([OPEN])
  })
})

describe('a test app with scripted replies', () => {
  it.each([[{}, 0], [{ revalidate: true }, 1]])('made with %j refetches %i times', async (options, refetches) => {
    vi.useFakeTimers()
    const app = createTestApp(options)
    app.reply('GET /tasks', [task(1), task(3)])
    app.reply('DELETE /tasks/:id')
    const tasks = resource()
    await mount(() => useStoreQuery(tasks, 'list', { query: { status: 'open' } })).refresh()
    const before = app.requests.length
    await tasks.action.delete({ params: { id: 1 } })
    await vi.advanceTimersByTimeAsync(10_000)
    expect(app.requests.slice(before).filter(({ method }) => method === 'GET')).toHaveLength(refetches)
  })
})
