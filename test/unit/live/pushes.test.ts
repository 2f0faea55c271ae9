import { ActionValidationError, shape } from 'nuxt-shapestore/runtime'
import { describe, expect, it } from 'vitest'
import { takeLogs } from '../../support/logs'
import { ids, resource, setUp, someTasks, STORES, task, titles } from '../truth/tasks'
import { connect } from './connect'

/** Makes a change on the server, and returns the row as a push would bring it. */
function change(api, id, fields, path = '/tasks') {
  const rows = api.tables[path]
  if (!rows.some(row => row.id === id)) rows.push(task(id))
  return { ...Object.assign(rows.find(row => row.id === id), fields) }
}

function drop(api, id) {
  api.tables['/tasks'] = api.tables['/tasks'].filter(row => row.id !== id)
  return id
}

describe.each(STORES)('a push into %s', (_, define) => {
  it('changes, adds and removes rows of the whole list with no request', async () => {
    const { api, tasks, list, quiet } = await setUp(define, { tables: { '/tasks': someTasks(3) } })
    const all = await list()
    const { upsert, remove } = connect(tasks)
    upsert(task(1, { title: 'Whole' }))
    upsert([{ id: 2, title: 'Part' }, task(9), task(10)])
    remove(3)
    remove([{ id: '10' }])
    expect(titles(all)).toEqual(['Whole', 'Part', 'Task 9'])
    expect(tasks.view.list.value).toEqual(all.data.value.list)
    await quiet()
    expect(api.takeReads()).toEqual([])
  })

  it('moves a row between filters, also by a part of a row that is not held', async () => {
    const { api, tasks, list, quiet } = await setUp(define)
    const open = await list({ status: 'open' })
    const { upsert } = connect(tasks)
    upsert(change(api, 1, { status: 'done' }))
    change(api, 2, { status: 'open' })
    upsert({ id: 2, status: 'open' })
    expect(tasks.view.byId.value(2)).toBeUndefined()
    await quiet()
    expect(ids(open)).toEqual([2, 3, 5])
  })

  it('keeps a row from elsewhere out of a page, a search, a filter and an infinite list', async () => {
    const { api, tasks, list, pages, quiet } = await setUp(define)
    const shown = [await list({ q: '1' }), await list({ status: 'open' })]
    shown.push(await pages('offset'), await list({ limit: 2 }))
    const { upsert } = connect(tasks, { revalidate: false })
    upsert(change(api, 6, { title: 'Far' }))
    upsert(change(api, 7, {}))
    await quiet()
    expect(shown.map(ids)).toEqual([[1], [1, 3, 5, 7], [1, 2, 3], [1, 2]])
    expect(tasks.view.list.value.map(row => row.id)).toEqual([1, 2])
    expect(api.takeReads()).toEqual([])
  })

  it('refetches nothing if it changes nothing', async () => {
    const { api, tasks, list, quiet } = await setUp(define)
    const { upsert, remove } = connect(tasks)
    await list({ status: 'open' })
    upsert(task(1))
    remove(99)
    await quiet()
    expect(api.takeReads()).toEqual([])

    await list({ limit: 2 })
    upsert(task(6))
    await quiet()
    api.takeReads()
    upsert([task(1), task(2), task(6)])
    remove(99)
    await quiet()
    expect(api.takeReads()).toEqual([])
  })

  it('refetches a search when a read of the row was faster than the push', async () => {
    const { api, tasks, list, show, quiet } = await setUp(define)
    const { upsert } = connect(tasks)
    const found = await list({ q: 'urgent' })
    const row = change(api, 2, { title: 'urgent' })
    await show('get', { params: { id: 2 } })
    upsert(row)
    await quiet()
    expect(ids(found)).toEqual([2])
  })

  it('refetches a result every two seconds while the stream is busy', async () => {
    const { api, tasks, list, pass, quiet } = await setUp(define)
    const sorted = await list({ sort: 'title', limit: 1 })
    const { upsert } = connect(tasks)
    for (let count = 1; count <= 50; count++) {
      upsert(change(api, count % 6 + 1, { title: `A${100 - count}` }))
      await pass(100)
    }
    expect(api.takeReads()).toHaveLength(3)
    await quiet()
    expect(titles(sorted)).toEqual(['A50'])
    expect(api.takeReads()).toHaveLength(1)
  })

  it('lies beneath a pending write', async () => {
    const { api, tasks, list, update, arrived } = await setUp(define)
    const all = await list()
    const release = api.holdRequest('PATCH /tasks/1')
    const saving = update(1, { title: 'Mine' })
    await arrived()
    connect(tasks).upsert(change(api, 1, { title: 'Theirs', status: 'done' }))
    expect(all.data.value.list[0]).toEqual({ id: 1, title: 'Mine', status: 'done' })
    release()
    await saving
  })

  it('is not undone by a first read that was on its way', async () => {
    const { api, tasks, list, arrived } = await setUp(define, { tables: { '/tasks': someTasks(2) } })
    const release = api.holdReply('GET /tasks')
    const all = await list()
    const { upsert, remove } = connect(tasks)
    change(api, 1, { title: 'Part' })
    upsert({ id: 1, title: 'Part' })
    remove(drop(api, 2))
    upsert(change(api, 3, {}))
    api.holdRequest('GET /tasks')
    release()
    await arrived()
    expect(titles(all)).toEqual(['Part', 'Task 3'])
  })

  it('leaves a slower read its news of other fields', async () => {
    const { api, tasks, list, arrived } = await setUp(define, { tables: { '/tasks': someTasks(1) } })
    const all = await list()
    change(api, 1, { status: 'done' })
    const release = api.holdReply('GET /tasks')
    all.refresh()
    await arrived()
    connect(tasks).upsert({ id: 1, title: 'Part' })
    release()
    await arrived()
    expect(all.data.value.list).toEqual([{ id: 1, title: 'Part', status: 'done' }])
  })

  it('refetches nothing for the echo of an update', async () => {
    const { api, tasks, list, update, quiet } = await setUp(define)
    const { upsert } = connect(tasks)
    await list({ q: 'Task' })
    await update(1, { title: 'Task one' })
    await quiet()
    api.takeReads()
    upsert(api.tables['/tasks'][0])
    await quiet()
    expect(api.takeReads()).toEqual([])
  })

  it('does not show the echo of a create beside it', async () => {
    const { api, tasks, list, create, arrived } = await setUp(define, { tables: { '/tasks': someTasks(1) } })
    const all = await list()
    const { upsert } = connect(tasks)
    const release = api.holdReply('POST /tasks')
    const creating = create({ title: 'New' })
    await arrived()
    upsert(api.tables['/tasks'][1])
    expect(titles(all)).toEqual(['Task 1', 'New'])
    release()
    await creating
    upsert(api.tables['/tasks'][1])
    expect(ids(all)).toEqual([1, 2])
  })

  it('does not bring back a removed row, unless the server has restored it', async () => {
    const { api, tasks, list, remove: destroy, quiet } = await setUp(define, { tables: { '/tasks': someTasks(3) } })
    const all = await list()
    const { upsert, remove } = connect(tasks, { revalidate: false })
    remove(drop(api, 1))
    await destroy(2)
    upsert([task(1), task(2)])
    expect(ids(all)).toEqual([3])
    await quiet()
    expect(ids(all)).toEqual([3])
    upsert(change(api, 1, { title: 'Back' }))
    await quiet()
    upsert(change(api, 1, { title: 'Again' }))
    expect(titles(all)).toEqual(['Task 3', 'Again'])
  })

  it('asks the server when an earlier push comes again and no version tells', async () => {
    const { api, tasks, list, quiet } = await setUp(define, { tables: { '/tasks': someTasks(1) } })
    const all = await list()
    const { upsert } = connect(tasks)
    const [first, second] = ['First', 'Second'].map(title => change(api, 1, { title }))
    for (const row of [first, second, first]) upsert(row)
    await quiet()
    expect(titles(all)).toEqual(['Second'])
  })

  it('reaches the rows of its own parent only', async () => {
    const tables = { '/teams/a/tasks': someTasks(1), '/teams/b/tasks': someTasks(1) }
    const { api, tasks, show, quiet } = await setUp(define, { tables, url: '/teams/:team/tasks' })
    const [a, b] = [await show('list', { params: { team: 'a' } }), await show('list', { params: { team: 'b' } })]
    const { upsert } = connect(tasks, { params: { team: 'a' } })
    upsert([change(api, 1, { title: 'A' }, '/teams/a/tasks'), change(api, 2, {}, '/teams/a/tasks')])
    expect([titles(a), titles(b)]).toEqual([['A', 'Task 2'], ['Task 1']])
    await quiet()
    expect(api.takeReads()).not.toContain('/teams/a/tasks')
    upsert(change(api, 3, {}, '/teams/b/tasks'), { params: { team: 'b' } })
    expect([titles(a), titles(b)]).toEqual([['A', 'Task 2'], ['Task 1', 'Task 3']])
  })

  it('makes every result stale with invalidate()', async () => {
    const { api, tasks, list, show, quiet } = await setUp(define)
    await list()
    await show('get', { params: { id: 1 } })
    connect(tasks).invalidate()
    await quiet()
    expect(api.takeReads()).toEqual(['/tasks', '/tasks/1'])
  })

  it('empties the query of a removed row', async () => {
    const { api, tasks, show, quiet } = await setUp(define)
    const one = await show('get', { params: { id: 1 } })
    connect(tasks).remove(drop(api, 1))
    await quiet()
    expect([one.data.value, one.error.value, api.takeReads()]).toEqual([undefined, null, []])
  })

  it.each([
    ['a wrong type', [task(8), { id: 1, title: 5 }], /title/],
    ['no identifier', { title: 'Who' }, /no "id"/],
    ['no object', 'text', /not an object/],
    ['nothing', undefined, /not an object/],
  ])('is reported and changes nothing if it has %s', async (_, bad, message) => {
    const { tasks, list } = await setUp(define, { tables: { '/tasks': someTasks(1) } })
    const all = await list()
    const { upsert, error, status } = connect(tasks)
    upsert(bad)
    expect(error.value).toBeInstanceOf(ActionValidationError)
    expect(takeLogs()).toEqual([expect.stringMatching(message)])
    upsert(task(2))
    expect([titles(all), status.value]).toEqual([['Task 1', 'Task 2'], 'open'])
  })
})

describe('with a version', () => {
  const versioned = shape(f => ({ id: f.number(), title: f.string(), status: f.string(), at: f.number() }))
  const open = () => setUp(resource, { shape: versioned, version: 'at', tables: { '/tasks': [task(1, { at: 2 })] } })

  it('drops an older push, with no request', async () => {
    const { api, tasks, list, quiet } = await open()
    const all = await list()
    const { upsert } = connect(tasks)
    for (const at of [1, 4, 3]) upsert(task(1, { title: `At ${at}`, at }))
    await quiet()
    expect([titles(all), api.takeReads()]).toEqual([['At 4'], []])
  })

  it('asks for the fields of a part that another part has overtaken', async () => {
    const { api, tasks, list, quiet } = await open()
    const all = await list()
    const { upsert } = connect(tasks)
    change(api, 1, { title: 'New', status: 'done', at: 4 })
    upsert({ id: 1, status: 'done', at: 4 })
    upsert({ id: 1, title: 'New', at: 3 })
    await quiet()
    expect(all.data.value.list).toEqual(api.tables['/tasks'])
  })

  it('restores a row that no query shows by a newer version only', async () => {
    const { tasks } = await open()
    await tasks.action.list()
    const { upsert, remove } = connect(tasks)
    remove(1)
    upsert(task(1, { at: 2 }))
    expect(tasks.view.list.value).toEqual([])
    upsert(task(1, { at: 3 }))
    expect(tasks.view.list.value).toHaveLength(1)
  })
})
