// @vitest-environment happy-dom
import { createResource, shape, useStoreForm } from 'nuxt-shapestore/runtime'
import { createTestApp } from 'nuxt-shapestore/testing'
import { beforeEach, describe, expect, it, vi } from 'vitest'
import { ref } from 'vue'
import { mount } from './articles'
import { openApp, settle, task, taskShape } from './tasks'

beforeEach(() => void vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] }))

async function pause(time = 500) {
  await vi.advanceTimersByTimeAsync(time)
  await settle()
}

async function edit(options?) {
  const world = openApp(options)
  return { ...world, ...await world.edit({ autosave: 500 }) }
}

it('saves that long after the last edit, and once', async () => {
  const { values, writes, accept, dirty } = await edit()
  values.title = 'a'
  await pause(499)
  values.title = 'ab'
  await pause(499)
  expect(writes).toEqual([])
  await pause(1)
  await accept()
  await pause(5000)
  expect([writes, dirty.value]).toEqual([[[1, { title: 'ab' }]], false])
})

describe.for(['PATCH', 'PUT'])('under %s, what is in an input', (updateMethod) => {
  it('stays as typed when the server tidies it', async () => {
    const { values, writes, rows, accept, dirty } = await edit({ updateMethod })
    Object.assign(values, { title: 'red ', price: '12.', lines: [{ text: 'big ', qty: 1 }] })
    await pause()
    await accept()
    await pause()
    expect([dirty.value, writes.length, values.lines[0].id]).toEqual([false, 1, 101])
    values.title += 'fox'
    values.price += '5'
    values.lines[0].text += 'box'
    await pause()
    await accept()
    expect(rows[0]).toEqual(task(1, { title: 'red fox', price: 12.5, lines: [{ id: 101, text: 'big box', qty: 1 }] }))
  })

  it('shows the saved text once the visitor has left it, and follows someone else', async () => {
    const { values, rows, tasks, accept } = await edit({ updateMethod })
    Object.assign(values, { title: 'red ', price: '12.' })
    await pause()
    await accept()
    rows[0].price = 7
    await tasks.action.list()
    expect([values.title, values.price]).toEqual(['red ', 7])
    document.body.appendChild(document.createElement('input')).dispatchEvent(new Event('focusout', { bubbles: true }))
    expect(values.title).toBe('red')
  })
})

it.for([
  ['moves to another row', form => form.moveTo(2)],
  ['ends', form => form.stop()],
  ['is on a page that is left', () => window.dispatchEvent(new Event('pagehide'))],
  ['is on a page that is hidden', () => {
    vi.spyOn(document, 'visibilityState', 'get').mockReturnValue('hidden')
    document.dispatchEvent(new Event('visibilitychange', { bubbles: true }))
  }],
])('saves at once when the form %s, also during a save', async ([, leave]) => {
  const form = await edit()
  form.values.title = 'one'
  await pause()
  form.values.title = 'Task 1'
  await leave(form)
  await form.accept()
  await form.accept()
  expect(form.writes).toEqual([[1, { title: 'one' }], [1, { title: 'Task 1' }]])
})

it('tells of an edit that it could not save on leaving, and has it when the visitor returns', async () => {
  const { values, error, errors, moveTo, refuse } = await edit()
  values.title = 'Taken'
  await moveTo(2)
  await refuse({ title: ['Is taken'] })
  expect([values.title, errors.value, error.value.status]).toEqual(['Task 2', {}, 422])
  values.title = ''
  await moveTo(1)
  expect([values.title, errors.value, error.value.message]).toEqual(['Taken', { title: 'Is taken' }, 'Empty'])
})

it('does not repeat a refused save by itself', async () => {
  const { values, writes, refuse } = await edit()
  values.title = 'Taken'
  await pause()
  await refuse({}, 500)
  await pause(60_000)
  expect(writes).toHaveLength(1)
})

it('is refused for a create, and without a number', () => {
  const { tasks } = openApp()
  expect(() => useStoreForm(tasks, 'create', {}, { autosave: 500 })).toThrow('would create a row at each pause')
  expect(() => useStoreForm(tasks, 'update', {}, { autosave: true })).toThrow('takes milliseconds')
})

it('leaves the text where the server answers with no row, and the read that follows has it trimmed', async () => {
  const { app, values, rows, dirty, conflicts } = await edit()
  app.reply('PATCH /tasks/1', ({ body }) => (rows[0].title = body.title.trim(), new Response(null, { status: 204 })))
  values.title = 'red '
  await pause()
  await pause(5000)
  expect([values.title, dirty.value]).toEqual(['red ', false])
  values.title += 'fox'
  expect(conflicts.value).toEqual({})
  await pause()
  expect(rows[0].title).toBe('red fox')
})

it('takes no read of its own save for someone else\'s, if the visitor has typed on meanwhile', async () => {
  const { app, values, rows, conflicts } = await edit()
  const reply = Promise.withResolvers()
  app.reply('PATCH /tasks/1', ({ body }) => (rows[0].title = body.title.trim(), reply.promise))
  values.title = 'red '
  await pause()
  values.title += 'fox'
  reply.resolve(new Response(null, { status: 204 }))
  await pause(100)
  expect([values.title, conflicts.value]).toEqual(['red fox', {}])
})

it('lets saves outlive the page, as many as a browser has room for', async () => {
  const replies = []
  const fetch = vi.spyOn(globalThis, 'fetch').mockImplementation(() => new Promise(resolve => replies.push(resolve)))
  const tasks = createResource({ name: 'tasks', url: '/tasks', shape: taskShape, concurrent: 'allow' })
  createTestApp({ network: true }).seed(tasks, { list: [task(1), task(2), task(3)] })
  const forms = [1, 2, 3].map(id => mount(() => useStoreForm(tasks, 'update', { params: { id } }, { autosave: 500 })))
  async function leaveWith(...titles) {
    titles.forEach((title, index) => forms[index].values.title = title)
    window.dispatchEvent(new Event('pagehide'))
    await settle()
    replies.splice(0).forEach((reply, index) => reply(Response.json(task(index + 1, { title: titles[index] }))))
    await pause()
    return fetch.mock.calls.splice(0).filter(([, { body }]) => body).map(([, { keepalive }]) => keepalive)
  }
  expect(await leaveWith('é'.repeat(10_000), 'é'.repeat(10_000), 'Short')).toEqual([true, undefined, true])
  expect(await leaveWith('ü'.repeat(10_000))).toEqual([true])
})

it('does not bring a deleted row back with a PUT', async () => {
  const { app, tasks, values, writes, error } = await edit({ updateMethod: 'PUT' })
  app.reply('DELETE /tasks/1', () => new Response(null, { status: 204 }))
  values.title = 'Mine'
  await tasks.action.delete({ params: { id: 1 } })
  await pause()
  expect([writes, values.title, error.value.message]).toEqual([[], 'Mine', 'tasks.update: the row has been deleted.'])
})

it('tells of each row that is left unsaved, until the last is saved', async () => {
  const { edit, refuse, accept } = openApp({}, [task(1), task(2), task(3)])
  const { values, error, moveTo } = await edit({ autosave: 500 })
  for (const next of [2, 3]) {
    values.title = 'Mine'
    await moveTo(next)
    await refuse({}, 500 + next)
  }
  await moveTo(2)
  await pause()
  await accept()
  expect(error.value.status).toBe(502)
})

it('saves to the row that the query named while it was edited', async () => {
  const { app } = openApp()
  const rows = { 1: task(1), 2: task(2) }
  const withoutId = shape.omit(taskShape, { id: true })
  const pinned = createResource({ name: 'pinned', url: '/pinned', single: true, shape: withoutId })
  app.reply('GET /pinned', ({ query }) => rows[query.team])
  app.reply('PATCH /pinned', ({ query, body }) => Object.assign(rows[query.team], body))
  const team = ref(1)
  const { values, ready } = mount(() => useStoreForm(pinned, 'update', { query: { team } }, { autosave: 500 }))
  await ready
  values.title = 'Mine'
  team.value = 2
  await pause()
  await pause()
  expect([rows[1].title, rows[2].title, values.title]).toEqual(['Mine', 'Task 2', 'Task 2'])
})
