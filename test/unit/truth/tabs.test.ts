import { persist, useStoreQuery } from 'nuxt-shapestore/runtime'
import { describe, expect, it, onTestFinished, vi } from 'vitest'
import { App } from '../../../src/runtime/store/app'
import { createHandle, origins } from '../../../src/runtime/store/handle'
import { settle, slowStorage } from '../../support/tabs'
import { startBackend } from './backend'
import { ids, mount, resource, someTasks } from './tasks'

/** Two apps over one storage and one server. */
async function twoTabs(sync) {
  const api = await startBackend({ '/tasks': someTasks() })
  const items = new Map()
  return [1, 2].map(() => {
    const { source } = origins.get(resource({ extensions: [persist({ storage: slowStorage(items), sync })] }))
    const slot = new App({ options: { action: { endpoint: api.url } } }).instanceOf(source)
    onTestFinished(() => slot.value.dispose())
    const tasks = createHandle({ source, locate: () => slot })

    async function show(action, call) {
      const query = mount(() => useStoreQuery(tasks, action, call))
      await query.refresh()
      await settle()
      return query
    }

    async function save(id, title) {
      await tasks.action.update({ params: { id }, body: { title } })
      await settle()
    }

    return { view: tasks.view, show, save }
  })
}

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
})
