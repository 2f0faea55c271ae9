import { persist, shape, useStoreQuery } from 'nuxt-shapestore/runtime'
import { describe, expect, it, onTestFinished, vi } from 'vitest'
import * as z from 'zod'
import { decode, encode } from '../../../src/runtime/persist/format'
import { App } from '../../../src/runtime/store/app'
import { createHandle, origins } from '../../../src/runtime/store/handle'
import { settle, slowStorage, storedText } from '../../support/tabs'
import { startBackend } from './backend'
import { ids, mount, resource, slugShape, someTasks, task, taskShape, titles } from './tasks'

const KEY = 'shapestore:tasks'
const TEAMS = '/teams/:team/tasks'
const teams = () => ({ '/teams/a/tasks': [task(1, { title: 'A' })], '/teams/b/tasks': [task(1, { title: 'B' })] })
const eventually = check => vi.waitFor(check, 10_000)

/** A server and a storage, and a way to open apps over them. */
async function browser(sync, { tables = { '/tasks': someTasks() }, models, ...options } = {}) {
  const api = await startBackend(tables)
  const items = new Map()

  function open() {
    const storage = slowStorage(items)
    const { source } = origins.get(resource({ ...options, extensions: [persist({ storage, sync, models })] }))
    const app = new App({ options: { action: { endpoint: api.url } } })
    const instance = app.instanceOf(source)
    onTestFinished(() => instance.value.dispose())
    const tasks = createHandle({ source, locate: () => instance })

    async function show(action, call) {
      const query = mount(() => useStoreQuery(tasks, action, call))
      await query.refresh()
      await settle()
      return query
    }

    async function write(action, call) {
      await tasks.action[action](call)
      await settle()
    }

    /** Without `sync`, a tab takes in the others' changes when it next stores one. This one changes nothing. */
    async function look() {
      if (!sync) tasks.model.list.patch([])
      await settle()
    }

    const save = (id, title) => write('update', { params: { id }, body: { title } })
    return { tasks, storage, view: tasks.view, model: tasks.model, show, write, save, look }
  }

  return { api, items, open }
}

async function twoTabs(sync, options) {
  const { open, ...shared } = await browser(sync, options)
  return [open(), open(), shared]
}

const listed = (tab, field = 'id') => tab.view.list.value.map(row => row[field])

describe.each([false, true])('with persist({ sync: %s }), while a query fills a model', (sync) => {
  it('another tab\'s read of a row does not replace it', async () => {
    const [first, second] = await twoTabs(sync)
    const { data } = await first.show('get', { params: { id: 1 } })
    await second.show('get', { params: { id: 2 } })
    await first.save(1, 'Saved')
    expect([first.view.current.value, data.value.current]).toMatchObject([{ id: 1, title: 'Saved' }, { id: 1 }])
    expect(second.view.current.value.id).toBe(2)
  })

  it('another tab\'s read of a list does not replace it', async () => {
    const [first, second] = await twoTabs(sync)
    const all = await first.show('list')
    await second.show('list', { query: { status: 'done' } })
    await first.save(1, 'Saved')
    expect([first.view.list.value.map(row => row.id), ids(all)]).toEqual([[1, 2, 3, 4, 5, 6], [1, 2, 3, 4, 5, 6]])
  })

  it('another tab\'s write still arrives', async () => {
    const [first, second] = await twoTabs(sync)
    const { data } = await first.show('list')
    await second.show('list')
    await second.save(2, 'Theirs')
    // Without `sync`, a tab takes in the others' changes when it next stores one.
    if (!sync) await first.save(1, 'Ours')
    await vi.waitFor(() => expect(data.value.list[1].title).toBe('Theirs'), 10_000)
    expect(first.view.byId.value(2).title).toBe('Theirs')
  })

  it('a create and a delete arrive from a tab with another filter, and a plain list is not refetched', async () => {
    const [first, second, { api }] = await twoTabs(sync)
    const all = await first.show('list')
    await second.show('list', { query: { status: 'done' } })
    api.takeReads()
    await second.write('create', { body: { title: 'New', status: 'open' } })
    await second.write('delete', { params: { id: 3 } })
    await first.look()
    await eventually(() => expect([ids(all), listed(first)]).toEqual([[1, 2, 4, 5, 6, 7], [1, 2, 4, 5, 6, 7]]))
    expect(api.takeReads()).not.toContain('/tasks')
  })

  it('a create with an empty reply arrives', async () => {
    const [first, second, { api }] = await twoTabs(sync)
    api.on('POST /tasks', (_, usual) => void usual())
    const all = await first.show('list')
    await second.write('create', { body: { title: 'New' } })
    await first.look()
    await eventually(() => expect(ids(all)).toEqual([1, 2, 3, 4, 5, 6, 7]))
  })

  it('a write moves a row between filters, also in a result that no model shows', async () => {
    const [first, second] = await twoTabs(sync)
    const open = await first.show('list', { query: { status: 'open' } })
    const done = await first.show('list', { query: { status: 'done' } })
    await second.write('update', { params: { id: 1 }, body: { status: 'done' } })
    await first.look()
    await eventually(() => expect([ids(open), ids(done), listed(first)]).toEqual([[3, 5], [1, 2, 4, 6], [1, 2, 4, 6]]))
  })

  it('a local patch reaches its own row and no other', async () => {
    const [first, second] = await twoTabs(sync)
    const all = await first.show('list')
    await first.show('get', { params: { id: 1 } })
    await second.show('get', { params: { id: 2 } })
    second.model.current.patch({ title: 'Draft' })
    second.model.list.patch({ id: 3, title: 'Local' })
    await settle()
    await first.look()
    await eventually(() => expect(titles(all).slice(0, 3)).toEqual(['Task 1', 'Draft', 'Local']))
    expect(first.view.current.value).toEqual(task(1))
  })

  it('a deleted row\'s query is empty, with no error', async () => {
    const [first, second] = await twoTabs(sync)
    const { data, error } = await first.show('get', { params: { id: 1 } })
    await second.write('delete', { params: { id: 1 } })
    await first.look()
    await eventually(() => expect([data.value, error.value]).toEqual([undefined, null]))
  })

  it('a rename arrives', async () => {
    const tables = { '/tasks': [task(1, { slug: 'old' }), task(2, { slug: 'other' })] }
    const [first, second] = await twoTabs(sync, { tables, shape: slugShape, identifier: 'slug' })
    await first.show('list')
    const { data } = await first.show('get', { params: { slug: 'old' } })
    await second.show('get', { params: { slug: 'other' } })
    await second.write('update', { params: { slug: 'old' }, body: { slug: 'new' } })
    await first.look()
    await eventually(() => expect([listed(first, 'slug'), data.value.current.slug]).toEqual([['new', 'other'], 'new']))
  })

  it('reads and writes under another parent change nothing', async () => {
    const [first, second] = await twoTabs(sync, { tables: teams(), url: TEAMS })
    const ours = await first.show('list', { params: { team: 'a' } })
    await second.show('list', { params: { team: 'b' } })
    await second.show('get', { params: { team: 'b', id: 1 } })
    await second.write('update', { params: { team: 'b', id: 1 }, body: { title: 'B2' } })
    await second.write('create', { params: { team: 'b' }, body: { title: 'B3' } })
    await first.look()
    await eventually(() => expect(first.view.current.value.title).toBe('B2'))
    expect([titles(ours), listed(first, 'title')]).toEqual([['A'], ['A']])
  })

  it('a write arrives that a read has followed, while the storage was slow', async () => {
    const [first, second] = await twoTabs(sync)
    const all = await first.show('list')
    const release = first.storage.hold('getItem')
    await second.save(1, 'Theirs')
    await second.show('list', { query: { status: 'done' } })
    await first.look()
    await release()
    await eventually(() => expect(titles(all)).toEqual(['Theirs', ...someTasks().slice(1).map(row => row.title)]))
  })

  it('a model that no query fills follows the other tab', async () => {
    const [first, second] = await twoTabs(sync)
    const query = await first.show('list')
    query.stop()
    await second.show('list', { query: { status: 'done' } })
    await first.look()
    await eventually(() => expect(listed(first)).toEqual([2, 4, 6]))
  })

  it('a write arrives as a set where no query is open, and the cached result is not used again', async () => {
    const [first, second] = await twoTabs(sync, { staleTime: Infinity })
    await first.write('list', { query: { status: 'open' } })
    const heard = []
    first.tasks.onAfterMutation(['list:set', 'list:add'], ({ name }) => heard.push(name))
    await second.write('create', { body: { title: 'New' } })
    await first.look()
    await eventually(() => expect(heard).toEqual(['list:set']))
    const { list } = await first.tasks.action.list({ query: { status: 'open' } })
    expect(list.map(row => row.id)).toEqual([1, 3, 5, 7])
  })

  it('the tabs do not make each other refetch for ever', async () => {
    const [first, second, { api }] = await twoTabs(sync)
    const open = await first.show('list', { query: { status: 'open' } })
    const done = await second.show('list', { query: { status: 'done' } })
    api.takeReads()
    await second.write('update', { params: { id: 2 }, body: { status: 'open' } })
    await first.look()
    await eventually(() => expect([ids(open), ids(done)]).toEqual([[1, 2, 3, 5], [4, 6]]))
    for (let round = 0; round < 20; round++) {
      await Promise.all([first.look(), second.look(), fetch(`${api.url}/round`, { method: 'HEAD' })])
    }
    expect(api.takeReads()).toEqual(['/tasks?status=done', '/tasks?status=open'])
  })
})

describe.each([false, true])('with persist({ sync: %s }) and a detail', (sync) => {
  const options = () => ({
    tables: { '/tasks': someTasks().map(row => ({ ...row, body: 'Text' })) },
    detail: shape.extend(taskShape, { body: z.string() }),
  })

  it('a write reaches the list and the detail, and is not stored again', async () => {
    const [first, second] = await twoTabs(sync, options())
    const all = await first.show('list')
    const { data } = await first.show('get', { params: { id: 1 } })
    await second.show('get', { params: { id: 2 } })
    await second.write('update', { params: { id: 1 }, body: { title: 'Theirs', body: 'New' } })
    await first.look()
    await eventually(() => expect([titles(all)[0], data.value.current.body]).toEqual(['Theirs', 'New']))

    const setItem = vi.spyOn(first.storage, 'setItem')
    second.model.list.patch({ id: 1, title: 'Local' })
    await settle()
    await first.look()
    await eventually(() => expect([titles(all)[0], data.value.current.title]).toEqual(['Local', 'Local']))
    await settle()
    if (sync) expect(setItem).not.toHaveBeenCalled()
  })

  it('changes from before the restore make no detail, and remove their own rows alone', async () => {
    const { open, items } = await browser(sync, options())
    items.set(KEY, storedText({ list: someTasks() }))
    const tab = open()
    tab.model.list.patch({ id: 1, title: 'Early' })
    tab.model.list.remove([{ id: 2 }, { id: 3 }])
    await settle()
    expect([listed(tab, 'title')[0], listed(tab), tab.view.current.value.id]).toEqual(['Early', [1, 4, 5, 6], 0])
  })
})

describe('a tab that takes in other tabs\' writes late', () => {
  it('keeps its own later write on top', async () => {
    const [first, second] = await twoTabs(false)
    const all = await first.show('list')
    await second.save(1, 'Earlier')
    await first.save(1, 'Later')
    expect(titles(all)[0]).toBe('Later')
  })

  it('does not put them over a later read', async () => {
    const [first, second, { api }] = await twoTabs(false)
    const all = await first.show('list')
    await second.save(1, 'Earlier')
    api.tables['/tasks'][0].title = 'Later'
    await all.refresh()
    await settle()
    expect(titles(all)[0]).toBe('Later')
  })

  it('refetches if there were more than the log holds', async () => {
    const [first, second, { items }] = await twoTabs(false)
    const all = await first.show('list')
    await second.save(1, 'Theirs')
    for (let count = 0; count < 25; count++) await second.save(2, `Edit ${count}`)
    expect(decode(items.get(KEY)).log.writes).toHaveLength(20)
    await first.look()
    await eventually(() => expect(titles(all).slice(0, 2)).toEqual(['Theirs', 'Edit 24']))
  })

  it.each([
    ['has no log, as from an earlier release', () => undefined],
    ['has a log that is corrupt', () => 5],
    ['logs a row that does not fit', ({ after }) =>
      ({ after, writes: [{ id: 1, edit: { name: 'list', mode: 'add', rows: [{ id: 'x' }] } }] })],
  ])('refetches if what is stored %s', async (_, spoil) => {
    const [first, second, { items }] = await twoTabs(false)
    const all = await first.show('list')
    await second.save(1, 'Theirs')
    const saved = decode(items.get(KEY))
    items.set(KEY, encode({ ...saved, log: spoil(saved.log) }))
    await first.look()
    await eventually(() => expect([titles(all)[0], ids(all)]).toEqual(['Theirs', [1, 2, 3, 4, 5, 6]]))
    await first.save(2, 'Ours')
    expect(items.get(KEY)).toContain('Ours')
  })
})

describe('what is stored', () => {
  it('keeps nothing of a deleted row, a query string or a model that is not listed', async () => {
    const [tab, , { items }] = await twoTabs(false, { models: ['list'] })
    await tab.show('list')
    await tab.write('create', { body: { title: 'Secret' } })
    await tab.write('delete', { params: { id: 7 }, query: { token: 'Secret' } })
    tab.model.current.set(task(9, { title: 'Secret' }))
    tab.model.list.patch({ id: 1, title: 'Kept' })
    await settle()
    expect(items.get(KEY)).toContain('Kept')
    expect(items.get(KEY)).not.toContain('Secret')
  })
})

describe('restored rows of a scoped resource', () => {
  async function restored(isScopeStored) {
    const { open, items } = await browser(false, { tables: teams(), url: TEAMS })
    const rows = teams()['/teams/a/tasks']
    if (isScopeStored) {
      const earlier = open()
      await earlier.show('list', { params: { team: 'a' } })
      await earlier.show('get', { params: { team: 'a', id: 1 } })
    }
    else items.set(KEY, storedText({ list: rows, current: rows[0] }))
    const tab = open()
    await settle()
    return tab
  }

  it.each([true, false])('never pass for another parent\'s, where their scope is stored: %s', async (isScopeStored) => {
    const tab = await restored(isScopeStored)
    await tab.write('update', { params: { team: 'b', id: 1 }, body: { title: 'B2' } })
    await tab.write('create', { params: { team: 'b' }, body: { title: 'B3' } })
    expect(listed(tab, 'title')).toEqual(['A'])

    const theirs = await tab.show('list', { params: { team: 'b' } })
    expect([titles(theirs), tab.view.current.value.title]).toEqual([['B2', 'B3'], 'A'])
  })

  it('take their own parent\'s writes, and local ones', async () => {
    const tab = await restored(true)
    await tab.write('update', { params: { team: 'a', id: 1 }, body: { title: 'A2' } })
    await tab.write('create', { params: { team: 'a' }, body: { title: 'A3' } })
    tab.model.list.patch({ id: 1, status: 'done' })
    expect(listed(tab, 'title')).toEqual(['A2', 'A3'])
    expect(tab.view.current.value).toMatchObject({ title: 'A2', status: 'done' })
  })
})
