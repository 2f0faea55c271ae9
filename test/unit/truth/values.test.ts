import { createStore, shape, useStoreQuery } from 'nuxt-shapestore/runtime'
import { describe, expect, it } from 'vitest'
import { failure } from './backend'
import { mount, setUp, task, taskShape } from './tasks'

const json = value => Response.json(value)
const settingsShape = shape(f => ({ theme: f.string() }))

describe.each([
  ['with an identifier', taskShape, id => task(id)],
  ['with no identifier', settingsShape, id => ({ theme: `Theme ${id}` })],
])('a value at a fixed URL, %s,', (_, valueShape, valueOf) => {
  async function open(options?) {
    const commit = mode => ({ model: 'mine', mode })
    const world = await setUp(() => createStore({
      name: 'session',
      model: ({ one }) => ({ mine: one(valueShape) }),
      action: ({ api }) => ({
        get: api.get({ url: '/mine', tags: ['mine'] }, commit('set')),
        end: api.delete({ url: '/mine' }, commit('reset')),
        empty: api.delete({ url: '/mine' }, commit('set')),
        start: api.post({ url: '/start' }, commit('set')),
        leave: api.post({ url: '/leave' }, commit('reset')),
        other: api.post({ url: '/other', invalidates: ['mine'] }),
      }),
    }))
    const server = { value: valueOf(1) }
    const change = value => () => {
      server.value = value
      return value && json(value)
    }
    world.api.on('GET /mine', () => server.value ? json(server.value) : failure(404))
    world.api.on('DELETE /mine', change(undefined))
    world.api.on('POST /leave', change(undefined))
    world.api.on('POST /start', change(valueOf(2)))
    world.api.on('POST /other', change(valueOf(2)))
    return { ...world, server, change, query: await world.show('get', {}, options) }
  }

  it.each(['end', 'leave'])('is gone after %s, with no error', async (action) => {
    const { tasks, query, quiet, api } = await open()
    await tasks.action[action]()
    await quiet()
    expect([query.data.value, query.error.value, query.status.value]).toEqual([undefined, null, 'success'])
    if (action === 'end') expect(api.takeReads()).toEqual([])
  })

  it.each(['start', 'other'])('comes back after a delete, through %s', async (action) => {
    const { tasks, query, quiet } = await open()
    await tasks.action.end()
    await tasks.action[action]()
    await quiet()
    expect(query.data.value).toEqual({ mine: valueOf(2) })
  })

  it('is still polled after a delete', async () => {
    const { tasks, query, pass, server } = await open({ refetchInterval: 1000 })
    await tasks.action.end()
    await pass(1000)
    expect([query.data.value, query.error.value]).toEqual([undefined, null])
    server.value = valueOf(3)
    await pass(1000)
    expect(query.data.value).toEqual({ mine: valueOf(3) })
  })

  it('follows a write that puts another in its place', async () => {
    const { tasks, query, quiet } = await open()
    await tasks.action.start()
    await quiet()
    expect(query.data.value).toEqual({ mine: valueOf(2) })
  })

  it('is what a DELETE answers with', async () => {
    const { tasks, query, quiet, api, change } = await open()
    api.on('DELETE /mine', change(valueOf(2)))
    await tasks.action.empty()
    await quiet()
    expect(query.data.value).toEqual({ mine: valueOf(2) })
  })
})

describe.each([
  ['a single model', ({ one }) => one(settingsShape), theme => ({ theme })],
  ['a record', ({ many }) => many(taskShape, { kind: 'record' }), title => ({ todo: [task(1, { title })] })],
  ['a list', ({ many }) => many(taskShape, { scope: ['user'] }), title => [task(1, { title })]],
])('%s of one parent', (_, model, valueOf) => {
  async function open(optimistic) {
    const url = '/users/:user/value'
    const world = await setUp(() => createStore({
      name: 'values',
      model: factory => ({ value: model(factory) }),
      view: ({ from }) => ({ value: from('value') }),
      action: ({ api }) => ({
        get: api.get({ url }, { model: 'value', mode: 'set' }),
        set: api.put({ url, optimistic }, { model: 'value', mode: 'set' }),
        patch: api.put({ url, optimistic }, { model: 'value', mode: 'patch' }),
      }),
    }))
    for (const user of 'ab') {
      let value = valueOf(user)
      world.api.on(`GET /users/${user}/value`, () => json(value))
      world.api.on(`PUT /users/${user}/value`, ({ body }) => json(value = body))
    }
    return { ...world, write: action => world.tasks.action[action]({ params: { user: 'a' }, body: valueOf('new') }) }
  }
  const writes = [['set', true], ['set', false], ['patch', true], ['patch', false]]

  it.each(writes)('takes no %s of another that was made before (optimistic: %s)', async (action, optimistic) => {
    const { tasks, show, api, write, quiet, arrived } = await open(optimistic)
    const a = await show('get', { params: { user: 'a' } })
    const release = api.holdReply('PUT /users/a/value')
    write(action)
    const b = await show('get', { params: { user: 'b' } })
    expect([b.data.value.value, tasks.view.value.value]).toEqual([valueOf('b'), valueOf('b')])
    release()
    await arrived()
    expect([b.data.value.value, tasks.view.value.value]).toEqual([valueOf('b'), valueOf('b')])
    await quiet()
    expect([a.data.value.value, b.data.value.value]).toEqual([valueOf('new'), valueOf('b')])
  })

  it.each(writes)('takes no %s of another into its query (optimistic: %s)', async (action, optimistic) => {
    const { show, write, quiet } = await open(optimistic)
    const b = await show('get', { params: { user: 'b' } })
    write(action)
    expect(b.data.value.value).toEqual(valueOf('b'))
    await quiet()
    expect(b.data.value.value).toEqual(valueOf('b'))
  })

  it.each(writes)('takes no %s of another into a running read (optimistic: %s)', async (action, optimistic) => {
    const { tasks, api, write, arrived } = await open(optimistic)
    await tasks.action.get({ params: { user: 'a' } })
    const release = api.holdReply('GET /users/b/value')
    const b = tasks.action.get({ params: { user: 'b' } })
    await arrived()
    await write(action)
    release()
    expect((await b).value).toEqual(valueOf('b'))
  })

  it.each(['set', 'patch'])('shows no pending %s of another after a plain read', async (action) => {
    const { tasks, api, write, arrived } = await open(true)
    await tasks.action.get({ params: { user: 'a' } })
    const release = api.holdReply('PUT /users/a/value')
    write(action)
    await tasks.action.get({ params: { user: 'b' } })
    expect(tasks.view.value.value).toEqual(valueOf('b'))
    release()
    await arrived()
    expect(tasks.view.value.value).toEqual(valueOf('b'))
  })
})

it('a read with no commit is gone with its row, and comes back with it', async () => {
  const { tasks, api, quiet } = await setUp(() => createStore({
    name: 'raw',
    model: () => ({}),
    action: ({ api }) => Object.fromEntries(['get', 'put', 'delete'].map(name => [name, api[name]({ url: '/tasks/:id' })])),
  }))
  const params = { id: 1 }
  const query = mount(() => useStoreQuery(tasks, 'get', { params }))
  await quiet()
  await tasks.action.delete({ params })
  await quiet()
  expect([query.data.value, query.error.value]).toEqual([undefined, null])
  api.tables['/tasks'].push(task(1))
  await tasks.action.put({ params, body: { title: 'Again' } })
  await quiet()
  expect(query.data.value?.title).toBe('Again')
})
