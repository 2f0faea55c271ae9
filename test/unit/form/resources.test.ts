import { shape, useStoreForm, useStoreQuery } from 'nuxt-shapestore/runtime'
import { describe, expect, it } from 'vitest'
import { z } from 'zod'
import { mount, setUp } from './articles'

const listed = shape(f => ({ id: f.number(), title: f.string(), note: f.string().nullable() }))
const detail = shape.extend(listed, { body: z.string() })
const row = (id, more = {}) => ({ id, title: `Title ${id}`, note: null, ...more })
const whole = (id, more = {}) => row(id, { body: 'Text', ...more })
const first = { params: { id: 1 } }

describe('with `detail`', () => {
  it('a row of the list does not pass for whole, and a save reaches both', async () => {
    const { articles, answer, open } = await setUp({ shape: listed, detail, updateMethod: 'PUT' })
    await answer(articles.action.list(), [row(1)])
    const { values, submit, dirty } = await open(() => useStoreForm(articles, 'update', first), whole(1))
    values.title = 'New'
    expect((await answer(submit(), whole(1, { title: 'Newer' }))).body).toEqual(whole(1, { title: 'New' }))
    expect([values.title, dirty.value, articles.view.list.value[0].title]).toEqual(['Newer', false, 'Newer'])
  })

  it('a held detail takes no request, and is followed when `current` has moved on', async () => {
    const { articles, answer, refetch } = await setUp({ shape: listed, detail })
    await refetch(whole(1))
    const { values, conflicts, submit, dirty } = mount(() => useStoreForm(articles, 'update', first))
    values.title = 'Mine'
    await refetch(whole(2))
    await answer(articles.action.list(), [row(1, { title: 'Theirs', note: 'Seen' })])
    expect([values, conflicts.value]).toEqual([whole(1, { title: 'Mine', note: 'Seen' }), { title: 'Theirs' }])
    await answer(submit(), whole(1, { title: 'Mine', body: 'More' }))
    expect([values.body, dirty.value, articles.view.current.value.id]).toEqual(['More', false, 2])
  })

  it('a detail\'s field stays when a save is answered in the list\'s shape', async () => {
    const { articles, answer, open } = await setUp({ shape: listed, detail })
    const { values, submit, dirty } = await open(() => useStoreForm(articles, 'update', first), whole(1))
    values.body = 'New'
    await answer(submit(), row(1))
    expect([values.body, dirty.value]).toEqual(['New', false])
  })

  it('an optimistic save that is refused leaves the text', async () => {
    const { articles, answer, open } = await setUp({ shape: listed, detail })
    await open(() => useStoreQuery(articles, 'get', first), whole(1))
    const { values, submit, changes } = mount(() => useStoreForm(articles, 'update', first, { optimistic: true }))
    values.body = 'New'
    const saved = submit()
    expect(articles.view.current.value.body).toBe('New')
    await answer(saved, {}, 500)
    expect([articles.view.current.value.body, changes.value]).toEqual(['Text', { body: 'New' }])
  })

  it('a create has the detail\'s fields', async () => {
    const { articles } = await setUp({ shape: listed, detail })
    expect(mount(() => useStoreForm(articles, 'create')).values).toEqual({ title: '', note: '', body: '' })
  })
})

describe('with `input`', () => {
  const create = z.strictObject({
    title: z.string().min(1, 'Empty'), note: z.string(), pin: z.string().min(4, 'Short'),
  })

  it('a create has its fields and its schema', async () => {
    const { articles, answer } = await setUp({ shape: listed, input: { create }, wrap: 'article' })
    const { values, errors, schema, submit } = mount(() => useStoreForm(articles, 'create'))
    expect(schema).toBe(create)
    await submit()
    expect(errors.value).toEqual({ title: 'Empty', pin: 'Short' })
    Object.assign(values, { title: 'New', pin: '1234' })
    expect((await answer(submit(), row(1))).body).toEqual({ article: { title: 'New', note: '', pin: '1234' } })
  })

  it('a PATCH checks a field that rows lack only once it is edited, and empties it after the save', async () => {
    const { articles, answer, open } = await setUp({ shape: listed, input: { create } })
    const { values, errors, schema, submit, dirty } = await open(() => useStoreForm(articles, 'update', first), row(1))
    expect(values).toEqual({ title: 'Title 1', note: null, pin: '' })
    expect(schema['~standard'].validate(values).issues).toBeUndefined()
    values.pin = '1'
    await submit()
    expect(errors.value).toEqual({ pin: 'Short' })
    expect(schema['~standard'].validate(values).issues).toMatchObject([{ path: ['pin'], message: 'Short' }])
    values.pin = '1234'
    expect((await answer(submit(), row(1))).body).toEqual({ pin: '1234' })
    expect([values.pin, dirty.value]).toEqual(['', false])
  })
})

it('a command whose body is no part of the row reads no row', async () => {
  const reason = z.object({ reason: z.string() })
  const { articles, answer, sent } = await setUp({
    shape: listed,
    action: ({ row }) => ({ reject: row.post('reject', { input: reason }), flag: row.post('flag') }),
  })
  for (const [name, options] of [['reject', {}], ['flag', { schema: reason }]]) {
    const { values, submit } = mount(() => useStoreForm(articles, name, first, options))
    values.reason = 'Spam'
    expect((await answer(submit())).body).toEqual({ reason: 'Spam' })
    expect(values).toEqual({ reason: '' })
  }
  expect(sent()).toEqual(['POST /articles/1/reject', 'POST /articles/1/flag'])
})

it('a row at a `rowUrl` that names it by another field is followed through a rename', async () => {
  const { articles, answer, open } = await setUp({ shape: listed, detail, rowUrl: '/titles/:title' })
  const { values, submit } = await open(
    () => useStoreForm(articles, 'update', { params: { title: 'old' } }), whole(1, { title: 'old' }))
  values.title = 'new'
  await answer(submit(), whole(1, { title: 'new' }))
  values.body = 'More'
  expect((await answer(submit(), whole(1, { title: 'new', body: 'More' }))).url).toBe('/titles/new')
})

it('a codec and an instance of a class are edited in their stored form', async () => {
  class Money {
    constructor(public cents) {}
  }
  const price = z.codec(z.number(), z.instanceof(Money), { decode: cents => new Money(cents), encode: at => at.cents })
  const { articles, answer, open } = await setUp({ shape: z.object({ id: z.number(), price }) })
  const form = await open(() => useStoreForm(articles, 'update', first), { id: 1, price: 5 })
  expect([form.dirty.value, form.schema['~standard'].validate(form.values).issues]).toEqual([false, undefined])
  form.values.price = new Money(7)
  expect((await answer(form.submit(), { id: 1, price: 7 })).body).toEqual({ price: 7 })
  expect(form.dirty.value).toBe(false)
})
