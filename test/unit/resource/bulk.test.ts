import { describe, expect, it } from 'vitest'
import { errorOf, ids, resource, setUp, task } from '../truth/tasks'

describe('the rows that a function gives for a bulk write', () => {
  it('are not added, since it may have deleted them, and the server is asked', async () => {
    const action = ({ collection }) => ({
      purge: collection.write(() => ({ data: rows.splice(-2), error: null })),
      load: collection.write(() => rows.push(task(9)) && [task(9)]),
    })
    const { api, tasks, list, show, quiet } = await setUp(resource, { action })
    const rows = api.tables['/tasks']
    const [all, sixth] = [await list(), await show('get', { params: { id: 6 } })]
    rows.push(task(7))
    await tasks.action.purge()
    expect(ids(all)).not.toContain(7)
    await quiet()
    expect([ids(all), sixth.error.value.status]).toEqual([[1, 2, 3, 4, 5], 404])
    await tasks.action.load()
    await quiet()
    expect(ids(all)).toEqual([1, 2, 3, 4, 5, 9])
  })
})

describe.each([
  ['no rows', () => undefined],
  ['its rows', rows => rows],
  ['a lost reply', () => new Response(null, { status: 504 })],
])('a bulk write with %s', (_, replyOf) => {
  const SINGLES = {
    'PATCH /tasks/1': ({ update }) => update(1, { status: 'mine' }),
    'POST /tasks': ({ create }) => create({ title: 'New' }),
    'DELETE /tasks/1': ({ remove }) => remove(1),
  }
  const BULKS = {
    close: rows => rows.map(row => Object.assign(row, { status: 'closed' })),
    purge: rows => rows.splice(0),
    restore: rows => rows.splice(0, Infinity, task(1)) && rows,
  }
  const action = ({ collection }) => ({
    close: collection.post('close', { optimistic: () => [{ id: 1, status: 'closed' }] }),
    purge: collection.delete('purge'),
    restore: collection.post('restore'),
  })
  const cases = Object.keys(SINGLES).flatMap(route => Object.keys(BULKS).map(name => [route, name]))

  it.each(cases)('and %s end as the server has them, however they cross (%s)', async (route, name) => {
    const bulkRoute = `${name === 'purge' ? 'DELETE' : 'POST'} /tasks/${name}`
    const tools = await setUp(resource, { action })
    const { api, tasks, list, show, pass, quiet } = tools
    const rows = api.tables['/tasks']
    api.on(bulkRoute, () => replyOf(BULKS[name](rows)))
    const [all, first] = [await list(), await show('get', { params: { id: 1 } })]
    const crossings = ['holdReply', 'holdRequest'].flatMap(hold => [0, 1].map(slow => [hold, slow]))

    for (const [hold, slow] of crossings) {
      rows.splice(0, Infinity, task(1), task(2))
      await Promise.all([all.refresh(), first.refresh()])
      const release = api[hold]([route, bulkRoute][slow])
      const calls = [() => SINGLES[route](tools), tasks.action[name]]
      const slowCall = errorOf(calls[slow]())
      await pass(0)
      await errorOf(calls[1 - slow]())
      // Long enough for the refetch not to wait for the slow one.
      await pass(3000)
      release()
      await slowCall
      await quiet()
      const shown = { list: all.data.value.list, first: first.error.value ? undefined : first.data.value?.current }
      expect(shown, `${hold} ${slow}`).toEqual({ list: rows, first: rows.find(({ id }) => id === 1) })
    }
  })
})
