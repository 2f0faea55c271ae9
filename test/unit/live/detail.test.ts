import { shape } from 'nuxt-shapestore/runtime'
import { describe, expect, it } from 'vitest'
import { takeLogs } from '../../support/logs'
import { resource, setUp, task, taskShape, titles } from '../truth/tasks'
import { connect } from './connect'

async function open({ listed = true } = {}) {
  const detail = shape.extend(taskShape, f => ({ notes: f.string() }))
  const world = await setUp(resource, { detail, tables: { '/tasks': [task(1, { notes: 'Old' })] } })
  const all = listed && await world.list()
  const one = await world.show('get', { params: { id: 1 } })
  return { ...world, ...connect(world.tasks), all, one, row: world.api.tables['/tasks'][0] }
}

describe('a push into a resource with a detail', () => {
  it.each([true, false])('brings a field of the detail with no request (listed: %s)', async (listed) => {
    const { api, upsert, one, quiet } = await open({ listed })
    upsert({ id: 1, notes: 'Part' })
    expect(one.data.value.current.notes).toBe('Part')
    upsert(task(1, { title: 'New', notes: 'Whole' }))
    await quiet()
    expect([one.data.value.current, api.takeReads()]).toEqual([task(1, { title: 'New', notes: 'Whole' }), []])
  })

  it('keeps the detail\'s fields out of the list, and makes no detail', async () => {
    const { tasks, upsert, all } = await open()
    upsert(task(2, { notes: 'Other' }))
    expect([all.data.value.list, tasks.view.current.value.id]).toEqual([[task(1), task(2)], 1])
  })

  it('asks for the detail when a row of the list has changed', async () => {
    const { api, upsert, all, one, row, quiet } = await open()
    Object.assign(row, { title: 'New', notes: 'New' })
    upsert(task(1, { title: 'New' }))
    expect([titles(all), one.data.value.current]).toEqual([['New'], task(1, { title: 'New', notes: 'Old' })])
    await quiet()
    expect([one.data.value.current, api.takeReads()]).toEqual([row, ['/tasks/1']])
  })

  it('changes neither if a field of the detail is bad', async () => {
    const { upsert, all } = await open()
    upsert({ id: 1, title: 'New', notes: 5 })
    expect([titles(all), takeLogs()]).toEqual([['Task 1'], [expect.stringContaining('notes')]])
  })

  it('removes the detail too', async () => {
    const { api, remove, one, quiet } = await open()
    remove(1)
    await quiet()
    expect([one.data.value, one.error.value, api.takeReads()]).toEqual([undefined, null, []])
  })

  it('takes a field in the form of either, and asks for the other', async () => {
    const detail = shape.extend(taskShape, f => ({ status: f.object({ name: f.string() }) }))
    const { api, tasks, list, show, quiet } = await setUp(resource, { detail, tables: { '/tasks': [task(1)] } })
    api.on('GET /tasks/1', () => task(1, { status: { name: 'open' } }))
    const [all, one] = [await list(), await show('get', { params: { id: 1 } })]
    api.tables['/tasks'][0].status = 'done'
    connect(tasks).upsert({ id: 1, status: { name: 'done' } })
    await quiet()
    expect([one.data.value.current.status, all.data.value.list[0].status]).toEqual([{ name: 'done' }, 'done'])
  })
})
