import { invalidateTags } from 'nuxt-shapestore/runtime'
import { describe, expect, it } from 'vitest'
import { failure } from '../truth/backend'
import { errorOf, ids, resource, STORES, task, titles } from '../truth/tasks'
import { byOffset, next, open, previous, range } from './chat'

describe.each(STORES)('a chat in %s', (_, define) => {
  it.each([1, 2, 3, 7])('finds its way down with no `next`, past %i new messages', async (count) => {
    const { list, push } = await open(define, { previous, insert: 'end', maxPages: 2 })
    await list.loadPrevious()
    await list.loadPrevious()
    range(13, 12 + count).forEach(id => push(task(id)))
    while (list.hasNext.value) {
      const last = ids(list).at(-1)
      await list.loadNext()
      expect(ids(list)).toEqual(range(ids(list)[0], ids(list).at(-1)))
      expect(ids(list)).toContain(last + 1)
    }
    expect(ids(list).at(-1)).toBe(12 + count)
  })

  it('takes no message behind a page that is dropped meanwhile, and one behind the last that comes', async () => {
    const { api, list, push, arrived } = await open(define, { previous, next, insert: 'end', maxPages: 2 })
    async function during(load, id) {
      const release = api.holdReply('GET /tasks')
      const loading = load()
      await arrived()
      push(task(id))
      const shown = ids(list)
      release()
      await loading
      return [shown, ids(list)]
    }
    await list.loadPrevious()
    expect(await during(list.loadPrevious, 13)).toEqual([range(7, 13), range(4, 9)])
    expect(await during(list.loadNext, 14)).toEqual([range(4, 9), range(7, 12)])
    expect(await during(list.loadNext, 15)).toEqual([range(7, 12), range(10, 15)])
  })

  it('does not load its whole history in search of an oldest message that is gone', async () => {
    const { list, rows, quiet } = await open(define, { previous, insert: 'end' })
    rows.splice(9, 1)
    invalidateTags('tasks')
    await quiet()
    expect(ids(list)).toEqual([6, 7, 8, 9, 11, 12])
  })

  it('takes back a refused message, and keeps a like one from someone else', async () => {
    const { api, list, push, create, arrived, quiet } = await open(define, { previous, insert: 'end' })
    api.on('POST /tasks', () => failure(422))
    const release = api.holdReply('POST /tasks')
    const sending = errorOf(create({ title: 'Hi' }))
    await arrived()
    push(task(13, { title: 'Hi' }))
    release()
    await sending
    await quiet()
    expect([ids(list), api.takeReads()]).toEqual([range(10, 13), []])
  })

  it('keeps a message that is sent, and none that is deleted, while a page is on its way', async () => {
    const { api, list, live, rows, create, remove, arrived, quiet } = await open(define, { previous, insert: 'end' })
    const release = api.holdReply('GET /tasks')
    list.loadPrevious()
    await arrived()
    await Promise.all([create({ title: 'Mine' }), remove(8), remove(11)])
    live.upsert(rows.at(-1))
    live.remove(8)
    release()
    await quiet()
    expect([ids(list), titles(list).at(-1), api.takeReads().length]).toEqual([[7, 9, 10, 12, 13], 'Mine', 1])
  })
})

describe.each(STORES)('a feed by offset in %s', (_, define) => {
  async function feed(options?) {
    const setting = await open(define, { next: byOffset, insert: 'start', ...options }, {
      query: { limit: 3 },
      isChat: false,
    })
    return { ...setting, push: row => (setting.rows.unshift(row), setting.live.upsert(row)) }
  }

  it('skips no row after an inserted one is deleted', async () => {
    const { list, push, remove } = await feed()
    push(task(20))
    await list.loadNext()
    await remove(20)
    await list.loadNext()
    expect(ids(list)).toEqual(range(1, 9))
  })

  it('skips no row if a delete overtakes the request for a page', async () => {
    const { api, list, remove, arrived, quiet } = await feed()
    const release = api.holdRequest('GET /tasks')
    list.loadNext()
    await arrived()
    await remove(2)
    release()
    await quiet()
    expect(ids(list)).toEqual([1, ...range(3, 7)])
  })

  it('skips no row after one of a dropped page is deleted', async () => {
    const { list, remove } = await feed({ maxPages: 2 })
    await list.loadNext()
    await list.loadNext()
    await remove(2)
    await list.loadNext()
    expect(ids(list)).toEqual(range(8, 12))
  })

  it('leaves no gap on the way back to a top that has grown', async () => {
    const { list, push } = await feed({ maxPages: 2 })
    await list.loadNext()
    await list.loadNext()
    push(task(20))
    await list.loadPrevious()
    expect(ids(list)).toEqual([20, ...range(1, 5)])
  })
})

describe.each([
  ['cursors back', { previous, insert: 'end' }, {}],
  ['cursors both ways', { previous, next, insert: 'end' }, {}],
  ['offsets', { next: byOffset, insert: 'start' }, { query: { limit: 3 }, isChat: false }],
])('random paging by %s', (_, paging, server) => {
  const cases = [1, 2, Infinity].flatMap(maxPages => [1, 7, 10].map(seed => ({ maxPages, seed })))

  it.each(cases)('shows an unbroken run of the server\'s rows: %j', async ({ maxPages, seed }) => {
    const { list, rows, live, arrived } = await open(resource, { ...paging, maxPages }, server)
    const isFeed = paging.insert === 'start'
    let state = seed * 7919 + 13
    let newId = 100
    function below(limit) {
      state = state * 48271 % 2147483647
      return state % limit
    }
    function pushChange() {
      if (below(3) === 2 && rows.length >= 8) return live.remove(rows.splice(below(rows.length), 1)[0].id)
      const row = task(newId++)
      rows.splice(isFeed ? 0 : rows.length, 0, row)
      live.upsert(row)
    }

    const loads = [null, null, null, 'loadNext', 'loadNext', 'loadPrevious', 'loadPrevious', 'refresh']
    for (let step = 0; step < 25; step++) {
      const loading = list[loads[below(loads.length)]]?.()
      if (!loading || !below(3)) pushChange()
      await loading
      await arrived()
      const [all, shown] = [rows.map(row => row.id), ids(list)]
      const start = all.indexOf(shown[0])
      expect(shown).toEqual(all.slice(start, start + shown.length))
      const hasNewer = isFeed ? list.hasPrevious.value : list.hasNext.value
      if (!hasNewer) expect(shown).toContain(all.at(isFeed ? 0 : -1))
    }
  })
})
