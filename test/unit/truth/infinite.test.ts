import { describe, expect, it } from 'vitest'
import { ids, setUp, someTasks, STORES } from './tasks'

describe.each(STORES)('an infinite list of %s', (_, define) => {
  describe.each(['offset', 'cursor'])('by %s', (by) => {
    it('skips no row when more is loaded straight after a delete', async () => {
      const { pages, remove, quiet } = await setUp(define)
      const list = await pages(by)
      await remove(2)
      list.loadNext()
      await quiet()
      expect(ids(list)).toEqual([1, 3, 4, 5, 6])
    })

    it('has a created row where the server has it', async () => {
      const { pages, create, quiet } = await setUp(define)
      const list = await pages(by)
      await create({ title: 'New' })
      list.loadNext()
      await quiet()
      expect(ids(list)).toEqual([1, 2, 3, 4, 5, 6])
      list.loadNext()
      await quiet()
      expect([ids(list), list.hasNext.value]).toEqual([[1, 2, 3, 4, 5, 6, 7], false])
    })

    it('refetches the pages that it holds, and no more', async () => {
      const { api, pages, remove, quiet } = await setUp(define, { tables: { '/tasks': someTasks(12) } })
      const list = await pages(by)
      await list.loadNext()
      api.takeReads()
      await remove(2)
      await quiet()
      expect([ids(list), api.takeReads().length]).toEqual([[1, 3, 4, 5, 6, 7], 2])
    })

    it.each(['holdRequest', 'holdReply'])('skips no row when more is loaded during a delete (%s)', async (hold) => {
      const { api, pages, remove, arrived, quiet } = await setUp(define, { tables: { '/tasks': someTasks(9) } })
      const list = await pages(by)
      const release = api[hold]('DELETE /tasks/2')
      remove(2)
      await arrived()
      list.loadNext()
      await arrived()
      release()
      await quiet()
      expect(ids(list)).toEqual([1, 3, 4, 5, 6, 7])
    })

    it('skips no row when more is loaded during the refetch', async () => {
      const { api, pages, remove, quiet } = await setUp(define, { tables: { '/tasks': someTasks(9) } })
      const list = await pages(by)
      const release = api.holdReply('GET /tasks')
      await remove(2)
      await quiet()
      list.loadNext()
      release()
      await quiet()
      expect([ids(list), list.loadingNext.value]).toEqual([[1, 3, 4, 5, 6, 7], false])
    })

    it('keeps the page that was loading when a write came', async () => {
      const { api, pages, remove, arrived, quiet } = await setUp(define, { tables: { '/tasks': someTasks(9) } })
      const list = await pages(by)
      const release = api.holdReply('GET /tasks')
      list.loadNext()
      await arrived()
      await remove(2)
      await quiet()
      release()
      await quiet()
      expect(ids(list)).toEqual([1, 3, 4, 5, 6, 7])
    })
  })

  it('skips no row while a delete that is not optimistic waits for its reply', async () => {
    const { api, pages, remove, arrived } = await setUp(define, { optimistic: false })
    const list = await pages('offset')
    const release = api.holdReply('DELETE /tasks/2')
    const removed = remove(2)
    await arrived()
    await list.loadNext()
    expect(ids(list)).toEqual([1, 3, 4, 5, 6])
    release()
    await removed
  })

  it('repeats no row when a create pushes the others down', async () => {
    const { api, pages, create, arrived, quiet } = await setUp(define)
    const list = await pages('offset', { sort: 'title' })
    const release = api.holdReply('POST /tasks')
    create({ title: 'Alpha' })
    await arrived()
    list.loadNext()
    await arrived()
    expect(ids(list)).toEqual([...new Set(ids(list))])
    release()
    await quiet()
    expect(ids(list)).toEqual([7, 1, 2, 3, 4, 5])
  })
})
