import { ActionConcurrentError, useStoreAction } from 'nuxt-shapestore/runtime'
import { describe, expect, it } from 'vitest'
import { failure } from './backend'
import { errorOf, ids, mount, resource, setUp, someTasks, STORES, task, titles } from './tasks'

describe.each(STORES)('in %s', (_, define) => {
  it('a set that only reorders reaches the result that the model shows, and no other', async () => {
    const { api, tasks, list, quiet } = await setUp(define)
    const [open, all] = [await list({ status: 'open' }), await list()]
    tasks.model.list.set(tasks.view.list.value.toReversed())
    await quiet()
    expect([ids(all), ids(open), api.takeReads()]).toEqual([[6, 5, 4, 3, 2, 1], [1, 3, 5], []])
    tasks.model.list.set(someTasks())
    expect(ids(all)).toEqual([1, 2, 3, 4, 5, 6])
  })

  describe.each([true, false])('a slow create, with optimistic: %s,', (optimistic) => {
    async function overtaken() {
      const context = await setUp(define, { optimistic })
      const all = await context.list()
      const release = context.api.holdReply('POST /tasks')
      const creating = context.create({ title: 'New' })
      await context.arrived()
      await all.refresh()
      return { ...context, all, answer: () => Promise.all([release(), creating]) }
    }

    it('does not undo an edit of its row', async () => {
      const { all, update, arrived, answer } = await overtaken()
      const editing = update(7, { title: 'Edited' })
      await arrived()
      await Promise.all([answer(), editing])
      expect(all.data.value.list).toEqual([...someTasks(), task(7, { title: 'Edited' })])
    })

    it('does not undo a delete of its row', async () => {
      const { all, remove, arrived, answer } = await overtaken()
      const removing = remove(7)
      await arrived()
      await Promise.all([answer(), removing])
      expect(ids(all)).toEqual([1, 2, 3, 4, 5, 6])
    })
  })

  it('a slow update does not undo a later one', async () => {
    const { api, list, update, arrived } = await setUp(define)
    const all = await list()
    const release = api.holdReply('PATCH /tasks/1')
    const slow = update(1, { title: 'Older' }, { concurrent: 'allow' })
    await arrived()
    await update(1, { title: 'Newer' }, { concurrent: 'allow' })
    release()
    await slow
    expect(titles(all)[0]).toBe('Newer')
  })

  it.each([[1, 2], [2, 1]])('the refusal of delete 1 stays when the replies come as %i, %i', async (...order) => {
    const { api, tasks, list, remove, arrived } = await setUp(define)
    const all = await list()
    const bound = mount(() => useStoreAction(tasks, 'delete'))
    api.on('DELETE /tasks/1', () => failure(409))
    const releases = { 1: api.holdReply('DELETE /tasks/1'), 2: api.holdReply('DELETE /tasks/2') }
    const calls = { 1: errorOf(remove(1)), 2: errorOf(remove(2)) }
    await arrived()
    for (const id of order) await Promise.all([releases[id](), calls[id]])
    for (const { status, error } of [tasks.action.delete, bound]) {
      expect([status.value, error.value?.status]).toEqual(['error', 409])
    }
    expect(ids(all)).toEqual([1, 3, 4, 5, 6])

    await remove(3)
    expect([bound.status.value, bound.error.value]).toEqual(['success', null])
  })

  it('optimistic: false makes one call wait for the server', async () => {
    const { list, create, update, remove } = await setUp(define)
    const all = await list()
    const waits = { optimistic: false }
    const calls = [create({ title: 'New' }, waits), update(1, { title: 'Waited' }, waits), remove(2, waits)]
    calls.push(update(3, { title: 'At once' }))
    expect(titles(all)).toEqual(['Task 1', 'Task 2', 'At once', 'Task 4', 'Task 5', 'Task 6'])
    await Promise.all(calls)
    expect(titles(all)).toEqual(['Waited', 'At once', 'Task 4', 'Task 5', 'Task 6', 'New'])
  })

  describe('a 304 to the caller\'s own If-None-Match', () => {
    const headers = { 'if-none-match': '"1"' }
    const notModified = () => new Response(null, { status: 304 })

    it.each([
      ['list', '/tasks', {}],
      ['get', '/tasks/2', { id: 2 }],
    ])('keeps what %s holds', async (action, path, params) => {
      const { api, show } = await setUp(define)
      const query = await show(action, { params, headers })
      const held = query.data.value
      api.on(`GET ${path}`, notModified)
      await query.refresh()
      expect([api.takeReads(), query.error.value, query.status.value]).toEqual([[path], null, 'success'])
      expect(query.data.value).toBe(held)
    })

    it('keeps the model that a call without that header has filled', async () => {
      const { api, tasks } = await setUp(define)
      await tasks.action.list()
      api.on('GET /tasks', notModified)
      await tasks.action.list({ headers })
      expect([tasks.view.list.value, tasks.action.list.status.value]).toEqual([someTasks(), 'success'])
    })
  })
})

describe('a blocked call that does not reject', () => {
  function upload(text) {
    const form = new FormData()
    form.set('file', new File([text], 'notes.txt'))
    return form
  }

  async function callTwice(first, second) {
    const action = ({ api }) => ({ upload: api.post({ url: '/uploads' }) })
    const { api, tasks } = await setUp(resource, { action })
    api.on('POST /uploads', () => ({ saved: true }))
    const bound = mount(() => useStoreAction(tasks, 'upload', { throws: false }))
    await Promise.all([bound.execute(first), bound.execute(second)])
    expect(api.requests).toHaveLength(1)
    return bound
  }

  it.each([
    ['body', { body: { name: 'a' } }, { body: { name: 'b' } }],
    ['query', { query: { folder: 1 } }, { query: { folder: 2 } }],
    ['form', { body: upload('one') }, { body: upload('two') }],
    ['blob', { body: new Blob(['one']) }, { body: new Blob(['two']) }],
  ])('sets error if its %s differs, also once the other has succeeded', async (_, first, second) => {
    const { error } = await callTwice(first, second)
    expect(error.value).toBeInstanceOf(ActionConcurrentError)
  })

  const form = upload('one')

  it.each([
    ['an equal body', { body: { name: 'a' } }, { body: { name: 'a' } }],
    ['the same form', { body: form }, { body: form }],
    ['no input', undefined, undefined],
  ])('is a double click if it has %s', async (_, first, second) => {
    const { error, status } = await callTwice(first, second)
    expect([error.value, status.value]).toEqual([null, 'success'])
  })
})
