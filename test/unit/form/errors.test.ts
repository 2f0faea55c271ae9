import { shape, useStoreForm } from 'nuxt-shapestore/runtime'
import { describe, expect, it } from 'vitest'
import { ref } from 'vue'
import { z } from 'zod'
import * as mini from 'zod/mini'
import { article, articleShape, mount, setUp } from './articles'

async function edit(resource?, options?, row: object = article(1)) {
  const world = await setUp(resource)
  const form = await world.open(() => useStoreForm(world.articles, 'update', { params: { id: 1 } }, options), row)
  return { ...world, ...form }
}

describe('validation', () => {
  it('starts with the first submit, and then follows each edit', async () => {
    const { values, errors, error, saving, submit, sent, reset } = await edit()
    Object.assign(values, { title: '', tags: ['ok', 'x'] })
    expect(errors.value).toEqual({})
    const saved = submit()
    expect(saving.value).toBe(false)
    expect(await saved).toBeUndefined()
    expect([errors.value, error.value]).toEqual([{ 'title': 'Give it a title', 'tags.1': 'Too short' }, null])
    values.title = 'New'
    values.author.name = ''
    expect(errors.value).toEqual({ 'tags.1': 'Too short', 'author.name': 'Who?' })
    reset()
    expect([errors.value, sent().length]).toEqual([{}, 1])
  })

  it('keeps a refinement of the whole, whose fault is `error`', async () => {
    const refined = articleShape.strict().refine(({ title, body }) => title !== body, 'Say more than the title')
    const { values, error, submit, schema } = await edit({ shape: refined })
    expect(Object.keys(schema.shape)).not.toContain('id')
    values.title = 'Text'
    expect(await submit()).toBeUndefined()
    expect(error.value.message).toBe('Say more than the title')
    values.body = 'More'
    expect(error.value).toBeNull()
  })

  it('uses `schema`, and a PUT still sends the whole row', async () => {
    const own = z.object({ title: z.string().max(3, 'Too long') })
    const { values, errors, submit, schema, answer } = await edit({ updateMethod: 'PUT' }, { schema: own })
    await submit()
    expect([schema, errors.value]).toEqual([own, { title: 'Too long' }])
    values.title = 'New'
    expect((await answer(submit())).body).toEqual(article(1, { title: 'New' }))
  })

  it('works with zod/mini', async () => {
    const tiny = mini.object({ id: mini.number(), title: mini.string().check(mini.minLength(2, 'Short')) })
    const { values, errors, submit, schema } = await edit({ shape: tiny })
    values.title = 'x'
    await submit()
    expect(errors.value).toEqual({ title: 'Short' })
    expect(schema['~standard'].validate({ title: 'ok' })).toEqual({ value: { title: 'ok' } })
  })

  it('names the fields of the member that a union claims to be, and sends only those', async () => {
    const pet = z.discriminatedUnion('kind', [
      z.object({ id: z.number(), kind: z.literal('cat'), lives: z.number() }),
      z.object({ id: z.number(), kind: z.literal('dog'), tricks: z.number('How many?') }),
    ])
    const cat = { id: 1, kind: 'cat', lives: 9 }
    const { values, errors, submit, answer } = await edit({ shape: pet, updateMethod: 'PUT' }, {}, cat)
    expect(values).toEqual(cat)
    values.kind = 'dog'
    await submit()
    expect(errors.value).toEqual({ tricks: 'How many?' })
    values.tricks = '2'
    const dog = { id: 1, kind: 'dog', tricks: 2 }
    expect((await answer(submit(), dog)).body).toEqual(dog)
  })
})

describe('a refusal', () => {
  it('shows at its fields until each is edited', async () => {
    const { values, errors, error, submit, answer } = await edit()
    values.title = 'Taken'
    await answer(submit(), { errors: { 'title': ['Is taken', 'Is dull'], 'author.city': ['Unknown'] } }, 422)
    expect([errors.value, error.value]).toEqual([{ 'title': 'Is taken', 'author.city': 'Unknown' }, null])
    values.author.name = 'Bo'
    values.title = 'Other'
    values.title = 'Taken'
    expect(errors.value).toEqual({ 'author.city': 'Unknown' })
  })

  it.for([
    [{ errors: { title: ['Is taken'], quota: ['Is used up'] } }, 422, { title: 'Is taken' }],
    [{ non_field_errors: ['No'] }, 400, {}],
    [{}, 500, {}],
  ])('that belongs to no field is `error`, until the next submit: %j', async ([reply, status, atFields]) => {
    const { values, errors, error, submit, answer } = await edit()
    values.title = 'Taken'
    expect((await answer(submit(), reply, status)).result).toBeUndefined()
    expect([errors.value, error.value.status, values.title]).toEqual([atFields, status, 'Taken'])
    await answer(submit())
    expect([errors.value, error.value]).toEqual([{}, null])
  })

  it('is under the shape\'s names', async () => {
    const aliased = shape(f => ({ id: f.number(), dueOn: f.iso.date() }), { aliases: 'snake_case' })
    const { values, errors, submit, answer } = await edit({ shape: aliased }, {}, { id: 1, due_on: '2026-01-01' })
    values.dueOn = '2020-01-01'
    const { body } = await answer(submit(), { due_on: ['Is past'] }, 400)
    expect([body, errors.value]).toEqual([{ due_on: '2020-01-01' }, { dueOn: 'Is past' }])
  })

  it('for a missing param is `error`', async () => {
    const { articles } = await setUp({ url: '/blogs/:blog/articles' })
    const { submit, error } = mount(() => useStoreForm(articles, 'create', {}, { initial: article(0) }))
    expect(await submit()).toBeUndefined()
    expect(error.value.message).toContain('blog')
  })
})

describe('what an input writes', () => {
  const day = new Date('2026-04-03')
  async function enter(field, before, typed) {
    const form = await edit({ shape: z.object({ id: z.number(), at: z.array(z.object({ field })) }) }, {},
      { id: 1, at: [{ field: before }] })
    form.values.at[0].field = typed
    return form
  }

  it.for([
    ['an emptied number', z.number().nullable(), 1, '', null],
    ['an emptied number in a union with null', z.union([z.number(), z.null()]), 1, '', null],
    ['an emptied coercing number', z.coerce.number().nullable(), 1, '', null],
    ['a cleared number', z.number().nullish(), 1, undefined, null],
    ['an emptied date', z.date().nullable(), day, '', null],
    ['an emptied day', z.iso.date().nullable(), '2026-04-03', '', null],
    ['emptied text', z.string().nullable(), 'a', '', ''],
    ['a number as text', z.number(), 1, ' 2.5', 2.5],
    ['a date as text', z.date(), day, '2026-05-01', '2026-05-01T00:00:00.000Z'],
    ['a local time', z.date(), day, '2026-05-01T10:00', new Date(2026, 4, 1, 10).toISOString()],
  ])('is read: %s', async ([, field, before, typed, wire]) => {
    const { submit, answer } = await enter(field, before, typed)
    expect((await answer(submit(), {}, 500)).body).toEqual({ at: [{ field: wire }] })
  })

  it.for([
    ['an emptied number', z.number(), 1, ''],
    ['an emptied optional number', z.number().optional(), 1, ''],
    ['an emptied coercing number', z.coerce.number(), 1, ''],
    ['an emptied date', z.date(), day, ''],
    ['an emptied day', z.iso.date(), '2026-04-03', ''],
    ['a word for a number', z.number().nullable(), 1, 'many'],
    ['a day that does not exist', z.date().nullable(), day, '2026-02-30'],
  ])('is an error, and stays as typed: %s', async ([, field, before, typed]) => {
    const { submit, errors, values } = await enter(field, before, typed)
    await submit()
    expect([Object.keys(errors.value), values.at[0].field]).toEqual([['at.0.field'], typed])
  })

  it.for([
    [z.number().nullable(), null, ''], [z.number(), 1, '1'], [z.date(), day, '2026-04-03'],
    [z.string().nullable(), null, ''], [z.string().optional(), undefined, ''], [z.number().optional(), undefined, ''],
  ])('is no change where it means the same (%#)', async ([field, before, typed]) => {
    expect((await enter(field, before, typed)).dirty.value).toBe(false)
  })
})

describe('no failure is silent', () => {
  it('`error` tells what `errors` does not', async () => {
    const { values, errors, error, submit, answer } = await edit()
    values.title = 'Taken'
    await answer(submit(), { title: ['Is taken'], non_field_errors: ['The blog is closed'] }, 400)
    expect(errors.value).toEqual({ title: 'Is taken' })
    expect(error.value).toMatchObject({ message: 'The blog is closed', kind: 'http', status: 400 })
  })

  it('a field that only `initial` gives shows the server\'s error', async () => {
    const { articles, answer } = await setUp({ action: ({ api }) => ({ login: api.post({ url: '/login' }) }) })
    const { errors, error, submit } = mount(() => useStoreForm(articles, 'login', {}, { initial: { password: '' } }))
    await answer(submit(), { errors: { password: ['Is required'] } }, 422)
    expect([errors.value, error.value]).toEqual([{ password: 'Is required' }, null])
  })

  it('a field that a PATCH cannot clear is an error, and does not spring back', async () => {
    const sized = shape(f => ({ id: f.number(), size: f.number().optional() }))
    const { values, errors, submit, sent } = await edit({ shape: sized }, {}, { id: 1, size: 4 })
    values.size = undefined
    expect(await submit()).toBeUndefined()
    expect([Object.keys(errors.value), values.size, sent()]).toEqual([['size'], undefined, ['GET /articles/1']])
  })
})

describe('an asynchronous refinement', () => {
  const schema = z.object({ title: z.string().refine(async title => title !== 'Taken', 'Is taken') })

  it.for([[{}, { schema }], [{ input: { update: schema } }, {}]])('is run by `submit` (%#)', async (given) => {
    const { values, errors, error, submit, answer, sent } = await edit(...given)
    values.title = 'Taken'
    expect(await submit()).toBeUndefined()
    expect([errors.value, error.value, sent()]).toEqual([{ title: 'Is taken' }, null, ['GET /articles/1']])
    values.title = 'Free'
    expect(errors.value).toEqual({})
    const saved = submit()
    await new Promise(resolve => setTimeout(resolve, 50))
    expect(error.value).toBeNull()
    expect((await answer(saved, article(1, { title: 'Free' }))).body).toEqual({ title: 'Free' })
  })

  it('saves the row that was submitted, though the form has moved on', async () => {
    const { articles, answer } = await setUp()
    await answer(articles.action.list(), [article(1), article(2)])
    const id = ref(1)
    const { values, submit } = mount(() => useStoreForm(articles, 'update', { params: { id } }, { schema }))
    values.title = 'Free'
    const saved = submit()
    id.value = 2
    expect((await answer(saved, article(1, { title: 'Free' }))).url).toBe('/articles/1')
    expect(values.title).toBe('Article 2')
  })
})
