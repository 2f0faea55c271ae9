// @vitest-environment happy-dom
import { resetStores, shape, useStoreForm } from 'nuxt-shapestore/runtime'
import { beforeEach, describe, expect, it, vi } from 'vitest'
import { ref } from 'vue'
import { z } from 'zod'
import { logoutsOf } from '../../../src/runtime/persist/forget'
import { App } from '../../../src/runtime/store/app'
import { mount } from './articles'
import { openApp, settle, task, taskShape } from './tasks'

beforeEach(() => [sessionStorage, localStorage].forEach(storage => storage.clear()))

const draft = { draft: true }
const stored = () => Object.keys(sessionStorage).map(key => sessionStorage.getItem(key)).join()

async function leaveWith(edits, options?) {
  const form = await openApp(options).edit(draft)
  Object.assign(form.values, edits)
  form.stop()
}

it('returns after a reload as edits of its own row, with conflicts where the row has changed', async () => {
  await leaveWith({ title: 'Mine', price: '', lines: [{ text: 'a', qty: 1 }] })
  const { edit } = openApp({}, [task(1, { title: 'Theirs' }), task(2)])
  expect((await edit(draft, ref(2))).dirty.value).toBe(false)
  expect((await edit()).dirty.value).toBe(false)
  const { changes, conflicts, row } = await edit(draft)
  expect(changes.value).toEqual({ title: 'Mine', price: null, lines: [{ text: 'a', qty: 1 }] })
  expect([conflicts.value, row.value.title]).toEqual([{ title: 'Theirs' }, 'Theirs'])
})

it('is not autosaved over a conflict', async () => {
  await leaveWith({ title: 'Mine' })
  const { edit, writes } = openApp({}, [task(1, { title: 'Theirs' })])
  const { stop } = await edit({ draft: true, autosave: 0 })
  stop()
  await settle()
  expect([writes, stored()]).toEqual([[], expect.stringContaining('Mine')])
})

describe('with autosave', () => {
  const both = { draft: true, autosave: 500 }
  async function hide() {
    window.dispatchEvent(new Event('pagehide'))
    await settle()
  }

  it('stays in conflict when someone saves another of its fields', async () => {
    await leaveWith({ title: 'Mine', price: 5 })
    const { edit, rows, tasks, writes } = openApp({}, [task(1, { title: 'Theirs' })])
    const { conflicts } = await edit(both)
    rows[0].price = 5
    await tasks.action.list()
    await hide()
    expect([writes, conflicts.value]).toEqual([[], { title: 'Theirs' }])
  })

  it('is not saved over a row that could not be read', async () => {
    await leaveWith({ title: 'Mine' })
    const { app, edit, writes } = openApp()
    app.reply('GET /tasks/1', () => new Response(null, { status: 500 }))
    const { values } = await edit(both)
    app.reply('GET /tasks/1', task(1, { title: 'Theirs' }))
    await hide()
    expect([writes, values.title]).toEqual([[], 'Mine'])
  })

  it('knows the save that arrived after the page had closed', async () => {
    const { values, stop } = await openApp().edit(both)
    Object.assign(values, { title: 'red ', lines: [{ text: 'a', qty: 1 }] })
    await hide()
    values.title += 'fox'
    stop()
    const saved = task(1, { title: 'red', lines: [{ id: 5, text: 'a', qty: 1 }] })
    const { changes, conflicts } = await openApp({}, [saved]).edit(draft)
    expect([changes.value, conflicts.value]).toEqual([{ title: 'red fox' }, {}])
  })
})

it('keeps the fields of two forms on one row', async () => {
  const { edit } = openApp()
  const forms = [await edit(draft), await edit(draft), await edit(draft)]
  forms[0].values.title = 'Mine'
  forms[1].values.price = 9
  await settle()
  forms[2].reset()
  expect((await openApp().edit(draft)).changes.value).toEqual({ title: 'Mine', price: 9 })
})

it('returns to a create form that moves to its parent', async () => {
  const { tasks } = openApp({ url: '/projects/:project/tasks' })
  const create = project => mount(() => useStoreForm(tasks, 'create', { params: { project } }, draft))
  const first = create(2)
  first.values.title = 'Mine'
  first.stop()
  const project = ref(1)
  const { values } = create(project)
  project.value = 2
  await settle()
  expect(values.title).toBe('Mine')
})

it.for(['accept', 'refuse'])('follows a save that the server goes on to %s after the form has ended', async (reply) => {
  const world = openApp()
  const { values, submit, stop } = await world.edit(draft)
  values.title = 'Mine'
  submit()
  stop()
  await world[reply]()
  expect((await openApp().edit(draft)).changes.value).toEqual(reply === 'accept' ? {} : { title: 'Mine' })
})

it('does not make a new form save again what is on its way', async () => {
  const { edit, accept } = openApp()
  const first = await edit(draft)
  first.values.lines.push({ text: 'a ', qty: 1 })
  first.submit()
  first.stop()
  const { values, saving, dirty } = await edit(draft)
  expect(saving.value).toBe(true)
  await accept()
  expect([values.lines, dirty.value, stored()]).toEqual([[{ id: 101, text: 'a', qty: 1 }], false, ''])
})

it.for([
  ['reset()', form => form.reset()],
  ['typing the old text', form => form.values.title = 'Task 1'],
  ['logging out', () => resetStores()],
])('is removed by %s', async ([, end]) => {
  const form = await openApp().edit(draft)
  form.values.title = 'Mine'
  await settle()
  expect(stored()).toContain('Mine')
  end(form)
  await settle()
  expect(stored()).toBe('')
})

it('holds no password, and nothing else that rows lack', async () => {
  const account = z.object({ name: z.string() })
  const options = {
    shape: shape.extend(taskShape, { account: account.optional(), password: z.string().optional() }),
    input: {
      create: z.object({
        title: z.string(), pin: z.string(), password: z.string(), account: account.extend({ token: z.string() }),
      }),
    },
  }
  const create = () => mount(() => useStoreForm(openApp(options).tasks, 'create', {}, draft))
  const first = create()
  const account1 = { name: 'Ann', token: 'secret' }
  Object.assign(first.values, { title: 'Mine', pin: 'secret', password: 'secret', account: account1 })
  first.stop()
  expect(stored()).not.toContain('secret')
  expect(create().values).toEqual({ title: 'Mine', pin: '', password: '', account: { name: 'Ann', token: '' } })
})

describe('the next user never sees it', () => {
  const logOutElsewhere = () => localStorage.setItem('shapestore-reset', String(Date.now()))

  it('after a logout on a page with no form', async () => {
    await leaveWith({ title: 'Secret' })
    const app = new App()
    logoutsOf(app)
    app.reset()
    expect(stored()).toBe('')
  })

  it('after a logout in another tab, while this one was away', async () => {
    await leaveWith({ title: 'Secret' })
    expect(localStorage.getItem('shapestore-reset')).toBe('0')
    logOutElsewhere()
    expect([(await openApp().edit(draft)).values.title, stored()]).toEqual(['Task 1', ''])
  })

  it('after a logout in another tab, during a save', async () => {
    const { edit, refuse } = openApp()
    const { values, submit, stop } = await edit(draft)
    values.title = 'Secret'
    submit()
    logOutElsewhere()
    window.dispatchEvent(new StorageEvent('storage', { key: 'shapestore-reset' }))
    await refuse()
    stop()
    expect([values.title, stored(), (await edit(draft)).dirty.value]).toEqual(['', '', false])
  })
})

describe('a form still works', () => {
  it.for([
    '', '{', 'null', 'shapestore/1 [', 'shapestore/9 [1]', 'shapestore/1 [null]',
    'shapestore/1 [{"epoch":1,"edits":2},0,{"title":3,"constructor":1},null]',
  ])('over the corrupt draft %j', async (text) => {
    await leaveWith({ title: 'Mine' })
    sessionStorage.setItem(Object.keys(sessionStorage)[0], text)
    expect([(await openApp().edit(draft)).values, stored()]).toEqual([task(1), ''])
  })

  it.for([
    { lines: 'text' }, { lines: null }, { lines: [null] }, { lines: [{ text: {}, qty: 1 }] }, { title: 5 }, { old: 1 },
  ])('over a draft from another shape, and keeps what fits: %j', async (unfit) => {
    const older = shape.extend(taskShape, { [Object.keys(unfit)[0]]: z.any().optional() })
    await leaveWith({ ...unfit, price: 2 }, { shape: older })
    expect((await openApp().edit(draft)).values).toEqual(task(1, { price: 2 }))
  })

  it('when the storage is full', async () => {
    const { edit, accept } = openApp()
    const { values, submit, dirty } = await edit(draft)
    vi.spyOn(window, 'sessionStorage', 'get').mockImplementation(() => {
      throw new Error('Full')
    })
    values.title = 'Mine'
    submit()
    await accept()
    expect([values.title, dirty.value]).toEqual(['Mine', false])
  })
})
