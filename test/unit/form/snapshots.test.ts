// @vitest-environment happy-dom
import { persist, resetStores, shape, useStoreForm } from 'nuxt-shapestore/runtime'
import { describe, expect, it } from 'vitest'
import { nextTick, ref, watchEffect } from 'vue'
import { z } from 'zod'
import { connect as listen } from '../live/connect'
import { mount } from './articles'
import { openApp, settle, task, taskShape } from './tasks'

const line = (id, qty = 1) => ({ id, text: `Line ${id}`, qty })
const withLines = options => openApp(options, [task(1, { lines: [line(1), line(2), line(3)] })])

describe('a save is of one snapshot of one row', () => {
  it('and is sent though the form has moved on before its turn', async () => {
    const { edit, accept, writes } = openApp()
    const { values, submit, moveTo } = await edit()
    values.title = 'one'
    submit()
    values.title = 'one two'
    const second = submit()
    values.title = 'never submitted'
    await moveTo(2)
    await accept()
    await accept()
    expect(writes).toEqual([[1, { title: 'one' }], [1, { title: 'one two' }]])
    expect([(await second).list.title, values]).toEqual(['one two', task(2)])
  })

  it('and is not sent for the next user', async () => {
    const { edit, accept, writes } = openApp()
    const { values, error, submit, moveTo } = await edit()
    values.title = 'one'
    submit()
    values.title = 'one two'
    submit()
    await moveTo(2)
    resetStores()
    await accept()
    expect([writes, error.value]).toEqual([[[1, { title: 'one' }]], null])
  })

  it('and a failure that the visitor has seen does not follow them to the next row', async () => {
    const { edit, refuse } = openApp()
    const { values, error, submit, moveTo } = await edit()
    values.title = 'one'
    submit()
    await refuse({}, 500)
    await moveTo(2)
    expect(error.value).toBeNull()
  })

  it.for([
    ['in place', values => values.lines[0].qty = 2],
    ['as a copy', values => values.lines = values.lines.map(old => ({ ...old, qty: 2 }))],
  ])('and gives its id to a new line that is edited %s meanwhile', async ([, change]) => {
    const { edit, accept, rows } = openApp()
    const { values, submit, dirty } = await edit()
    values.lines.push({ text: 'a ', qty: 1 })
    submit()
    change(values)
    submit()
    await accept()
    await accept()
    const lines = [{ id: 101, text: 'a', qty: 2 }]
    expect([rows[0].lines, values.lines, dirty.value]).toEqual([lines, lines, false])
  })

  it('and its errors follow their items', async () => {
    const { edit, refuse } = withLines()
    const { values, errors, submit } = await edit()
    values.lines[1].qty = 99
    submit()
    values.lines.unshift(line(4))
    await refuse({ 'lines.1.qty': ['Too many'] })
    expect(errors.value).toEqual({ 'lines.2.qty': 'Too many' })
    values.lines.reverse()
    expect(errors.value).toEqual({ 'lines.1.qty': 'Too many' })
    values.lines.splice(1, 1)
    expect(errors.value).toEqual({})
  })

  it('and its refusal is not shown at newer text', async () => {
    const { edit, refuse } = openApp()
    const { values, errors, error, submit } = await edit()
    values.title = 'Taken'
    submit()
    values.title = 'Free'
    await refuse({ title: ['Is taken'] })
    expect([errors.value, error.value.status]).toEqual([{}, 422])
  })
})

describe('a form stays on its row', () => {
  const detail = shape.extend(taskShape, { notes: z.string().optional() })

  it.for([{}, { detail }])('when a temporary identifier becomes real (%#)', async (options) => {
    const { tasks, edit, accept, writes } = openApp(options)
    await tasks.action.list()
    tasks.action.create({ body: { title: 'New', price: 1, lines: [] } })
    const id = ref(tasks.view.list.value.at(-1).id)
    const { values, submit } = mount(() => useStoreForm(tasks, 'update', { params: { id } }))
    values.title = 'Typed'
    await accept()
    id.value = 3
    await settle()
    submit()
    await accept()
    expect([writes.at(-1), (await edit({}, id)).values.title]).toEqual([[3, { title: 'Typed' }], 'Typed'])
  })

  it.for(['never', 'before the reply', 'after the reply'])('through a rename\'s echo, followed %s', async (when) => {
    const pageShape = shape(f => ({ slug: f.string().meta({ identifier: true }), title: f.string() }))
    const { app, tasks: pages } = openApp({ url: '/pages', shape: pageShape })
    const reply = Promise.withResolvers()
    let page = { slug: 'old', title: 'Old' }
    app.reply('GET /pages/:slug', ({ params }) => params.slug === page.slug ? page : new Response('', { status: 404 }))
    app.reply('PATCH /pages/old', ({ body }) => (page = { ...page, ...body }, reply.promise))
    app.reply('PATCH /pages/new', ({ body }) => page = { ...page, ...body })
    const slug = ref('old')
    const { values, error, submit, ready } = mount(() => useStoreForm(pages, 'update', { params: { slug } }))
    const live = listen(pages)
    await ready
    values.slug = 'new'
    const saved = submit()
    values.title = 'Typed'
    await settle()
    live.remove('old')
    live.upsert(page)
    await settle()
    if (when === 'before the reply') slug.value = 'new'
    await settle()
    reply.resolve(page)
    await saved
    if (when === 'after the reply') slug.value = 'new'
    await settle()
    await submit()
    const expected = { slug: 'new', title: 'Typed' }
    expect([values, page, error.value]).toEqual([expected, expected, null])
  })
})

describe('a form\'s row is as fresh as a query\'s', () => {
  it('after a command that says nothing, even if it is submitted at once', async () => {
    const action = ({ row }) => ({ close: row.post('close') })
    const { app, tasks, rows, edit, accept, writes } = openApp({ updateMethod: 'PUT', action })
    app.reply('POST /tasks/1/close', () => (rows[0].price = 0, new Response(null, { status: 204 })))
    const { values, submit } = await edit()
    values.title = 'Mine'
    await tasks.action.close({ params: { id: 1 } })
    submit()
    await accept()
    expect(writes).toEqual([[1, task(1, { title: 'Mine', price: 0 })]])
  })

  it('where storage has brought it', async () => {
    const options = () => ({ extensions: [persist()] })
    await openApp(options()).tasks.action.list()
    await settle()
    const { tasks, edit } = openApp(options(), [task(1, { title: 'Newer' })])
    void tasks.view.list.value
    await expect.poll(() => tasks.view.list.value.length).toBe(2)
    const { values } = await edit()
    await settle()
    expect(values.title).toBe('Newer')
  })

  it('and shows the list\'s fields at once, but sends nothing before it is whole', async () => {
    const detail = shape.extend(taskShape, { notes: z.string() })
    const { app, tasks, writes, accept } = openApp({ detail, updateMethod: 'PUT' })
    const whole = Promise.withResolvers()
    app.reply('GET /tasks/1', () => whole.promise)
    await tasks.action.list()
    const { values, row, loading, dirty, submit } = mount(() => useStoreForm(tasks, 'update', { params: { id: 1 } }))
    expect([values, row.value, loading.value, dirty.value]).toEqual([task(1, { notes: '' }), undefined, true, false])
    values.title += '!'
    submit()
    await settle()
    expect(writes).toEqual([])
    whole.resolve(task(1, { notes: 'Long' }))
    await accept()
    expect(writes).toEqual([[1, task(1, { title: 'Task 1!', notes: 'Long' })]])
  })
})

it('200 lines that change in one tick are checked once', async () => {
  let checks = 0
  const schema = z.object({ lines: z.array(z.object({ qty: z.number().refine(() => ++checks) })), title: z.email() })
  const lines = Array.from({ length: 200 }, (_, index) => line(index + 1))
  const { values, errors, submit } = await openApp({}, [task(1, { lines })]).edit({ schema })
  await submit()
  const stop = watchEffect(() => errors.value.title)
  checks = 0
  for (const item of values.lines) item.qty++
  await nextTick()
  stop()
  expect(checks).toBe(200)
})

it('a part that is typed before the row has come does not bring zero values along', async () => {
  const author = z.object({ name: z.string(), city: z.string() })
  const options = { shape: shape.extend(taskShape, { author }) }
  const { tasks } = openApp(options, [task(1, { author: { name: 'Ann', city: 'Oslo' } })])
  const { values, ready } = mount(() => useStoreForm(tasks, 'update', { params: { id: 1 } }))
  values.author.name = 'Bo'
  await ready
  expect(values.author).toEqual({ name: 'Bo', city: 'Oslo' })
})
