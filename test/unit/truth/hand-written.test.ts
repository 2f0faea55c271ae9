import { shape, useStoreQuery } from 'nuxt-shapestore/runtime'
import { describe, expect, it } from 'vitest'
import * as z from 'zod'
import { handWritten, ids, mount, resource, setUp, someTasks, STORES, task, taskShape, titles } from './tasks'

const url = '/teams/:team/tasks'
const teams = () => ({ '/teams/a/tasks': [task(1, { title: 'A' })], '/teams/b/tasks': [task(1, { title: 'B' })] })
const shown = tasks => tasks.view.list.value.map(row => row.title)

describe.each(STORES)('in %s with parents', (_, define) => {
  it('a row that an update moves to another parent shows there', async () => {
    const row = task(1, { team: 'a' })
    const tables = { '/teams/a/tasks': [row], '/teams/b/tasks': [] }
    const withTeam = shape.extend(taskShape, { team: z.string() })
    const { tasks, api, show, quiet } = await setUp(define, { url, tables, shape: withTeam })
    const [a, b] = [await show('list', { params: { team: 'a' } }), await show('list', { params: { team: 'b' } })]
    api.on('PATCH /teams/a/tasks/1', (_, usual) => {
      const reply = usual()
      tables['/teams/b/tasks'].push(tables['/teams/a/tasks'].pop())
      return reply
    })
    await tasks.action.update({ params: { team: 'a', id: 1 }, body: { team: 'b' } })
    await quiet()
    expect([ids(a), ids(b)]).toEqual([[], [1]])
  })

  it('a created row joins its parent, where the URL has the parent\'s slug and the row its number', async () => {
    const withTeam = shape.extend(taskShape, { team: z.number() })
    const { tasks, api, show, quiet } = await setUp(define, { url, tables: { '/teams/a/tasks': [] }, shape: withTeam })
    const a = await show('list', { params: { team: 'a' } })
    api.on('POST /teams/a/tasks', (request, usual) => Object.assign(request.body, { team: 7 }) && usual())
    tasks.action.create({ params: { team: 'a' }, body: { title: 'New' } })
    expect(titles(a)).toEqual(['New'])
    await quiet()
    expect(ids(a)).toEqual([1])
  })

  it('a write whose URL lacks the parent stays with the one that was on show', async () => {
    const action = ({ api }) => ({ star: api.post({ url: '/stars/:id' }, { model: 'list', mode: 'patch' }) })
    const { tasks, api, show, quiet } = await setUp(define, { url, tables: teams(), action })
    api.on('POST /stars/1', () => Response.json(Object.assign(api.tables['/teams/a/tasks'][0], { title: 'Star' })))
    const a = await show('list', { params: { team: 'a' } })
    const release = api.holdReply('POST /stars/1')
    tasks.action.star({ params: { id: 1 } })
    const b = await show('list', { params: { team: 'b' } })
    release()
    await quiet()
    expect([titles(a), titles(b)]).toEqual([['Star'], ['B']])
  })

  it('rows that are set locally take the writes of their own parent', async () => {
    const tables = { ...teams(), '/teams/c/tasks': [task(5)] }
    const { tasks } = await setUp(define, { url, tables })
    await tasks.action.list({ params: { team: 'a' } })
    tasks.model.list.set([task(5)])
    await tasks.action.update({ params: { team: 'c', id: 5 }, body: { title: 'Edited' } })
    await tasks.action.create({ params: { team: 'c' }, body: { title: 'New' } })
    expect(shown(tasks)).toEqual(['Edited', 'New'])
  })

  it('a row that is set locally takes the writes of its own parent', async () => {
    const { tasks } = await setUp(define, { url, tables: { ...teams(), '/teams/c/tasks': [task(5)] } })
    await tasks.action.list({ params: { team: 'a' } })
    tasks.model.current.set(task(5))
    await tasks.action.update({ params: { team: 'c', id: 5 }, body: { title: 'Edited' } })
    expect(tasks.view.current.value.title).toBe('Edited')
  })

  it('rows of no known parent overwrite no parent\'s', async () => {
    const { tasks, show } = await setUp(define, { url, tables: teams() })
    const a = await show('list', { params: { team: 'a' } })
    tasks.model.list.reset()
    tasks.model.list.set([task(1, { title: 'Local' })])
    expect([titles(a), shown(tasks)]).toEqual([['A'], ['Local']])
  })

  it('a list that is set from another parent\'s result shows that parent', async () => {
    const { tasks, show } = await setUp(define, { url, tables: teams() })
    const b = await show('list', { params: { team: 'b' } })
    const a = await show('list', { params: { team: 'a' } })
    tasks.model.list.set(b.data.value.list)
    tasks.model.list.patch({ id: 1, title: 'Local' })
    await tasks.action.create({ params: { team: 'a' }, body: { title: 'New' } })
    expect([titles(a), shown(tasks)]).toEqual([['A', 'New'], ['Local']])
  })

  it('rows go on joining a parent that was temporary', async () => {
    const tables = { '/teams': [], '/teams/1/tasks': [] }
    const { tasks } = await setUp(define, { url, tables })
    const parents = resource({ name: 'teams', url: '/teams' })
    parents.action.create({ body: { title: 'Team' } })
    await tasks.action.create({ params: { team: parents.view.list.value[0].id }, body: { title: 'First' } })
    await tasks.action.create({ params: { team: 1 }, body: { title: 'Second' } })
    expect(shown(tasks)).toEqual(['First', 'Second'])
  })

  it('a delete in one language leaves the row\'s query in another', async () => {
    const tables = { '/tasks?lang=en': [task(1)], '/tasks?lang=de': [task(1)] }
    const { show, remove, quiet } = await setUp(define, { scope: ['lang'], tables })
    const [en, de] = [await show('get', { params: { id: 1 }, query: { lang: 'en' } }),
      await show('get', { params: { id: 1 }, query: { lang: 'de' } })]
    await remove(1, { query: { lang: 'de' } })
    await quiet()
    expect([en.data.value, de.data.value]).toEqual([{ current: task(1) }, undefined])
  })
})

describe('a resource\'s further read whose URL lacks the parent', () => {
  async function open() {
    const action = ({ api }) => ({ mine: api.get({ url: '/teams/b/tasks' }, { model: 'list', mode: 'set' }) })
    return setUp(resource, { url, tables: teams(), action })
  }

  it('brings rows that a parent\'s writes reach', async () => {
    const { tasks } = await open()
    const params = { team: 'b', id: 1 }
    await tasks.action.mine()
    await tasks.action.update({ params, body: { title: 'Edited' } })
    await tasks.action.create({ params: { team: 'b' }, body: { title: 'New' } })
    expect(shown(tasks)).toEqual(['Edited', 'New'])
    await tasks.action.delete({ params })
    expect(shown(tasks)).toEqual(['New'])
  })

  it('stays apart from a parent\'s result', async () => {
    const { tasks, show, quiet } = await open()
    const mine = await show('mine')
    const a = await show('list', { params: { team: 'a' } })
    await mine.refresh()
    expect([titles(a), titles(mine)]).toEqual([['A'], ['B']])
    await tasks.action.update({ params: { team: 'a', id: 1 }, body: { title: 'Edited' } })
    await quiet()
    expect([titles(a), titles(mine)]).toEqual([['Edited'], ['B']])
  })
})

it('a delete that resets an empty single model removes the row from the list that it shares', async () => {
  const action = ({ api }) => ({ drop: api.delete({ url: '/tasks/:id' }, { model: 'current', mode: 'reset' }) })
  const { tasks } = await setUp(handWritten, { tables: { '/tasks': someTasks(2) }, action })
  await tasks.action.list()
  await tasks.action.drop({ params: { id: 1 } })
  expect(shown(tasks)).toEqual(['Task 2'])
})

it('a refetch that a signal of its own aborts is not tried again', async () => {
  const { tasks, update, quiet } = await setUp(handWritten)
  let tries = 0
  // The first try is the query's first load. The limit only keeps a failing test from hanging.
  const request = given => ++tries > 1 && tries < 20 ? { ...given, signal: AbortSignal.abort() } : given
  mount(() => useStoreQuery(tasks, 'list', { query: { status: 'open' }, transformer: { request } }))
  await quiet()
  await update(1, { status: 'done' })
  await quiet()
  expect(tries).toBe(2)
})

it('a list that is added to keeps its rows when its refetch is answered with 304', async () => {
  const commit = { model: 'list', mode: 'add', options: { upsert: true } }
  const action = ({ api }) => ({ more: api.get({ url: '/tasks' }, commit) })
  const { api, show } = await setUp(handWritten, { tables: { '/tasks': someTasks(2) }, action })
  const more = await show('more')
  api.on('GET /tasks', () => new Response(null, { status: 304 }))
  await more.refresh()
  expect(ids(more)).toEqual([1, 2])
})

describe.each(STORES)('%s follows a row', (_, define) => {
  it.each([
    ['text', f => f.string(), 'a b/ü?', 'a b/ü?'],
    ['digits as text', f => f.string(), '007', '007'],
    ['a date', f => f.date(), new Date(0), new Date(0).toJSON()],
    ['a bigint', f => f.bigint(), 2n ** 60n, String(2n ** 60n)],
  ])('whose identifier is %s', async (_, field, id, wire) => {
    const rowShape = shape(f => ({ id: field(f), title: f.string() }))
    const tables = { '/tasks': [{ id: wire, title: 'Old' }] }
    const { api, list, show, update, remove, create, quiet } = await setUp(define, { shape: rowShape, tables })
    const path = `/tasks/${encodeURIComponent(wire)}`
    const rows = tables['/tasks']
    api.on(`GET ${path}`, () => Response.json(rows[0]))
    api.on(`PATCH ${path}`, ({ body }) => Response.json(Object.assign(rows[0], body)))
    api.on(`DELETE ${path}`, () => void rows.pop())
    const [all, one] = [await list(), await show('get', { params: { id } })]
    const seen = () => [titles(all), one.data.value?.current.title, one.error.value, api.takeReads().length]

    await update(id, { title: 'New' })
    await quiet()
    expect(seen()).toEqual([['New'], 'New', null, 0])
    await remove(id)
    await quiet()
    expect(seen()).toEqual([[], undefined, null, 0])
    await create({ id, title: 'Again' })
    await quiet()
    expect(seen()).toEqual([['Again'], 'Again', null, 1])
  })
})

it('overlapping writes of a row end as the server has it, though their replies come in order', async () => {
  const { api, list, update, quiet, arrived } = await setUp(handWritten, { tables: { '/tasks': someTasks(1) } })
  const all = await list()
  const letFirstIn = api.holdRequest('PATCH /tasks/1')
  const first = update(1, { title: 'First' })
  await arrived()
  const letSecondOut = api.holdReply('PATCH /tasks/1')
  update(1, { title: 'Second' })
  await arrived()
  letFirstIn()
  await first
  letSecondOut()
  await quiet()
  expect(titles(all)).toEqual(['First'])
})

describe('the query of one row', () => {
  it('follows a write with no commit, unless that names another row', async () => {
    const action = ({ api }) => ({
      closeAll: api.post({ url: '/tasks/close' }),
      ping: api.post({ url: '/tasks/:id/ping' }),
    })
    const { tasks, api, show, quiet } = await setUp(handWritten, { action })
    api.on('POST /tasks/close', () => api.tables['/tasks'].forEach(row => row.status = 'done'))
    api.on('POST /tasks/2/ping', () => undefined)
    const { data } = await show('get', { params: { id: 1 } })
    await tasks.action.ping({ params: { id: 2 } })
    await quiet()
    expect(api.takeReads()).toEqual([])
    await tasks.action.closeAll()
    await quiet()
    expect(data.value.current.status).toBe('done')
  })

  it('follows a write of that row to a list that it does not share', async () => {
    const model = ({ one }) => ({ next: one(taskShape) })
    const action = ({ api }) => ({ next: api.get({ url: '/next' }, { model: 'next', mode: 'set' }) })
    const { api, show, update, quiet } = await setUp(handWritten, { model, action })
    api.on('GET /next', () => api.tables['/tasks'][0])
    const { data } = await show('next')
    await update(2, { title: 'Other' })
    await quiet()
    expect(api.takeReads()).toEqual([])
    await update(1, { title: 'Changed' })
    await quiet()
    expect(data.value.next.title).toBe('Changed')
  })
})

describe('a list under a path of its own', () => {
  async function open(model) {
    const world = await setUp(handWritten, {
      model: ({ many }) => ({ found: many(taskShape) }),
      action: ({ api }) => ({
        search: api.get({ url: '/search' }, { model, mode: 'set' }),
        archive: api.delete({ url: '/tasks/:id' }),
      }),
    })
    world.api.on('GET /search', () => Response.json(world.api.tables['/tasks'].slice(0, 2)))
    const query = await world.show('search')
    return { ...world, found: () => query.data.value[model].map(row => row.id) }
  }

  it('follows a write that has no commit', async () => {
    const { tasks, found, quiet } = await open('list')
    await tasks.action.archive({ params: { id: 1 } })
    await quiet()
    expect(found()).toEqual([2, 3])
  })

  it('follows a write to another model of its shape', async () => {
    const { remove, found, quiet } = await open('found')
    await remove(1)
    await quiet()
    expect(found()).toEqual([2, 3])
  })
})

describe('a page past the end', () => {
  const count = { model: 'count', mode: 'set', transform: rows => ({ rows: rows.length }) }
  it.each([
    ['after another commit', [count, { model: 'list', mode: 'set' }]],
    ['that is added to the list', [{ model: 'list', mode: 'add', options: { upsert: true } }]],
  ])('is empty %s', async (_, commits) => {
    const { show, remove, quiet } = await setUp(handWritten, {
      tables: { '/tasks': someTasks(4) },
      model: ({ one }) => ({ count: one(shape(f => ({ rows: f.number() }))) }),
      action: ({ api }) => ({ page: api.get({ url: '/tasks' }, ...commits) }),
    })
    const page = await show('page', { query: { page: 2, limit: 3 } })
    await remove(1)
    await quiet()
    expect([ids(page), page.error.value]).toEqual([[], null])
  })
})

it.each(['set', 'patch'])('a fixed URL that answers with another known row renames none (%s)', async (mode) => {
  const action = ({ api }) => ({ choose: api.put({ url: '/chosen' }, { model: 'current', mode }) })
  const { tasks, api } = await setUp(handWritten, { tables: { '/tasks': someTasks(2) }, action })
  api.on('PUT /chosen', () => Response.json(task(2)))
  await tasks.action.list()
  await tasks.action.get({ params: { id: 1 } })
  await tasks.action.choose({ body: { id: 2 } })
  expect(shown(tasks)).toEqual(['Task 1', 'Task 2'])
})
